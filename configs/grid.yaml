title: Every order, tie-breaker and direction
instances: [taillard]
heuristics: [lpt, tr, lpt-tr, nm, mm, pf, avgdev, kk1, kk2, ljp]
tie_breakers: [first, last, ends, kk1, kk2, idle, dong, ff, ljp]
directions: [direct, inverse, both]
best_known: latest
