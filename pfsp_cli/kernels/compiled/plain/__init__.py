"""Kernels for the plain problem alone, which its simple recurrence makes several times faster."""
