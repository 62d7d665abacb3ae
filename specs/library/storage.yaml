format: 1
title: Storage
description: >
  What all stores have in common. A level is measured at the end of its step. Each chain starts afresh; the
  conditions on its start and end are separate, and all that are asked for hold together.
uses: [sizing, nodes, calendar]

sets:
  stores: {index: s, within: assets, union: true, symbol: '\mathcal{S}', description: Stores of every kind}

parameters:
  node[s]: {in: nodes, symbol: '\nu^{\mathrm{sto}}', description: Node of a store}
  capacity[s]: {unit: MWh, min: 0, symbol: '\bar{E}', description: Most energy held}
  reserve[s]: {min: 0, max: 1, default: 0, symbol: '\xi', description: Share of the capacity that is never drawn}
  price_capacity[s]: {unit: money/MWh, min: 0, symbol: 'c^{\mathrm{sto}}', description: "Price of capacity, if optional"}
  max_charge[s]: {unit: MW, min: 0, default: inf, symbol: '\bar{S}^{+}', description: Fastest charging}
  max_discharge[s]: {unit: MW, min: 0, default: inf, symbol: '\bar{S}^{-}', description: Fastest discharging}
  charge_efficiency[s]: {min: 0, max: 1, default: 1, symbol: '\eta^{+}', description: Share of the charge that is stored}
  discharge_efficiency[s]:
    {min: 0, max: 1, default: 1, symbol: '\eta^{-}', description: Share of the energy drawn that is delivered}
  loss[s]: {unit: 1/h, min: 0, default: 0, symbol: '\kappa', description: Standing loss}
  loss_form[s]:
    description: How the loss grows with a step's length
    symbol: '\mathrm{form}'
    choices: [compound, linear, implicit]
    default: compound
  initial[s]: {unit: MWh, min: 0, symbol: 'E^{\mathrm{init}}', description: "Level at a chain's start, if it is fixed"}
  cyclic[s]: {default: false, description: Whether a chain ends at the level that it started with}
  terminal[s]: {default: false, description: Whether a chain ends at least at the level that it started with}
  linked[s]: {default: false, description: "Whether it carries energy from one typical day to the next, round the year"}
  simultaneous[s]: {default: true, description: Whether it may charge and discharge in one step}
  passes[s]: {default: false, description: Whether it is meant to do both at once}

  follows_calendar[s]:
    description: Whether it is linked, and there are typical days
    symbol: '\mathrm{follows}'
    formula: linked[s] and sum(1 for d in days) > 0
  retention[s, t]:
    description: Share of the level that outlasts a step
    symbol: '\alpha'
    formula: >
      exp(-loss[s] * duration[t]) if loss_form[s] == "compound"
      else 1 - loss[s] * duration[t] if loss_form[s] == "linear"
      else 1 / (1 + loss[s] * duration[t])
  inflow_time[s, t]:
    description: Time over which the flows count; the implicit form applies the loss to them too
    unit: h
    symbol: '\beta'
    formula: retention[s, t] * duration[t] if loss_form[s] == "implicit" else duration[t]
  kept[s, t]:
    description: Share of the level at a chain's start that outlasts it up to a step's end
    symbol: '\alpha^{\mathrm{day}}'
    formula: exp(sum(log(retention[s, t2]) for t2 in steps if chain[t2] == chain[t] and t2 <= t))

variables:
  charge[s, t]: {unit: MW, min: 0, max: "max_charge[s]", symbol: 'S^{+}', description: Charging}
  discharge[s, t]: {unit: MW, min: 0, max: "max_discharge[s]", symbol: 'S^{-}', description: Discharging}
  level[s, t]:
    description: Level at the end of a step. A linked store also holds the surplus of the day
    unit: MWh
    symbol: 'E'
    min: 0 if optional[s] else reserve[s] * capacity[s]
    max: capacity[s]
  start_level[s, t]:
    description: Level before a chain's first step
    unit: MWh
    symbol: 'E^{0}'
    where: first(t)
    min: 0
    max: capacity[s]
  day_level[s, d]:
    {unit: MWh, min: 0, where: "follows_calendar[s]", symbol: 'E^{\mathrm{day}}', description: Level as a day starts}
  charging[s, t]: {kind: binary, where: "not simultaneous[s]", symbol: 'z', description: Whether it charges}

expressions:
  surplus[s, d]:
    description: By how much a day of the year starts fuller than its typical day
    unit: MWh
    symbol: 'E^{\mathrm{more}}'
    where: follows_calendar[s]
    formula: day_level[s, d] - start_level[s, stand_in[d]]

