# Running this config runs rules.py.
title: My rules against the field
instances: [ta001..ta090]
heuristics:
  - NEHR
  - NEHFF
  - {name: by variance, order: rules.py:by_variance, tie: idle}
  - {name: least wait, order: lpt-tr, tie: rules.py:least_wait}
  - {name: random, method: rules.py:best_of_random, tries: 20}
directions: [both]
seeds: 3
