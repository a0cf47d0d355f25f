"""Transforms by name; and ``"auto"``, which takes off what the default's note would name."""

from dataclasses import asdict, dataclass, replace
from typing import Literal, TypeAlias, get_args

import numpy as np

from kcp_ref.errors import InputError, InputTypeError
from kcp_ref.inputs.columns import are_like_columns
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Json
from kcp_ref.search.request import Sizes
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection.auto.permutation import LEVEL
from kcp_ref.selection.selector import Selector
from kcp_ref.transforms.base import Background, Transform, numbers_for, seen_through
from kcp_ref.transforms.dynamics import Dynamics
from kcp_ref.transforms.harmonics import without_cycles
from kcp_ref.transforms.periods import FEWEST_ROWS, periods_of
from kcp_ref.transforms.regression import in_units, steps_alone
from kcp_ref.transforms.season import Deseason, NoCycleError, cycles_in_words
from kcp_ref.transforms.trend import Detrend, are_sloping, line_beside

TransformName: TypeAlias = Literal["deseason", "detrend", "dynamics", "auto"]
TransformLike: TypeAlias = Transform | TransformName
"""A `Transform`, or the name of one."""

_OVERLAP = (
    "This is a search on the shapes of short windows. They overlap, so the theory does not cover "
    "it: no false-alarm rate is promised, and the intervals are only a guide."
)


@dataclass(frozen=True)
class Auto:
    """``"auto"``, with the periods if they are known."""

    period: tuple[float, ...] | None = None

    def fit(self, series: Series) -> Background | None:
        periods = self.period or periods_of(series)
        season = Deseason(periods).fit(series) if periods else None
        rest = seen_through(season, series)
        if len(rest) < FEWEST_ROWS or not _has_trend(rest):
            return season
        trend = Detrend().fit(rest)
        return trend if season is None else replace(season, trend=trend)


def _has_trend(series: Series) -> bool:
    """A gentle slope is much like a staircase. Where steps fit as well, the default decides."""
    values, t = in_units(series.matrix)[0], series.rows
    found = line_beside(None, values, t)
    sloping = np.flatnonzero(are_sloping(found)).tolist()
    if not sloping or any(found.bic(c) < steps_alone(values[:, [c]]).bic(0) for c in sloping):
        return bool(sloping)
    default = Selector(series, None, "auto", LEVEL, Sizes(1, len(series)), None)
    default.penalty(None)
    return bool(are_sloping(line_beside(default.cuts_and_jumps(), values, t)).any())


def transform_asked_for(transform: object) -> Transform | Auto | None:
    """The transform that an argument of `kcp_ref.detect` names."""
    if transform is None or isinstance(transform, Transform | Auto):
        return transform
    names = get_args(TransformName)
    if not isinstance(transform, str):
        raise InputTypeError(
            f"transform must be one of {names}, or one of kcp_ref.transforms; got {transform!r}"
        )
    if transform not in names:
        raise InputError(f"transform={transform!r} names no transform; give one of {names}")
    every: list[Transform | Auto] = [Deseason(), Detrend(), Dynamics(), Auto()]
    return every[names.index(transform)]


def fitted(asked: Transform | Auto | None, series: Series) -> tuple[Transform | None, list[str]]:
    """The transform with nothing left open, or None if there is nothing to take off; and notes."""
    if asked is None:
        return None, []
    try:
        transform = asked.fit(numbers_for(getattr(asked, "name", "auto"), series))
    except NoCycleError as error:
        return None, [f"The data were left as they are: {error}."]
    if transform is None:
        return None, ["No cycle and no trend stands out, so the data were left as they are."]
    if isinstance(transform, Background):
        order = ", counting from the newest row" if series.names.newest_first else ""
        return transform, [f"The search was on the data less {transform.in_words()}{order}."]
    return transform, [_OVERLAP] if isinstance(transform, Dynamics) else []


def on_backgrounds(series: Series, tau: Segmentation) -> list[str]:
    """A note that names any cycle or trend beside these segments, and what deals with it."""
    if len(series) < FEWEST_ROWS or are_like_columns(series.matrix):
        return []
    periods = periods_of(series, tau)
    values = without_cycles(in_units(series.matrix)[0], series.rows, periods)
    found = {"deseason": cycles_in_words(periods)} if periods else {}
    if are_sloping(line_beside(None if periods else tau, values, series.rows)).any():
        found["detrend"] = "a trend"
    if not found:
        return []
    name, pronoun = (next(iter(found)), "it") if len(found) == 1 else ("auto", "both")
    return [
        f"The data have {', and '.join(found.values())}, which can hide changes or pass for them. "
        f"To take {pronoun} off, pass transform={name!r} (--transform {name})."
    ]


def to_dict(transform: Transform) -> Json:
    """A transform's name and its parameters, as JSON has them."""
    parameters = asdict(transform) if isinstance(transform, Deseason | Detrend) else {}
    return {"name": transform.name, **parameters}
