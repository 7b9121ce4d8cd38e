title: Every order, tie-breaker and direction
instances: [taillard]
heuristics: [lpt, tr, lpt-tr, nm, mm, pf, avgdev, kk1, kk2]
tie_breakers: [first, last, ends, kk1, kk2, idle, dong, ff]
directions: [direct, inverse, both]
best_known: latest
