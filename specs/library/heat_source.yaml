format: 1
title: Heat source
description: Heat that can be had up to a limit and at a price, such as waste heat.
uses: [heat_balance]

sets:
  heat_sources: {index: x, symbol: '\mathcal{X}', description: Heat sources}

parameters:
  node[x]: {in: nodes, symbol: '\nu^{\mathrm{src}}', description: Node of a source}
  capacity[x, t]: {unit: MW, min: 0, symbol: '\bar{Q}^{\mathrm{src}}', description: Heat on offer}
  price_heat[x, t]: {unit: money/MWh, symbol: 'c^{\mathrm{src}}', description: Price of the heat}

variables:
  source_heat[x, t]: {unit: MW, min: 0, max: "capacity[x, t]", symbol: 'Q^{\mathrm{src}}', description: Heat taken}

adds:
  heat_supply[n, t]: sum(source_heat[x, t] for x in heat_sources if node[x] == n)
  cost_rate[t]: sum(price_heat[x, t] * source_heat[x, t] for x in heat_sources)

reports:
  source_heat_total[x, p]:
    description: Heat taken in a year
    unit: MWh
    symbol: 'Q^{\mathrm{src,year}}'
    summary: true
    formula: sum(hours[t] * source_heat[x, t] for t in steps if period[t] == p)
