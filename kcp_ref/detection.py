"""`detect`: from a series to its change points."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from kcp_ref._checks import missing_option, whole_number
from kcp_ref._data import Series, as_series, missing_rows
from kcp_ref.errors import InputError, KCPError
from kcp_ref.kernels import Delta, Kernel, Precomputed
from kcp_ref.kernels._base import embed
from kcp_ref.kernels._sample import Sample
from kcp_ref.search._fast import refuse_underflow, solve
from kcp_ref.search._path import path_of
from kcp_ref.search._request import Progress, Request, check_request, refuse_both
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection import SlopePenalty, dimension_jump, select, slope_heuristic
from kcp_ref.selection._auto import choose, is_noiseless
from kcp_ref.selection._kernel import default_kernel
from kcp_ref.selection._noise import Steps

__all__ = ["Detection", "detect"]

_RULES = ("auto", "dimension_jump", "largest_jump", "slope")


@dataclass(frozen=True)
class Detection:
    """What `detect` found. ``detect(x, found.kernel, penalty=found.penalty)`` finds it again."""

    segmentation: Segmentation
    risk: float
    """Eq. (2.1)."""
    criterion: float
    """The risk plus the penalty term; the risk alone when ``n_segments`` was given."""
    kernel: Kernel
    """With its bandwidth and any scaling of the columns filled in."""
    penalty: float | SlopePenalty | None
    """None when ``n_segments`` was given."""
    min_size: int = 1
    rule: str | None = None
    """The name of the rule that chose the penalty, if one did."""
    notes: tuple[str, ...] = ()
    """Cautions about this result, in words."""
    dropped: tuple[int, ...] = ()
    """The rows that ``missing="drop"`` left out. The risk and ``min_size`` count the others."""

    @property
    def change_points(self) -> tuple[int, ...]:
        """The index in ``x`` of the first point of each new segment."""
        return self.segmentation.change_points


def detect(
    x: Any,
    kernel: Kernel | None = None,
    *,
    n_segments: int | None = None,
    penalty: float | str | SlopePenalty | None = None,
    min_size: int = 1,
    missing: Literal["error", "drop"] = "error",
    max_segments: int | None = None,
    progress: Progress | None = None,
) -> Detection:
    """The exact minimiser of Eq. (2.2), or of Eq. (3.6) when ``n_segments`` is given.

    Args:
        x: The series: numbers, rows of numbers, categories, strings or other objects.
        kernel: Used on the data as they are. By default, `kernels.Delta` for categories, and for
            numbers `kernels.Gaussian` with each column in units of its own spread.
        n_segments: The number of segments, which is one more than the number of changes.
        penalty: C·M² of Eq. (2.3), so that the criterion is risk + penalty·D/n. Or the name of a
            rule that chooses it: ``"auto"`` (the default), ``"dimension_jump"`` (the threshold
            form), ``"largest_jump"`` (the other form) or ``"slope"``.
        min_size: The fewest points in a segment.
        missing: ``"drop"`` leaves out the rows with a missing value. Positions still refer to the
            rows of ``x``.
        max_segments: Dmax for the jump and slope rules; by default min(100, n / (2·min_size)).
        progress: Called with the work done and the work in all, once over for each search.

    Among tied optima, the one with the longest last segment is returned: see `kcp_ref.search`.

    >>> detect([0.1, -0.2, 0.0, 0.2, -0.1] * 4 + [3.1, 2.8, 3.0, 3.2, 2.9] * 4).change_points
    (20,)
    >>> detect(["rain"] * 5 + ["sun"] * 7, n_segments=2).segmentation
    Segmentation([0, 5, 12])
    """
    refuse_both(n_segments, penalty)
    penalty = "auto" if penalty is None and n_segments is None else penalty
    rule = penalty if isinstance(penalty, str) else None
    if rule is not None and rule not in _RULES:
        raise InputError(f"penalty={rule!r} names no rule; give a number or one of {_RULES}")
    if max_segments is not None and rule in (None, "auto"):
        raise InputError(f"max_segments applies only to the rules {_RULES[1:]}; leave it out")
    missing_option(missing)
    if kernel is None and str(getattr(x, "dtype", "")) == "category":
        kernel = Delta()
    series = as_series(x)
    gaps = missing_rows(series) if missing == "drop" else None
    if gaps is not None and gaps.any():
        series = _without(series, gaps, kernel)

    by_rule = isinstance(penalty, str | SlopePenalty)
    request = check_request(len(series), n_segments, 0 if by_rule else penalty, min_size)
    try:
        kernel, sample = embed(series, default_kernel(series) if kernel is None else kernel)
    except KCPError as error:
        if gaps is None or not gaps.any():
            raise
        raise type(error)(f"{error} (x here is the series without the dropped rows)") from None
    if isinstance(penalty, str | SlopePenalty):
        found = _by_rule(kernel, sample, penalty, request.min_size, max_segments, progress)
    else:
        found = _solved(kernel, sample, request, progress)
    found = replace(found, rule=rule, notes=sample.notes + found.notes)
    return _in_original_rows(found, gaps) if gaps is not None and gaps.any() else found


def _solved(
    kernel: Kernel, sample: Sample, request: Request, progress: Progress | None
) -> Detection:
    return _result(kernel, request, *solve(sample, request, progress))


def _result(kernel: Kernel, request: Request, tau: Segmentation, cost: float) -> Detection:
    penalty = request.penalty if request.n_segments is None else None
    criterion = (cost + request.penalty_of(tau)) / tau.n
    return Detection(tau, cost / tau.n, criterion, kernel, penalty, request.min_size)


def _by_rule(
    kernel: Kernel,
    sample: Sample,
    rule: str | SlopePenalty,
    min_size: int,
    max_segments: int | None,
    progress: Progress | None,
) -> Detection:
    n, steps, notes = sample.n, Steps(sample), []
    if not steps.squares.any():
        refuse_underflow(sample, Segmentation([0, n]), 0.0)
    if rule == "auto" or (isinstance(rule, str) and not steps.squares.any()):
        choice = choose(sample, steps, min_size, progress)
        request = Request(None, choice.penalty, min_size)
        found = _result(kernel, request, choice.segmentation, choice.cost)
        if steps.squares.any() and is_noiseless(steps, min_size):
            notes.append("The series has no noise, so every change of value counts.")
    else:
        if isinstance(rule, SlopePenalty):
            max_segments = rule.max_segments
        elif max_segments is None:
            max_segments = min(100, max(5, n // (2 * min_size)))
        most = min(whole_number("max_segments", max_segments), n // min_size)
        found = _from_path(kernel, sample, rule, min_size, most, progress)
        if found.segmentation.n_segments > 0.35 * most:
            notes.append(
                f"The rule assumes far fewer segments than max_segments ({most}), and found "
                f"{found.segmentation.n_segments}. Raise max_segments, or use the 'auto' penalty."
            )
    rho = steps.lag_one(found.segmentation, found.risk * n)
    if rho > max(0.15, 2 / math.sqrt(n)):
        notes.append(
            f"The data look dependent or trending (lag-1 correlation {rho:.2f} within segments), "
            "which the theory does not cover. Change points may mark a drift, not an abrupt change."
        )
    return replace(found, notes=tuple(notes))


def _from_path(
    kernel: Kernel,
    sample: Sample,
    rule: str | SlopePenalty,
    min_size: int,
    max_segments: int,
    progress: Progress | None,
) -> Detection:
    path = path_of(kernel, sample, max_segments, min_size, progress)
    if rule in ("dimension_jump", "largest_jump"):
        penalty = dimension_jump(path, "threshold" if rule == "dimension_jump" else "largest_drop")
        # Searching again, over every D, makes the result the one that this penalty gives.
        return _solved(kernel, sample, Request(None, penalty, min_size), progress)
    slope = rule if isinstance(rule, SlopePenalty) else slope_heuristic(path)
    d = select(path, slope)
    criterion = path.risk(d) + slope.value(path.n, d)
    return Detection(path.segmentation(d), path.risk(d), criterion, kernel, slope, min_size)


def _without(series: Series, gaps: Any, kernel: Kernel | None) -> Series:
    if isinstance(kernel, Precomputed):
        raise InputError("missing='drop' cannot mend a Gram matrix; remove its rows and columns")
    if gaps.all():
        raise InputError("every row has a missing value, so no data remain; leave out that column")
    if isinstance(series, np.ndarray):
        return np.asarray(series[~gaps])
    return [item for item, gap in zip(series, gaps, strict=True) if not gap]


def _in_original_rows(found: Detection, gaps: Any) -> Detection:
    """Each new segment starts at its first kept row, so a dropped row joins the segment before."""
    starts = np.flatnonzero(~gaps)[list(found.change_points)]
    return replace(
        found,
        segmentation=Segmentation.from_change_points(starts, len(gaps)),
        dropped=tuple(np.flatnonzero(gaps).tolist()),
    )
