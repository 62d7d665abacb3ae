format: 1
title: Carnot heat pump
description: >
  A heat pump whose performance follows from its temperatures. It is driven by electricity or by heat, and draws
  on the surroundings or on the heat balance of another node.
uses: [heat_balance, electricity_balance, emissions, products]

sets:
  carnot_pumps: {index: u, symbol: '\mathcal{U}', description: Carnot heat pumps}

parameters:
  node[u]: {in: nodes, symbol: '\nu^{\mathrm{C}}', description: Node that gets the heat}
  source_node[u]:
    {in: nodes, symbol: '\nu^{\mathrm{C,src}}', description: "Node of the source heat, unless that is free"}
  drive[u]: {choices: [electricity, heat], default: electricity, description: The driving force}
  drive_node[u]:
    {in: nodes, default_formula: "node[u]", symbol: '\nu^{\mathrm{C,drv}}', description: Node of the driving force}
  t_source[u, t]: {unit: degC, min: -273.15, symbol: 'T^{\mathrm{src}}', description: Source temperature}
  t_sink[u, t]: {unit: degC, min: -273.15, symbol: 'T^{\mathrm{sink}}', description: Sink temperature}
  eff_carnot[u, t]: {min: 0, max: 1, symbol: '\eta^{\mathrm{C}}', description: The real COP over the ideal one}
  cop_max[u]: {min: 1, default: inf, symbol: '\overline{\mathrm{COP}}', description: Cap on the COP}
  allow_extreme_cop[u]:
    description: If true, heat needs no driving force where there is no lift, and a COP below 1 stops the pump
    symbol: '\mathrm{extreme}'
    default: false
  capacity[u, p]: {unit: MW, min: 0, symbol: 'K^{0}', description: Capacity that exists}
  min_load[u]: {min: 0, max: 1, default: 0, symbol: '\ell', description: Share of the capacity that must always run}
  heat_factor[u]: {min: 0, default: 1, symbol: '\phi^{\mathrm{H}}', description: Heat delivered per unit of output}
  product_factor[u, y]: {min: 0, default: 0, symbol: '\phi', description: By-product per unit of output}
  emission_factor[u, t]:
    {unit: t/MWh, default: 0, symbol: '\varepsilon^{\mathrm{C}}', description: Process emissions per unit of output}
  opex_var[u, t]: {unit: money/MWh, default: 0, symbol: 'c^{\mathrm{C}}', description: Cost per unit of output}
  opex_fixed[u, p]:
    {unit: money/MW/year, min: 0, default: 0, symbol: 'c^{\mathrm{fix}}', description: Yearly cost of capacity}
  capex[u, p]: {unit: money/MW, min: 0, symbol: 'c^{\mathrm{inv}}', description: Price of new capacity}
  lifetime[u, p]: {unit: year, min: 0, symbol: '\Lambda', description: Life of new capacity}
  max_investment[u, p]:
    description: Most capacity added in a period
    unit: MW
    min: 0
    symbol: '\bar{K}^{+}'
    default_formula: inf if given(capex[u, p]) else 0

  drive_share[u, t]:
    description: Driving force per unit of output, the reciprocal of the COP
    symbol: '\gamma'
    formula: max((t_sink[u, t] - t_source[u, t]) / (eff_carnot[u, t] * t_sink[u, t]), 1 / cop_max[u])
  annuity[u, p]:
    description: Yearly payment per unit of capital
    unit: 1/year
    symbol: 'A'
    formula: >
      1 / lifetime[u, p] if discount_rate == 0
      else interest / (1 - yearly_discount ** (lifetime[u, p] / quantity(1, "year")))

variables:
  carnot_heat[u, t]: {unit: MW, min: 0, symbol: 'Q^{\mathrm{C}}', description: Output}
  carnot_drive[u, t]: {unit: MW, min: 0, symbol: 'W^{\mathrm{C}}', description: Driving force used}
  carnot_source[u, t]: {unit: MW, min: 0, symbol: 'Q^{\mathrm{C,src}}', description: Source heat used}
  carnot_investment[u, p]:
    description: Capacity added at the start of a period
    unit: MW
    symbol: 'K^{+}'
    where: max_investment[u, p] > 0
    min: 0
    max: max_investment[u, p]

