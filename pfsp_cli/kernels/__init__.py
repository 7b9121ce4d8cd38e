"""The numerical core: arrays go in and arrays come out.

The kernels in this folder run on NumPy, and those in `compiled` on Numba. They know nothing of
names, units or files. Terms such as front, head, tail and lane are defined in docs/glossary.md.
"""
