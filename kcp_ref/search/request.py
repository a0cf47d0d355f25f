"""What a search is asked for, checked in one place."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import positive_number, whole_number

__all__ = ["Progress"]

Progress: TypeAlias = Callable[[int, int], object]
"""Called now and then with the work done so far and the work in all."""

_LARGEST_TOTAL = 1e307
"""It leaves room below the largest double for a few such totals to be added."""


@dataclass(frozen=True)
class Sizes:
    """The fewest and the most points in a segment. With no cap, the most is the whole series."""

    min_size: int
    max_size: int

    def counts(self, n: int) -> range:
        """The numbers of segments that ``n`` points can have."""
        return range(math.ceil(n / self.max_size), n // self.min_size + 1)


@dataclass(frozen=True)
class Request:
    """Minimise n·risk + penalty·D, over the segmentations with ``n_segments`` if that is given."""

    n_segments: int | None
    penalty: float
    sizes: Sizes


def refuse_both(n_segments: object, penalty: object) -> None:
    """Refuse a request for Eq. (2.2) and Eq. (3.6) at once."""
    if n_segments is not None and penalty is not None:
        raise InputError(
            f"both n_segments={n_segments!r} and penalty={penalty!r} were given; the penalty is "
            "what chooses the number of segments, so give only one"
        )


def check_request(
    n: int, n_segments: object, penalty: object, min_size: object, max_size: object
) -> Request:
    """The request for a series of ``n`` points, if it has an answer."""
    refuse_both(n_segments, penalty)
    if n_segments is None and penalty is None:
        raise InputError("give either n_segments or a number as penalty")
    sizes = _check_sizes(n, min_size, max_size)
    if n_segments is None:
        value = positive_number("penalty", penalty, or_zero=True)
        if value * sizes.counts(n)[0] > _LARGEST_TOTAL:
            most = _LARGEST_TOTAL / sizes.counts(n)[0]
            raise InputError(f"penalty={value} overflows in the criterion; use at most {most:.3g}")
        return Request(None, value, sizes)
    count = whole_number("n_segments", n_segments)
    refuse_count(n, count, sizes)
    return Request(count, 0.0, sizes)


def refuse_count(n: int, count: int, sizes: Sizes) -> None:
    """Refuse a number of segments that ``n`` points cannot have."""
    counts = sizes.counts(n)
    if count > counts[-1]:
        remedy = ", or lower min_size" if sizes.min_size > 1 else ""
        raise InputError(
            f"{count} segments with min_size={sizes.min_size} need {count * sizes.min_size} "
            f"observations, but there are {n}; ask for at most {counts[-1]} segments{remedy}"
        )
    if count < counts[0]:
        raise InputError(
            f"with max_size={sizes.max_size}, the {n} observations need at least {counts[0]} "
            f"segments, not {count}; ask for more, or raise max_size"
        )


def _check_sizes(n: int, min_size: object, max_size: object) -> Sizes:
    least = whole_number("min_size", min_size)
    most = n if max_size is None else whole_number("max_size", max_size)
    if least > n:
        raise InputError(f"min_size={least} is more than the {n} observations; lower it")
    if least > most:
        raise InputError(f"min_size={least} is more than max_size={most}; lower it")
    sizes = Sizes(least, min(most, n))
    if not sizes.counts(n):
        fewer = n // least
        raise InputError(
            f"no segmentation of {n} observations has min_size={least} and max_size={most}: "
            f"D = {fewer} covers at most {fewer * most} of them, and D = {fewer + 1} needs "
            f"{(fewer + 1) * least}; lower min_size, or raise max_size"
        )
    return sizes
