"""Kernels that take the shop and the objective as parameters."""
