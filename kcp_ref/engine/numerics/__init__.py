"""Floating point: the bound on rounding, totals that a huge cost cannot swamp, and fast sums."""

import sys

EPS = sys.float_info.epsilon
"""ε = 2⁻⁵², the gap between 1 and the next double."""
