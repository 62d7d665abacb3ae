format: 1
title: Heat balance
uses: [costs, nodes]

expressions:
  heat_supply[n, t]: {unit: MW, symbol: 'Q^{\mathrm{sup}}', description: Heat fed into a node}
  heat_use[n, t]: {unit: MW, symbol: 'Q^{\mathrm{use}}', description: Heat taken from a node}

constraints:
  heat_balance[n, t]:
    description: At every node, as much heat is fed in as is taken.
    demand: true
    equation: heat_supply[n, t] == heat_use[n, t]

reports:
  heat_price[n, t]:
    description: Cost of one more unit of heat, undiscounted
    unit: money/MWh
    symbol: '\lambda^{\mathrm{H}}'
    summary: true
    formula: dual(heat_balance[n, t]) / (discount[t] * hours[t])
