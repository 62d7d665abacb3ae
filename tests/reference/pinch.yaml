format: 1
title: A pinch problem, from a folder of tables
description: Buys the cheapest utilities at the dt_min in the first row of runs.csv.
uses: [process_streams]

currency: CHF

tables:
  runs: {file: runs.csv}
  first_run: {sql: SELECT dt_min FROM runs ORDER BY rowid LIMIT 1}
  listed: {file: streams.csv, keys: {process_streams: stream}}

data:
  steps: [1]
  process_streams: listed
  load: listed.load_kw