constraints:
  inventory[s, t]:
    description: The level is what is left of the one before, plus the net inflow.
    equation: >
      level[s, t] == retention[s, t] * (start_level[s, t] if first(t) else level[s, t-1])
      + inflow_time[s, t] * (charge_efficiency[s] * charge[s, t] - discharge[s, t] / discharge_efficiency[s])
  initial_level[s, t]:
    description: A chain starts at the initial level.
    where: given(initial[s]) and first(t) and not follows_calendar[s]
    equation: start_level[s, t] == initial[s] * scale[s]
  cyclic_level[s, t]:
    description: A chain ends where it started.
    where: (cyclic[s] or linked[s]) and last(t) and not follows_calendar[s]
    equation: level[s, t] == start_level[s, wrap(t+1)]
  terminal_level[s, t]:
    description: A chain ends no lower than it started.
    where: terminal[s] and last(t) and not follows_calendar[s]
    equation: level[s, t] >= start_level[s, wrap(t+1)]
  day_to_day[s, d]:
    description: A linked store starts each day of the year as it ended the one before.
    where: follows_calendar[s]
    equation: >
      day_level[s, wrap(d+1)]
      == sum(level[s, t] + kept[s, t] * surplus[s, d] for t in steps if chain[t] == chain[stand_in[d]] and last(t))
  initial_day_level[s, d]:
    description: Its initial level is that of the first day.
    where: follows_calendar[s] and given(initial[s]) and first(d)
    equation: day_level[s, d] == initial[s] * scale[s]
  day_within_size[s, d, t]:
    description: On every day it holds no more than it can.
    where: follows_calendar[s] and chain[t] == chain[stand_in[d]]
    equation: level[s, t] + kept[s, t] * surplus[s, d] <= capacity[s] * scale[s]
  day_above_reserve[s, d, t]:
    description: And no less than its reserve.
    where: follows_calendar[s] and chain[t] == chain[stand_in[d]]
    equation: level[s, t] + kept[s, t] * surplus[s, d] >= reserve[s] * capacity[s] * scale[s]
  level_within_size[s, t]:
    description: A store that is optional holds no more than is built.
    where: optional[s]
    equation: level[s, t] <= capacity[s] * scale[s]
  level_above_reserve[s, t]:
    description: Its reserve, like its initial level, is in proportion to what is built.
    where: optional[s] and reserve[s] > 0
    equation: level[s, t] >= reserve[s] * capacity[s] * scale[s]
  charge_if_bought[s, t]:
    description: One that is not bought passes no energy.
    where: optional[s] and max_charge[s] < inf
    equation: charge[s, t] <= max_charge[s] * exists[s]
  only_charge[s, t]:
    description: Charging needs the switch on, and is then limited by the rate and by the room.
    where: not simultaneous[s]
    equation: >
      charge[s, t] <= min(max_charge[s], capacity[s] / (charge_efficiency[s] * inflow_time[s, t])) * charging[s, t]
  only_discharge[s, t]:
    description: Discharging needs the switch off.
    where: not simultaneous[s]
    equation: discharge[s, t] <= min(max_discharge[s], capacity[s] / inflow_time[s, t]) * (1 - charging[s, t])

checks:
  start_is_stated[s]:
    require: given(initial[s]) or cyclic[s] or terminal[s] or linked[s]
    message: "Give the store an initial level or 'cyclic: true'; otherwise it would start full for free."
  days_are_closed[s]:
    where: sum(1 for d in days) > 0
    require: cyclic[s] or terminal[s] or linked[s]
    message: "On typical days a store needs 'cyclic: true' or 'linked: true'; otherwise each day refills it for free."
  initial_fits[s]:
    where: given(initial[s])
    require: initial[s] <= capacity[s]
    message: A store cannot start with more than it holds.
  loss_fits_step[s, t]:
    where: loss_form[s] == "linear"
    require: loss[s] * duration[t] <= 1
    message: The linear form would lose more than the store holds. Use the compound form, or shorter steps.
  one_way_at_a_time[s, t]:
    severity: warning
    where: simultaneous[s] and not passes[s] and charge_efficiency[s] * discharge_efficiency[s] < 1
    require: min(charge[s, t], discharge[s, t]) <= quantity(1, "W")
    message: "The store charges and discharges at once, which wastes energy. 'simultaneous: false' forbids it."

adds:
  purchase[w]:
    where: w in stores and optional[w]
    formula: price_capacity[w] * capacity[w] * scale[w]

reports:
  store_size[s]:
    description: Capacity that is built
    unit: MWh
    symbol: 'E^{\mathrm{built}}'
    where: optional[s] and price_capacity[s] > 0
    summary: true
    formula: capacity[s] * scale[s]
  discharge_total[s, p]:
    description: Energy discharged in a year
    unit: MWh
    symbol: 'S^{-,\mathrm{year}}'
    summary: true
    formula: sum(hours[t] * discharge[s, t] for t in steps if period[t] == p)
