format: 1
title: Transport over sparse links
uses: [time]

sets:
  nodes: {index: [a, b]}
  links: {within: [nodes, nodes]}

parameters:
  load[a, t]: {unit: MW}
  price[a]: {unit: money/MWh}

variables:
  made[a, t]: {unit: MW, min: 0}
  flow[a, b, t]: {unit: MW, min: 0, max: 1, where: "(a, b) in links"}

constraints:
  balance[a, t]: >
    made[a, t] + sum(0.98 * flow[c, d, t] for c, d in links if d == a)
    == load[a, t] + sum(flow[c, d, t] for c, d in links if c == a)

objectives:
  cost: {unit: money, minimize: "sum(duration[t] * price[a] * made[a, t] for a in nodes for t in steps)"}

currency: EUR

tables:
  places: {keys: {nodes: node}, sql: "SELECT range AS node, 20 + range * 37 % 41 AS price FROM range(2000) ORDER BY node"}
  hours: {keys: {steps: hour}, sql: SELECT range AS hour FROM range(168) ORDER BY hour}
  loads: {keys: {nodes: node, steps: hour}, sql: "SELECT node, hour, 1 + (node + hour) % 5 / 4 AS load FROM places, hours"}
  roads:
    keys: {a: tail, b: head}
    sql: SELECT node AS tail, (node + hop) % 2000 AS head FROM places, (VALUES (1), (17), (301)) hops(hop) ORDER BY ALL

data:
  nodes: places
  steps: hours
  links: roads
  load: loads.load
