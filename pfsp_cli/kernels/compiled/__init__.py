"""The kernels that Numba compiles: the twins of the NumPy kernels, and those of the searches."""
