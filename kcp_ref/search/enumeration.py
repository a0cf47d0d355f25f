"""The lowest rung: Eq. (2.1) as printed, on every segmentation, in exact arithmetic.

It shares no cost code with the dynamic programmes. They use distances; this uses the Gram matrix.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import pairwise

from kcp_ref.exact import fraction
from kcp_ref.inputs.arguments import within_limit
from kcp_ref.inputs.series import as_series
from kcp_ref.inputs.types import Number, SeriesLike
from kcp_ref.kernels.base import tie_threshold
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
    max_size: int | None = None,
) -> Optima:
    """Every minimiser of Eq. (2.2), or of Eq. (3.6), by trying every segmentation.

    Ties are exact. Under a kernel with roots or exponentials, they are ties to 45 digits.

    >>> best = by_enumeration([0, 1, 0], "linear", n_segments=2)
    >>> best.criterion, best.segmentations
    (Fraction(1, 6), (Segmentation([0, 1, 3]), Segmentation([0, 2, 3])))
    """
    series = as_series(x)
    n = len(series)
    sizes = check_request(n, n_segments, penalty, min_size, max_size).sizes
    within_limit(n, "MAX_EXACT_POINTS", "exact observations", "use detect")
    count = count_segmentations(n, n_segments, min_size=min_size)
    within_limit(count, "MAX_ENUMERATED", "segmentations", "use by_textbook or detect")
    kernel = as_kernel(kernel)
    gram, price, tie = kernel.exact_gram(series), fraction(penalty or 0), tie_threshold(kernel)

    @cache
    def share(start: int, stop: int) -> Fraction:
        """What the segment x[start:stop] adds to the criterion, by Eq. (2.1) and Eq. (2.3)."""
        k = gram[start:stop, start:stop]
        return Fraction(k.trace() - k.sum() / (stop - start) + price, n)

    def criterion(segments: Iterable[tuple[int, int]]) -> Fraction:
        return sum((share(start, stop) for start, stop in segments), Fraction(0))

    long_enough = segmentations(n, n_segments, min_size=min_size)
    candidates = (tau for tau in long_enough if max(tau.lengths) <= sizes.max_size)
    best = [next(candidates)]
    least = criterion(pairwise(best[0].boundaries))
    for tau in candidates:
        value = criterion(pairwise(tau.boundaries))
        is_tied = abs(value - least) <= tie * least
        if is_tied and value != least:
            # The segments that the two share round alike, however large their costs.
            own = set(pairwise(tau.boundaries)) - set(pairwise(best[0].boundaries))
            is_tied = abs(value - least) <= tie * criterion(own)
        if is_tied:
            best.append(tau)
        elif value < least:
            least, best = value, [tau]
    return Optima(least, tuple(best))
