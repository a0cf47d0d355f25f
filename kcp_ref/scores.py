"""The scores by which detectors are compared with labelled series. Each lies in [0, 1].

Covering and F1 follow van den Burg and Williams (2020, arXiv:2003.06222), and higher is better. Pk
and WindowDiff are the error rates of text segmentation, and lower is better. ``truth`` is one
segmentation, or one for each labeller.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import fmean

import numpy as np

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import whole_number
from kcp_ref.inputs.types import Indices
from kcp_ref.segmentation import Segmentation, SegmentationLike, Segmented, as_segmentation

__all__ = ["covering", "f1", "pk", "window_diff"]

Truth = Segmentation | Segmented | Iterable[SegmentationLike]


def covering(truth: Truth, found: SegmentationLike) -> float:
    """The mean over the points of their true segment's best Jaccard overlap with a found one.

    >>> covering(Segmentation([0, 5, 10]), Segmentation([0, 10]))
    0.5
    """
    found = as_segmentation(found)
    cuts = found.boundaries

    def best_overlap(start: int, stop: int) -> float:
        near = cuts[bisect_right(cuts, start) - 1 : bisect_left(cuts, stop) + 1]
        return max(
            (min(stop, t) - max(start, s)) / (max(stop, t) - min(start, s))
            for s, t in pairwise(near)
        )

    return fmean(
        sum((t - s) * best_overlap(s, t) for s, t in pairwise(tau.boundaries)) / tau.n
        for tau in _labellings(truth, found.n)
    )


def f1(truth: Truth, found: SegmentationLike, margin: int = 5) -> float:
    """The F1 score of the change points, matched one to one when at most ``margin`` apart.

    0 counts as a change point of every segmentation. Precision is against all the labellers' points
    together, and recall is averaged over the labellers.

    >>> f1(Segmentation([0, 50, 100]), Segmentation([0, 53, 80, 100]))
    0.8
    """
    found, margin = as_segmentation(found), whole_number("margin", margin, 0)
    points = found.boundaries[:-1]
    marked = [tau.boundaries[:-1] for tau in _labellings(truth, found.n)]
    precision = _matches(sorted(set().union(*marked)), points, margin) / len(points)
    recall = fmean(_matches(true, points, margin) / len(true) for true in marked)
    return 2 * precision * recall / (precision + recall)


def pk(truth: Truth, found: SegmentationLike, k: int | None = None) -> float:
    """The share of the pairs of points ``k`` apart that just one of the two puts in one segment.

    By default, ``k`` is half of the true segments' mean length, rounded, and at least 1.

    >>> pk(Segmentation([0, 6, 12]), Segmentation([0, 12]))
    0.3333333333333333
    """
    counts = _changes_in_windows(truth, found, k)
    return fmean(np.mean((true > 0) != (ours > 0)) for true, ours in counts)


def window_diff(truth: Truth, found: SegmentationLike, k: int | None = None) -> float:
    """The share of the same pairs between which the two have different numbers of change points.

    Unlike `pk`, it counts an extra change beside a true one as an error.

    >>> window_diff(Segmentation([0, 6, 12]), Segmentation([0, 6, 7, 12]), k=2)
    0.2
    """
    return fmean(np.mean(true != ours) for true, ours in _changes_in_windows(truth, found, k))


def _changes_in_windows(
    truth: Truth, found: SegmentationLike, k: int | None
) -> list[tuple[Indices, Indices]]:
    """For each labeller: the true and the found changes between points i and i + k, for each i."""
    found, counts = as_segmentation(found), []
    for tau in _labellings(truth, found.n):
        width = max(1, round(tau.n / tau.n_segments / 2)) if k is None else whole_number("k", k)
        if width >= tau.n:
            raise InputError(
                f"no two of the {tau.n} points are k = {width} apart; give a smaller k"
            )
        true, ours = (np.repeat(np.arange(each.n_segments), each.lengths) for each in (tau, found))
        counts.append((true[width:] - true[:-width], ours[width:] - ours[:-width]))
    return counts


def _labellings(truth: Truth, n: int) -> list[Segmentation]:
    labellings = [truth] if isinstance(truth, Segmentation | Segmented) else list(truth)
    if not labellings:
        raise InputError("truth holds no segmentation; give at least one")
    return [as_segmentation(tau, n) for tau in labellings]


def _matches(true: Sequence[int], found: Sequence[int], margin: int) -> int:
    """The size of a largest matching. On a line, pairing from the left finds one."""
    count = i = j = 0
    while i < len(true) and j < len(found):
        if abs(true[i] - found[j]) <= margin:
            count, i, j = count + 1, i + 1, j + 1
        elif true[i] < found[j]:
            i += 1
        else:
            j += 1
    return count
