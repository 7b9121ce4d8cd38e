title: "Table 2: orders, on the direct instance"
instances: [ta001..ta110]
heuristics: [NEHR, NMR, MMR, PFR, TRR]
directions: [direct]
best_known: paper
compare: table2
