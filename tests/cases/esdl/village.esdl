<?xml version="1.0" encoding="UTF-8"?>
<esdl:EnergySystem xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:esdl="http://www.tno.nl/esdl" esdlVersion="v2401" name="Village">
  <energySystemInformation>
    <carriers>
      <carrier xsi:type="esdl:HeatCommodity" id="hot" name="hot" supplyTemperature="80"/>
      <carrier xsi:type="esdl:HeatCommodity" id="cool" name="cool" returnTemperature="40"/>
    </carriers>
  </energySystemInformation>
  <instance>
    <area>
      <asset xsi:type="esdl:HeatProducer" id="plant" name="plant" power="5000000">
        <port xsi:type="esdl:OutPort" id="plant_out" connectedTo="main_in" carrier="hot"/>
        <port xsi:type="esdl:InPort" id="plant_in" connectedTo="back_out" carrier="cool"/>
        <costInformation>
          <variableOperationalCosts xsi:type="esdl:SingleValue" value="20"><profileQuantityAndUnit unit="EURO" perUnit="WATTHOUR" perMultiplier="MEGA"/></variableOperationalCosts>
        </costInformation>
      </asset>
      <asset xsi:type="esdl:Pipe" id="main" name="main" length="1000" diameter="DN150" related="back">
        <port xsi:type="esdl:InPort" id="main_in" connectedTo="plant_out" carrier="hot"/>
        <port xsi:type="esdl:OutPort" id="main_out" connectedTo="school_in" carrier="hot"/>
      </asset>
      <asset xsi:type="esdl:Pipe" id="back" name="back" length="1000" diameter="DN150" related="main">
        <port xsi:type="esdl:InPort" id="back_in" connectedTo="school_out" carrier="cool"/>
        <port xsi:type="esdl:OutPort" id="back_out" connectedTo="plant_in" carrier="cool"/>
      </asset>
      <asset xsi:type="esdl:HeatingDemand" id="Old School" name="Old School" power="3000000">
        <port xsi:type="esdl:InPort" id="school_in" connectedTo="main_out" carrier="hot"/>
        <port xsi:type="esdl:OutPort" id="school_out" connectedTo="back_in" carrier="cool"/>
      </asset>
    </area>
  </instance>
</esdl:EnergySystem>
