title: Every key that 1.1 added
instances: [orders.csv]
shop: blocking
objective: weighted-tardiness
jobs: Code
machines: [Mix, Fill, Pack]
due: By
weight: Rank
release: From
quantity: Lots
family: Kind
setups: colours.csv
heuristics:
  - NEHEDD
  - spt+idle
  - {method: WINDOW, reach: 4}
  - {method: PFNEH, starts: 2, last: 5, weighted: true}
  - {method: LR, starts: 3}
  - {name: mine, order: rules.py:urgent, tie: rules.py:cheapest_pair, slack: [1, 2]}
  - {method: rules.py:shuffle, search: 2, then: kept}
  - {method: IG, iterations: 4, threads: 2}
  - {method: BEAM, width: 2}
best_known: found
seeds: [1, 7]
