"""What a solver returns, and whether it is a segmentation that the problem allows."""

import numbers
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import SupportsIndex, TypeAlias

from kcp_ref.search import RiskPath
from kcp_ref.segmentation import Segmentation, Segmented, as_segmentation

Breakpoints: TypeAlias = Iterable[SupportsIndex] | Segmentation | Segmented
"""The change points and then n; or a `Segmentation`, or a `Detection`."""


@dataclass(frozen=True)
class Answer:
    """Breakpoints, with more for the oracle to judge.

    Attributes:
        breakpoints: The change points, then n.
        criterion: Their risk + penalty·D/n; the risk alone for a fixed number of segments.
        path: For D = 1, 2, … as far as the solver went, the best breakpoints or the least risk.
    """

    breakpoints: Breakpoints
    criterion: float | None = None
    path: Sequence[Breakpoints | float] | Mapping[int, Breakpoints | float] | RiskPath | None = None


@dataclass(frozen=True)
class RawAnswer:
    """An answer in Python's own types, none of it checked yet."""

    breakpoints: object
    criterion: object = None
    path: object = None
    """If it is well formed, a dict from D to a list or a number."""


def as_raw_answer(answer: object) -> RawAnswer:
    """Whatever the solver returned."""
    if not isinstance(answer, Answer):
        return RawAnswer(_plain(answer))
    path: object = answer.path
    if isinstance(path, RiskPath):
        path = [path.segmentation(d) for d in range(1, path.max_segments + 1)]
    if isinstance(path, Mapping):
        path = {_without_numpy(d): _plain(entry) for d, entry in path.items()}
    elif isinstance(listed := _plain(path), list):
        path = {d: _plain(entry) for d, entry in enumerate(listed, start=1)}
    return RawAnswer(_plain(answer.breakpoints), _without_numpy(answer.criterion), path)


def is_real(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def segmentation_or_flaw(breakpoints: object, n: int) -> Segmentation | str:
    """The segmentation of ``n`` points that ends its segments there, or why there is none."""
    if not isinstance(breakpoints, list):
        return f"expected a list of integers that ends in n = {n}, but got {breakpoints!r:.60}"
    previous = 0
    for value in breakpoints:
        if type(value) is not int:
            return f"{value!r:.40} is not an integer"
        if value <= previous:
            rule = "breakpoints must increase strictly from above 0"
            return f"{rule}, but {value} follows {previous}"
        previous = value
    if previous != n:
        return f"the last breakpoint must be n = {n}, not {breakpoints[-1:]}"
    return Segmentation.from_breakpoints(breakpoints)


def _plain(value: object) -> object:
    """A list of Python's own numbers, if the value is a sequence or holds a segmentation."""
    if isinstance(value, Segmentation | Segmented):
        return list(as_segmentation(value).breakpoints)
    value = _without_numpy(value)
    if isinstance(value, str | bytes | Set | Mapping) or not isinstance(value, Iterable):
        return value
    return [_without_numpy(item) for item in value]


def _without_numpy(value: object) -> object:
    return value.tolist() if hasattr(value, "tolist") else value
