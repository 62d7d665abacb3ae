format: 1
title: Heat pump
description: An electric heat pump with a given coefficient of performance.
uses: [heat_balance, electricity_balance]

sets:
  heat_pumps: {index: h, symbol: '\mathcal{H}', description: Heat pumps}

parameters:
  node[h]: {in: nodes, symbol: '\nu^{\mathrm{hp}}', description: Node of a heat pump}
  capacity[h, t]: {unit: MW, min: 0, symbol: '\bar{Q}^{\mathrm{hp}}', description: Most heat made}
  cop[h, t]: {min: 1, symbol: '\mathrm{COP}', description: Heat made per unit of electricity}
  opex_var[h, t]: {unit: money/MWh, default: 0, symbol: 'c^{\mathrm{hp}}', description: Cost per unit of heat}

variables:
  pump_heat[h, t]: {unit: MW, min: 0, max: "capacity[h, t]", symbol: 'Q^{\mathrm{hp}}', description: Heat made}
  pump_power[h, t]: {unit: MW, min: 0, symbol: 'P^{\mathrm{hp}}', description: Electricity used}

constraints:
  pump_conversion[h, t]:
    description: Heat is a multiple of the electricity used.
    equation: pump_heat[h, t] == cop[h, t] * pump_power[h, t]

adds:
  heat_supply[n, t]: sum(pump_heat[h, t] for h in heat_pumps if node[h] == n)
  electricity_use[n, t]: sum(pump_power[h, t] for h in heat_pumps if node[h] == n)
  cost_rate[t]: sum(opex_var[h, t] * pump_heat[h, t] for h in heat_pumps)

reports:
  pump_heat_total[h, p]:
    description: Heat made in a year
    unit: MWh
    symbol: 'Q^{\mathrm{hp,year}}'
    summary: true
    formula: sum(hours[t] * pump_heat[h, t] for t in steps if period[t] == p)
