from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from kcp_ref import Segmentation, count_segmentations, segmentations


def test_figure_1():
    tau = Segmentation(np.array([0, 3, 7, 10]))
    assert tau.segments == (slice(0, 3), slice(3, 7), slice(7, 10))
    assert (tau.lambda_min, tau.lambda_max) == (Fraction(3, 10), Fraction(4, 10))
    assert {type(b) for b in tau.boundaries} == {int}
    assert {tau} == {Segmentation.from_breakpoints([3, 7, 10])}
    assert tau == Segmentation.from_change_points([3, 7], 10)
    assert Segmentation([0, 1, 5]).reversed() == Segmentation([0, 4, 5])
    with pytest.raises(AttributeError):
        tau.boundaries = (0, 1)


@pytest.mark.parametrize(
    "bad", [[], [0], [1, 3], [0, 2, 2], [0, 3, 2], [0, -1], [0, 2.0], [0, True], "03", 5, {0, 3}]
)
def test_not_a_segmentation(bad):
    with pytest.raises((ValueError, TypeError), match=r"segmentation|boundar"):
        Segmentation(bad)


@pytest.mark.parametrize(("n", "min_size"), list(product(range(1, 9), range(1, 5))))
def test_enumeration_matches_the_subsets(n, min_size):
    subsets = (np.flatnonzero(bits) + 1 for bits in product([0, 1], repeat=n - 1))
    everything = [Segmentation([0, *cuts, n]) for cuts in subsets]
    for d in [None, *range(1, n + 2)]:
        expected = {
            t for t in everything if min(t.lengths) >= min_size and d in (None, t.n_segments)
        }
        listed = list(segmentations(n, d, min_size=min_size))
        assert set(listed) == expected
        assert len(listed) == len(expected) == count_segmentations(n, d, min_size=min_size)
