title: "Table 3: orders, the better of the direct and the inverse instance"
instances: [ta001..ta110]
heuristics: [NEHR, NMR, MMR, PFR, TRR]
directions: [both]
best_known: paper
compare: table3
