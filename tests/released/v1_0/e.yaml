title: Every key of the first release
instances: [ta001..ta003, shop.csv]
heuristics:
  - NEHR2
  - CDS
  - nm
  - {name: mine, order: rules.py:heavy, tie: rules.py:middle, weight: [1, 3]}
  - {method: rules.py:shuffle}
  - {method: IG, iterations: 5}
tie_breakers: [ff]
directions: [direct, inverse, both]
best_known: found
seeds: [1, 7]
compare: table3
rows: jobs
ids: false
