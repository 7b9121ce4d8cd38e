title: Every key that 1.2 added
instances: [ta011..ta012]
heuristics:
  - GUPTA
  - RA
  - {name: mine, search: searches.py:greedy, removed: [2, 3], iterations: 20}
  - {method: IG, iterations: 20}
seeds: 2
