format: 1
title: The example town, with a pit store to size
uses: [../../specs/examples/town/model.yaml]

data:
  discount_rate: 4 %
  heat_stores:
    tank: {node: town, capacity: 120 MWh, max_charge: 12 MW, max_discharge: 12 MW, loss: 1 %/day, cyclic: true}
    pit:
      node: town
      optional: true
      capacity: 30000 MWh
      max_charge: 10 MW
      max_discharge: 10 MW
      loss: 0.1 %/day
      cyclic: true
      price_capacity: 300
      cost_fixed: 200000
      lifetime: 30
