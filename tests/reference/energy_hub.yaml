format: 1
title: A building or district, from a folder of tables
description: Minimises TOTEX under the transformer limit in the first row of runs.csv.
uses: [energy_hub]

currency: CHF

tables:
  settings: {file: settings.csv}
  runs: {file: runs.csv}
  raw_periods: {file: periods.csv}
  raw_steps: {file: steps.csv}
  raw_units: {file: units.csv}
  unit_parameters: {file: unit_parameters.csv}
  raw_streams: {file: streams.csv}
  houses: {file: buildings.csv, keys: {buildings: building}}
  offers: {file: placements.csv, keys: {placements: [hub, unit]}}
  shares: {file: building_rooms.csv, keys: {buildings: building, rooms: room}}
  profiles: {file: room_profiles.csv, keys: {rooms: room, day_hours: hour}}
  usages: {file: room_usage.csv, keys: {rooms: room, day_types: period}}
  first_run: {sql: SELECT transformer_kw AS transformer FROM runs ORDER BY rowid LIMIT 1}
  series:
    keys: {steps: [chain, step]}
    sql: >
      SELECT s.* EXCLUDE (period), period AS chain, period AS day_type, days AS weight, step_hours AS duration
      FROM raw_steps s LEFT JOIN raw_periods p USING (period) ORDER BY p.rowid, step
  known_parameters:
    sql: >
      SELECT unit, parameter, CASE
        WHEN count(*) > 1 THEN error(concat('unit_parameters.csv has ', parameter, ' of ', unit, ' twice'))
        WHEN unit NOT IN (SELECT unit FROM raw_units) THEN error(concat('unit_parameters.csv has the unknown unit ', unit))
        WHEN parameter NOT IN (
          'efficiency', 'carnot_share', 'cop_max', 'eta_el', 'eta_heat', 'min_load', 'eta0', 'a1', 'a2', 'inverter',
          'temp_coeff', 'heating_coeff', 'area_per_size', 'eta_charge', 'eta_discharge', 'loss', 'soc_min', 'soc_max', 'c_rate'
        ) THEN error(concat('unit_parameters.csv has the unknown parameter ', parameter, ' for ', unit))
        ELSE first(value) END AS value
      FROM unit_parameters GROUP BY unit, parameter
  catalogue:
    keys: {units: unit}
    sql: >
      SELECT * FROM raw_units LEFT JOIN (
        SELECT * FROM known_parameters PIVOT (first(value) FOR parameter IN (
          efficiency, carnot_share, cop_max, eta_el, eta_heat, min_load, eta0, a1, a2, inverter, temp_coeff, heating_coeff,
          area_per_size, eta_charge, eta_discharge, loss, soc_min, soc_max, c_rate) GROUP BY unit)
      ) USING (unit) ORDER BY raw_units.rowid
  hot_streams:
    keys: {unit_streams: stream}
    sql: SELECT stream, unit AS stream_unit, t_in, t_out FROM raw_streams ORDER BY rowid

data:
  discount_rate: settings.interest_rate
  steps: series
  buildings: houses
  rooms: profiles.room
  day_hours: profiles.hour
  day_types: usages.period
  room_share: shares.share
  usage: usages.usage
  people: profiles.people_w_m2
  appliances: profiles.electricity_w_m2
  taps: profiles.hot_water_l_m2h
  units: catalogue
  unit_streams: hot_streams
  placements: offers

solve: {objective: totex}
