title: Quick rules for the flow time
instances: [ta001..ta110]
objective: flowtime
heuristics:
  - NEHR
  - TRR
  - spt+first
  - spt+idle
  - {name: LR(1), method: LR, starts: 1}
  - LR
  - PFNEH
  - WINDOW
