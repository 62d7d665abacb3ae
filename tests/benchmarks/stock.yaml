format: 1
title: REHO's 40 example buildings in Geneva
description: The units and prices of the example district, on outside data.
uses: [../../specs/examples/district/model.yaml]

typical_days: {count: 10, series: [t_ext, irradiance], lowest: t_ext}

tables:
  stock: {file: ../../../shared/reference/energy_hub/building_stock.csv}
  weather: {file: ../../../shared/reference/energy_hub/weather_geneva.csv}
  houses: {keys: {buildings: building}, sql: SELECT * FROM stock ORDER BY rowid}
  series:
    keys: {steps: hour_of_year}
    sql: >
      SELECT hour_of_year, t_ext, irradiance, (hour_of_year - 1) % 24 AS hour, if(weekday = 1, 'weekday', 'weekend') AS day_type
      FROM weather ORDER BY hour_of_year
  shares:
    keys: {buildings: building, rooms: room}
    sql: SELECT building, if(use = 'Residential', 'dwelling', 'office') AS room, 1 AS share FROM houses
  offers:
    keys: {placements: [hub, unit]}
    sql: >
      SELECT building AS hub, unit,
        CASE unit WHEN 'pv' THEN roof_area / 5 WHEN 'tank' THEN 100 + 3 * area_net WHEN 'battery' THEN area_era / 10
        ELSE 5 + 45 * u_value * area_era END AS f_max
      FROM houses, (VALUES ('boiler'), ('heat_pump'), ('heater'), ('tank'), ('pv'), ('battery')) kinds(unit)
      ORDER BY hub, unit

data:
  room_share: shares.share
  t_design: -9
  transformer: 400 kW
