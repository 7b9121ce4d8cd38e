# The four published iterated greedies and BEST, at equal processor time.
title: The baselines and BEST at equal time
instances: [ta051..ta060, ta081..ta090]
time_factor: 1
clock: cpu
heuristics: [IG_RS, IG_FF, IG_ALL, IG_BOB, BEST]
