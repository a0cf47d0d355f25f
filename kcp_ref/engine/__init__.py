"""The kernels in floating point, arranged so that nothing cancels, with a bound on each error.

None of this is in the paper. Each kernel names the class in `distances` that gives its d(i, j) on
one series, and all are tested against the kernels' formulas. `costs` sums them over a segment.
"""
