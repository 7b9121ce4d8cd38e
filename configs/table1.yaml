title: "Table 1: tie-breakers"
instances: [ta001..ta120]
heuristics:
  - NEH0
  - NEH1
  - NEHKK1
  # The paper's NEHD column equals "take the last position" in all 12 groups.
  - {name: NEHD (as published), order: lpt, tie: last}
  - NEHR
  - NEHD
best_known: paper
compare: table1
