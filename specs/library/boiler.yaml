format: 1
title: Boiler
description: A boiler is priced per unit of heat, or burns a priced fuel, or both.
uses: [heat_balance, emissions]

sets:
  boilers: {index: b, symbol: '\mathcal{B}', description: Boilers}
  fired_boilers:
    description: Boilers that burn a fuel
    symbol: '\mathcal{B}^{\mathrm{fuel}}'
    within: boilers
    where: any(given(price_fuel[b, t]) or given(efficiency[b, t]) or given(emission_factor[b]) for t in steps)

parameters:
  node[b]: {in: nodes, symbol: '\nu^{\mathrm{boi}}', description: Node of a boiler}
  capacity[b, t]: {unit: MW, min: 0, symbol: '\bar{Q}^{\mathrm{boi}}', description: Most heat made}
  opex_var[b, t]: {unit: money/MWh, default: 0, symbol: 'c^{\mathrm{boi}}', description: Cost per unit of heat}
  price_fuel[b, t]: {unit: money/MWh, symbol: 'a^{\mathrm{boi}}', description: Price of the fuel}
  efficiency[b, t]:
    {min: 0, max: 1.2, symbol: '\eta^{\mathrm{boi}}', description: "Heat per unit of fuel, by its lower heating value"}
  emission_factor[b]:
    {unit: t/MWh, default: 0, symbol: '\varepsilon^{\mathrm{boi}}', description: Emissions per unit of fuel}

variables:
  boiler_heat[b, t]: {unit: MW, min: 0, max: "capacity[b, t]", symbol: 'Q^{\mathrm{boi}}', description: Heat made}

expressions:
  boiler_fuel[b, t]:
    description: Fuel burnt
    unit: MW
    symbol: 'F^{\mathrm{boi}}'
    where: b in fired_boilers
    formula: boiler_heat[b, t] / efficiency[b, t]

checks:
  boiler_is_priced[b]:
    require: b in fired_boilers or any(given(opex_var[b, t]) for t in steps)
    message: A boiler needs opex_var, or price_fuel and efficiency.

adds:
  heat_supply[n, t]: sum(boiler_heat[b, t] for b in boilers if node[b] == n)
  cost_rate[t]: >
    sum(opex_var[b, t] * boiler_heat[b, t] for b in boilers)
    + sum(price_fuel[b, t] * boiler_fuel[b, t] for b in fired_boilers)
  emission_rate[t]: sum(emission_factor[b] * boiler_fuel[b, t] for b in fired_boilers)

reports:
  boiler_heat_total[b, p]:
    description: Heat made in a year
    unit: MWh
    symbol: 'Q^{\mathrm{boi,year}}'
    summary: true
    formula: sum(hours[t] * boiler_heat[b, t] for t in steps if period[t] == p)
