"""The kernels for the plain problem, whose simple recurrence makes them several times faster."""
