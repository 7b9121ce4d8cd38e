# Needs the extra `fast`. time_factor is milliseconds per job and machine.
title: Quality against time
instances: [taillard]
heuristics:
  - NEH0
  - NEHR2
  - NEHFF
  - FRB5
  - {method: BEAM, width: [16, 256]}
  - {method: IG, time_factor: [0.025, 0.25]}
  - {method: BEST, time_factor: [0.025, 0.25]}
best_known: paper
