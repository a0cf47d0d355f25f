"""The lowest rung: Eq. (2.1) as printed, on every segmentation, in exact arithmetic.

It shares no cost code with the dynamic programmes. They use distances; this uses the Gram matrix.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any

from kcp_ref._checks import within_limit
from kcp_ref._data import as_series
from kcp_ref._exact import TIE
from kcp_ref.kernels._base import Kernel, check_kernel
from kcp_ref.search._request import check_request
from kcp_ref.segmentation import Segmentation, count_segmentations, segmentations


@dataclass(frozen=True)
class Optima:
    """The least criterion (the risk alone, for a fixed D) and every segmentation that has it."""

    criterion: Fraction
    segmentations: tuple[Segmentation, ...]


def by_enumeration(
    x: Any,
    kernel: Kernel,
    *,
    n_segments: int | None = None,
    penalty: float | None = None,
    min_size: int = 1,
) -> Optima:
    """Every optimum, by trying every segmentation. Criteria that share 45 digits count as tied.

    >>> from kcp_ref.kernels import Linear
    >>> best = by_enumeration([0, 1, 0], Linear(), n_segments=2)
    >>> best.criterion, best.segmentations
    (Fraction(1, 6), (Segmentation([0, 1, 3]), Segmentation([0, 2, 3])))
    """
    x = as_series(x)
    n = len(x)
    request = check_request(n, n_segments, penalty, min_size)
    within_limit(n, "MAX_EXACT_POINTS", "exact observations", "use detect")
    count = count_segmentations(n, n_segments, min_size=min_size)
    within_limit(count, "MAX_ENUMERATED", "segmentations", "use by_textbook or detect")
    gram = check_kernel(kernel).exact_gram(x)
    trace = gram.trace()

    @cache
    def within(start: int, stop: int) -> Any:
        return gram[start:stop, start:stop].sum() / (stop - start)

    def criterion(tau: Segmentation) -> Fraction:
        risk = (trace - sum(within(*segment) for segment in pairwise(tau.boundaries))) / n
        return Fraction(risk + Fraction(request.penalty) * tau.n_segments / n)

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
