"""What a search is asked for, checked in one place."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import positive_number, whole_number

__all__ = ["Progress"]

Progress: TypeAlias = Callable[[int, int], object]
"""Called now and then with the work done so far and the work in all."""


@dataclass(frozen=True)
class Request:
    """Minimise n·risk + penalty·D, over the segmentations with ``n_segments`` if that is given."""

    n_segments: int | None
    penalty: float
    min_size: int


def refuse_both(n_segments: object, penalty: object) -> None:
    """Refuse a request for Eq. (2.2) and Eq. (3.6) at once."""
    if n_segments is not None and penalty is not None:
        raise InputError(
            f"both n_segments={n_segments!r} and penalty={penalty!r} were given; the penalty is "
            "what chooses the number of segments, so give only one"
        )


def check_request(n: int, n_segments: object, penalty: object, min_size: object) -> Request:
    """The request for a series of ``n`` points, if it has an answer."""
    refuse_both(n_segments, penalty)
    if n_segments is None and penalty is None:
        raise InputError("give either n_segments or a number as penalty")
    size = whole_number("min_size", min_size)
    if size > n:
        raise InputError(f"min_size={size} is more than the {n} observations; lower it")
    if n_segments is None:
        value = positive_number("penalty", penalty, or_zero=True)
        if value > 1e307:
            raise InputError(f"penalty={value} overflows in the criterion; use at most 1e307")
        return Request(None, value, size)
    count = whole_number("n_segments", n_segments)
    if count * size > n:
        remedy = f"ask for at most {n // size} segments"
        if size > 1:
            remedy += ", or lower min_size"
        raise InputError(
            f"{count} segments with min_size={size} need {count * size} observations, but there "
            f"are {n}; {remedy}"
        )
    return Request(count, 0.0, size)
