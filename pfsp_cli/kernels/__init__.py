"""Arrays in, arrays out: the NumPy kernels, and their compiled twins behind the same interface."""
