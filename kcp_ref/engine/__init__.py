"""The kernels in floating point, arranged so that nothing cancels, with a bound on each error.

None of this is in the paper. A `sample.Sample` gives the distances d(i, j) of one series, and each
kernel names the kind of sample that computes its own. All are tested against the kernels' formulas.
"""

__all__: list[str] = []
