"""The annealer's inner loop, on Numba. It is loaded only when a search runs."""
