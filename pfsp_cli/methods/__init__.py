"""The field's algorithms. Each is a function with a value beside it, which `catalogue` lists.

docs/methods.md defines them down to the last tie. There, and here, P is a job's total time, S1 is
its times weighted by the number of machines after each, and S2 by the number before.
"""