expressions:
  carnot_capacity[u, p]:
    description: Installed capacity. What is bought stays, and is renewed at the same yearly payment
    unit: MW
    symbol: 'K'
    formula: capacity[u, p] + sum(carnot_investment[u, q] for q in periods if q <= p)

constraints:
  carnot_drive_use[u, t]:
    description: The driving force is the output over the COP.
    equation: carnot_drive[u, t] == drive_share[u, t] * carnot_heat[u, t]
  carnot_source_use[u, t]:
    description: The source gives the rest.
    equation: carnot_source[u, t] == (1 - drive_share[u, t]) * carnot_heat[u, t]
  carnot_max_load[u, t]:
    description: Output stays within the capacity.
    equation: carnot_heat[u, t] <= carnot_capacity[u, period[t]]
  carnot_must_run[u, t]:
    description: Output never falls below the must-run level.
    where: min_load[u] > 0
    equation: carnot_heat[u, t] >= min_load[u] * carnot_capacity[u, period[t]]

checks:
  sink_is_warmer[u, t]:
    where: cop_max[u] == inf
    require: t_sink[u, t] > t_source[u, t] or (allow_extreme_cop[u] and t_sink[u, t] == t_source[u, t])
    message: The sink must be warmer than the source, unless cop_max caps the COP.
  efficiency_is_positive[u, t]:
    require: eff_carnot[u, t] > 0
    message: With a Carnot efficiency of 0 there is no COP.
  cop_is_at_least_one[u, t]:
    where: not allow_extreme_cop[u]
    require: drive_share[u, t] <= 1
    message: "The COP is below 1. Check the temperatures, or let it stop the pump with 'allow_extreme_cop: true'."
  cop_is_ordinary[u, t]:
    severity: warning
    where: allow_extreme_cop[u]
    require: 0 < drive_share[u, t] <= 1
    message: The COP is infinite, so heat needs no driving force, or below 1, so the pump is off.
  heat_comes_from_elsewhere[u]:
    require: not (drive[u] == "heat" and drive_node[u] == node[u]) and not (given(source_node[u]) and source_node[u] == node[u])
    message: A pump cannot draw heat from the node that it feeds. Give it another drive_node or source_node.

adds:
  heat_supply[n, t]: sum(heat_factor[u] * carnot_heat[u, t] for u in carnot_pumps if node[u] == n)
  heat_use[n, t]: >
    sum(carnot_source[u, t] for u in carnot_pumps if given(source_node[u]) and source_node[u] == n)
    + sum(carnot_drive[u, t] for u in carnot_pumps if drive[u] == "heat" and drive_node[u] == n)
  electricity_use[n, t]: >
    sum(carnot_drive[u, t] for u in carnot_pumps if drive[u] == "electricity" and drive_node[u] == n)
  product_output[y, t]: sum(product_factor[u, y] * carnot_heat[u, t] for u in carnot_pumps)
  emission_rate[t]: sum(emission_factor[u, t] * carnot_heat[u, t] for u in carnot_pumps)
  cost_rate[t]: sum(opex_var[u, t] * carnot_heat[u, t] for u in carnot_pumps)
  annual_cost[p]: >
    sum(opex_fixed[u, p] * carnot_capacity[u, p] for u in carnot_pumps)
    + sum(annuity[u, q] * capex[u, q] * carnot_investment[u, q]
          for u in carnot_pumps for q in periods if q <= p and max_investment[u, q] > 0)

reports:
  carnot_cop[u, t]:
    description: Coefficient of performance
    symbol: '\mathrm{COP}^{\mathrm{C}}'
    formula: 1 / drive_share[u, t]
  carnot_added[u, p]:
    description: Capacity added so far
    unit: MW
    symbol: 'K^{\mathrm{new}}'
    summary: true
    formula: carnot_capacity[u, p] - capacity[u, p]
  carnot_heat_total[u, p]:
    description: Output in a year
    unit: MWh
    symbol: 'Q^{\mathrm{C,year}}'
    summary: true
    formula: sum(hours[t] * carnot_heat[u, t] for t in steps if period[t] == p)
