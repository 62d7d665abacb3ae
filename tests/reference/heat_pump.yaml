format: 1
title: One Carnot heat pump between two supplies and a demand
description: Reads a folder with scalars.csv, periods.csv and series.csv.
uses: [carnot_heat_pump, grid, heat_source, heat_not_served, heat_dump, representative_periods]

tables:
  scalars: {file: scalars.csv}
  strategic: {file: periods.csv, keys: {periods: period}}
  series: {file: series.csv, keys: {steps: [period, step]}}

data:
  periods: strategic
  length: strategic.duration_strat
  year_hours: strategic.op_per_strat
  steps: series  # binds period and duration too
  chain: series.period
  nodes: [sink, source]
  carnot_pumps:
    pump:
      node: sink
      source_node: source
      allow_extreme_cop: true  # as the original does
      t_source: series.t_source
      t_sink: series.t_sink
      eff_carnot: series.eff_carnot
      capacity: strategic.cap
      min_load: scalars.cap_lower_bound
      opex_var: series.opex_var
      opex_fixed: strategic.opex_fixed
  grid_connections:
    power: {node: sink, price_import: series.price_power, max_import: series.cap_power}
  heat_sources:
    ambient: {node: source, price_heat: series.price_source_heat, capacity: series.cap_source_heat}
  heat_demands:
    demand: {node: sink, load: series.demand, price_unserved: scalars.penalty_deficit}
  heat_dumps:
    surplus: {node: sink, opex_var: scalars.penalty_surplus}
  shortfall_cap: false
