title: Table 3 in the blocking shop
instances: [ta001..ta110]
shop: blocking
heuristics: [NEHR, NMR, MMR, PFR, TRR, PFNEH]
directions: [direct, both]
