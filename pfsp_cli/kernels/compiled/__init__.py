"""The kernels that Numba compiles: the twins of the NumPy kernels, and those of the searches.

`plain` has those for the paper's problem, and `general` those for every shop and objective. Three
habits recur in them, all for speed:

- Loops work on the explicit vectors of `simd`, with a position, a job or a machine in each lane.
- An index is cast to `np.uintp`, which spares Numba's test for a negative index.
- Arrays are copied by plain loops, which compile far sooner than NumPy's slices.

No kernel checks an index. `stop` is always one byte that another thread sets; a kernel that takes
it then returns soon, and leaves a whole sequence.
"""
