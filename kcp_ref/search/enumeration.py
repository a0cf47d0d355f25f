"""The lowest rung: Eq. (2.1) as printed, on every segmentation, in exact arithmetic.

It shares no cost code with the dynamic programmes. They use distances; this uses the Gram matrix.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import pairwise

from kcp_ref.exact import TIE, fraction
from kcp_ref.inputs.arguments import within_limit
from kcp_ref.inputs.series import as_series
from kcp_ref.inputs.types import Number, SeriesLike
from kcp_ref.kernels.names import KernelLike, as_kernel
from kcp_ref.search.request import check_request
from kcp_ref.segmentation import Segmentation, count_segmentations, segmentations

__all__ = ["Optima", "by_enumeration"]


@dataclass(frozen=True)
class Optima:
    """The least criterion (the risk alone, for a fixed D) and every segmentation that has it."""

    criterion: Fraction
    segmentations: tuple[Segmentation, ...]


def by_enumeration(
    x: SeriesLike,
    kernel: KernelLike,
    *,
    n_segments: int | None = None,
    penalty: Number | None = None,
    min_size: int = 1,
) -> Optima:
    """Every optimum, by trying every segmentation. Criteria that share 45 digits count as tied.

    >>> best = by_enumeration([0, 1, 0], "linear", n_segments=2)
    >>> best.criterion, best.segmentations
    (Fraction(1, 6), (Segmentation([0, 1, 3]), Segmentation([0, 2, 3])))
    """
    series = as_series(x)
    n = len(series)
    check_request(n, n_segments, penalty, min_size)
    within_limit(n, "MAX_EXACT_POINTS", "exact observations", "use detect")
    count = count_segmentations(n, n_segments, min_size=min_size)
    within_limit(count, "MAX_ENUMERATED", "segmentations", "use by_textbook or detect")
    gram = as_kernel(kernel).exact_gram(series)
    trace = gram.trace()

    @cache
    def within(start: int, stop: int) -> Fraction:
        return Fraction(gram[start:stop, start:stop].sum(), stop - start)

    def criterion(tau: Segmentation) -> Fraction:
        risk = (trace - sum(within(*segment) for segment in pairwise(tau.boundaries))) / n
        return Fraction(risk + fraction(penalty or 0) * tau.n_segments / n)

    candidates = segmentations(n, n_segments, min_size=min_size)
    first = next(candidates)
    least, best = criterion(first), [first]
    for tau in candidates:
        value = criterion(tau)
        if abs(value - least) <= TIE * abs(least):
            best.append(tau)
        elif value < least:
            least, best = value, [tau]
    return Optima(least, tuple(best))
