format: 1
title: CHP dispatch, full form
description: Reads a folder with plants.csv, series.csv and, if fuel prices vary by hour, price_fuel.csv.
uses: [heat_demand, chp, grid]

currency: DKK

tables:
  plants: {file: plants.csv, keys: {chp_plants: plant}}
  series: {file: series.csv, keys: {steps: time}}
  fuel: {file: price_fuel.csv, optional: true, keys: {steps: time, chp_plants: plant}}

data:
  steps: series
  duration: 1
  nodes: [city]
  heat_demands:
    city: {node: city, load: series.load_heat}
  chp_plants: plants  # binds price_fuel too, if it is a column
  price_fuel: fuel.price_fuel
  chp.node: city
  max_heat: plants.max_heat_gen
  max_fuel: plants.max_fuel_intake
  min_power_to_heat: plants.phr
  fuel_per_power: plants.eff_el
  fuel_per_heat: plants.eff_heat
  grid_connections:
    market: {node: city, price_export: series.price_el}
