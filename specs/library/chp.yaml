format: 1
title: Combined heat and power
description: An extraction plant, which trades heat for electricity along a line of constant fuel.
uses: [heat_balance, electricity_balance, emissions]

sets:
  chp_plants: {index: c, symbol: '\mathcal{C}', description: CHP plants}

parameters:
  node[c]: {in: nodes, symbol: '\nu^{\mathrm{chp}}', description: Node of a plant}
  max_heat[c, t]: {unit: MW, min: 0, symbol: '\bar{Q}^{\mathrm{chp}}', description: Most heat made}
  max_fuel[c, t]: {unit: MW, min: 0, symbol: '\bar{F}^{\mathrm{chp}}', description: Most fuel burnt}
  min_power_to_heat[c]: {min: 0, symbol: 'r^{\mathrm{chp}}', description: Least electricity per unit of heat}
  fuel_per_power[c]: {min: 0, symbol: '\varrho^{\mathrm{chp,E}}', description: Fuel per unit of electricity}
  fuel_per_heat[c]: {min: 0, symbol: '\varrho^{\mathrm{chp,H}}', description: Fuel per unit of heat}
  price_fuel[c, t]: {unit: money/MWh, symbol: 'a^{\mathrm{chp}}', description: Price of the fuel}
  emission_factor[c]:
    {unit: t/MWh, default: 0, symbol: '\varepsilon^{\mathrm{chp}}', description: Emissions per unit of fuel}

variables:
  chp_heat[c, t]: {unit: MW, min: 0, max: "max_heat[c, t]", symbol: 'Q^{\mathrm{chp}}', description: Heat made}
  chp_power[c, t]: {unit: MW, min: 0, symbol: 'P^{\mathrm{chp}}', description: Electricity made}
  chp_fuel[c, t]: {unit: MW, min: 0, max: "max_fuel[c, t]", symbol: 'F^{\mathrm{chp}}', description: Fuel burnt}

constraints:
  chp_fuel_use[c, t]:
    description: Electricity and heat each take their share of fuel.
    equation: chp_fuel[c, t] == fuel_per_power[c] * chp_power[c, t] + fuel_per_heat[c] * chp_heat[c, t]
  chp_back_pressure[c, t]:
    description: Heat cannot be made without some electricity.
    equation: chp_power[c, t] >= min_power_to_heat[c] * chp_heat[c, t]

checks:
  fuel_covers_power[c]:
    severity: warning
    require: fuel_per_power[c] >= 1
    message: The plant makes more electricity than it burns fuel. fuel_per_power is the reciprocal of an efficiency.

adds:
  heat_supply[n, t]: sum(chp_heat[c, t] for c in chp_plants if node[c] == n)
  electricity_supply[n, t]: sum(chp_power[c, t] for c in chp_plants if node[c] == n)
  cost_rate[t]: sum(price_fuel[c, t] * chp_fuel[c, t] for c in chp_plants)
  emission_rate[t]: sum(emission_factor[c] * chp_fuel[c, t] for c in chp_plants)

reports:
  chp_heat_total[c, p]:
    description: Heat made in a year
    unit: MWh
    symbol: 'Q^{\mathrm{chp,year}}'
    summary: true
    formula: sum(hours[t] * chp_heat[c, t] for t in steps if period[t] == p)
  chp_power_total[c, p]:
    description: Electricity made in a year
    unit: MWh
    symbol: 'P^{\mathrm{chp,year}}'
    summary: true
    formula: sum(hours[t] * chp_power[c, t] for t in steps if period[t] == p)
