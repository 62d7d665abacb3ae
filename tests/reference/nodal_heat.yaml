format: 1
title: Nodal heat, from el1xr_opt's tables
description: Reads a folder of oM_*.csv tables and electricity.csv. Scenarios are added up unweighted, as there.
uses: [heat_pump, boiler, heat_to_power, heat_store, heat_not_served, grid]

currency: EUR

tables:
  levels: {file: oM_Dict_LoadLevel_*.csv}
  places: {file: oM_Dict_Node_*.csv, keys: {nodes: Node}}
  raw_settings: {file: oM_Data_Parameter_*.csv}
  raw_periods: {file: oM_Data_Period_*.csv}
  raw_durations: {file: oM_Data_Duration_*.csv}
  raw_loads: {file: oM_Data_VarMaxHeatDemand_*.csv}
  raw_electricity: {file: electricity.csv}
  plants: {file: oM_Data_HeatGeneration_*.csv}
  chances: {file: oM_Data_Scenario_*.csv, keys: {periods: column1, scenarios: column2}}
  demands: {file: oM_Data_HeatDemand_*.csv, keys: {heat_demands: column1}}
  settings:
    sql: >
      SELECT max(AnnualDiscountRate) AS discount_rate, coalesce(max(HeatNSCost), 1000) AS "unserved [EUR/kWh]"
      FROM (FROM raw_settings UNION ALL BY NAME SELECT NULL AS HeatNSCost)
  years:
    keys: {periods: period}
    sql: >
      SELECT p.column1 AS period, Weight AS length, p.column1 - EconomicBaseYear AS start
      FROM raw_periods p, raw_settings ORDER BY period
  timeline:
    keys: {steps: [period, scenario, load_level]}
    sql: >
      SELECT column1 AS period, column2 AS scenario, column3 AS load_level, Duration AS duration
      FROM raw_durations JOIN levels ON column3 = LoadLevel
      QUALIFY max(Duration) OVER (PARTITION BY column3) > 0
      ORDER BY period, scenario, levels.rowid
  loads:
    keys: {steps: [period, scenario, load_level], heat_demands: demand}
    sql: >
      SELECT period, scenario, load_level, demand, kw AS "load [kW]"
      FROM raw_loads UNPIVOT INCLUDE NULLS (kw FOR demand IN (COLUMNS(* EXCLUDE (column1, column2, column3))))
      JOIN timeline ON (column1, column2, column3) = (period, scenario, load_level)
  electricity:
    keys: {steps: [period, scenario, load_level], nodes: node, grid_connections: node}
    sql: >
      SELECT period, scenario, load_level, node, demand AS "demand [kW]",
        import_price AS "price_import [EUR/kWh]", export_price AS "price_export [EUR/kWh]",
        max_import AS "max_import [kW]", max_export AS "max_export [kW]"
      FROM raw_electricity SEMI JOIN timeline USING (period, scenario, load_level)
  pumps:
    keys: {heat_pumps: name}
    sql: >
      SELECT column1 AS name, Node AS node, MaximumPower AS "capacity [kW]", Cost AS "opex_var [EUR/kWh]", COP AS cop
      FROM plants WHERE Type = 'HeatPump'
  burners:
    keys: {boilers: name}
    sql: >
      SELECT column1 AS name, Node AS node, MaximumPower AS "capacity [kW]", Cost AS "opex_var [EUR/kWh]"
      FROM plants WHERE Type = 'Boiler'
  engines:
    keys: {turbines: name}
    sql: >
      SELECT column1 AS name, Node AS node, MaximumPower AS "capacity [kW]", Efficiency AS efficiency
      FROM plants WHERE Type = 'Heat2Ele'
  tanks:
    keys: {heat_stores: name}
    sql: >
      SELECT column1 AS name, Node AS node, MaxStorage AS "capacity [kWh]", MaxStorage AS "max_charge [kW]",
        MaxStorage AS "max_discharge [kW]", StoEff AS charge_efficiency, InitialStorage AS "initial [kWh]"
      FROM plants WHERE Type = 'Storage'

data:
  periods: years
  scenarios: chances
  probability: chances.Probability
  use_probabilities: false
  steps: timeline
  chain: [timeline.period, timeline.scenario]
  nodes: places
  heat_demands: demands
  heat_demand.node: demands.Node
  load: loads.load
  price_unserved: settings.unserved
  grid_connections: electricity
  electricity_demand: electricity.demand
  heat_pumps: pumps
  boilers: burners
  turbines: engines
  heat_stores: tanks
  terminal: true
