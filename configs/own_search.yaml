# Running this config runs searches.py.
title: My searches against iterated greedy
instances: [ta051..ta060]
heuristics:
  - {name: classic, search: searches.py:classic, time_factor: 1}
  - {name: genetic, search: searches.py:genetic, time_factor: 1}
  - {name: IG, method: IG, time_factor: 1}
