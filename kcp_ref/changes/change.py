"""One record for each change point."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kcp_ref.changes.columns import what_changed
from kcp_ref.changes.interval import interval_of
from kcp_ref.display.labelled_series import LabelledSeries
from kcp_ref.display.segments import WHAT_CHANGED
from kcp_ref.engine.costs import gains_of_changes
from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.inputs.types import Indices, Numbers
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection.auto.permutation import LEVEL, calibrated
from kcp_ref.selection.heuristics import Penalty, SlopePenalty

__all__ = ["Change"]

_NAMED_COLUMNS = 4


@dataclass(frozen=True)
class Change:
    """One change point, and the evidence for it."""

    position: int
    """The index of the first row of the new segment."""
    label: object
    """The label of the first row in time after the change, or None if the series has no labels."""
    strength: float
    """What n times the risk loses without this change, over the penalty. It is not a p-value.

    At 1 the change only just pays for itself. Where the number of segments was given, the penalty
    is the one that independent noise would call for.
    """
    interval: tuple[int, int]
    """The first and the last position of a 95% interval, given that there is one change here."""
    columns: dict[str, str]
    """Each column that changed, with "level", "spread", "level and spread", "shape", "correlation"
    or, for categories, "frequencies". It is empty if they changed only when taken together."""


def changes_of(
    distances: KernelDistances,
    series: LabelledSeries,
    values: Numbers,
    rows: Indices,
    tau: Segmentation,
    penalty: Penalty,
    min_size: int,
) -> tuple[Change, ...]:
    """The changes of τ, which counts every row. The distances and values are the ``rows``' own."""
    if tau.n_segments == 1:
        return ()
    tau = Segmentation(np.searchsorted(rows, tau.boundaries).tolist())
    price, names = _price(distances, tau, penalty, min_size), _told_apart(series.columns)
    changes = []
    for i, gain in enumerate(gains_of_changes(distances, tau)):
        start, cut, stop = tau.boundaries[i : i + 3]
        first, last = interval_of(distances, start, cut, stop)
        kinds = what_changed(values[start:cut], values[cut:stop])
        position = int(rows[cut])
        changes.append(
            Change(
                position=position,
                label=series.label_after(position),
                strength=_strength(gain, price),
                # The change may lie anywhere among the dropped rows before a kept one.
                interval=(int(rows[first - 1]) + 1, int(rows[last])),
                columns={names[c]: kind for c, kind in kinds.items()},
            )
        )
    return tuple(changes)


def _told_apart(names: Sequence[str]) -> list[str]:
    """Columns that share a name are told apart by their number among the signals."""
    counts = Counter(names)
    return [
        f"{name} ({number})" if counts[name] > 1 else name
        for number, name in enumerate(names, start=1)
    ]


def _strength(gain: float, price: float) -> float:
    if price > 0:
        return gain / price
    return math.inf if gain > 0 else 0.0


def _price(distances: KernelDistances, tau: Segmentation, penalty: Penalty, size: int) -> float:
    """What one segment fewer would save, in n times the criterion."""
    if isinstance(penalty, SlopePenalty):
        n, d = tau.n, tau.n_segments
        return n * (penalty.value(n, d) - penalty.value(n, d - 1))
    return calibrated(distances, tau, LEVEL, size) if penalty is None else penalty


def changes_as_rows(
    changes: Sequence[Change], series: LabelledSeries, says_what_changed: bool
) -> list[list[str]]:
    """A table of the changes, with its header; or no rows, if there is no change."""
    if not changes:
        return []
    changes = series.in_time(changes)
    columns = [
        ["change", *(str(change.position) for change in changes)],
        ["strength", *(f"{change.strength:.3g}" for change in changes)],
        ["95% interval", *(" to ".join(map(str, dict.fromkeys(c.interval))) for c in changes)],
    ]
    if series.has_labels:
        rows = (series.first_after(change.position) for change in changes)
        columns.insert(1, ["from", *series.label_texts(rows)])
    if series.columns and says_what_changed:
        columns.append([WHAT_CHANGED, *(_in_words(change, series) for change in changes)])
    return [list(row) for row in zip(*columns, strict=True)]


def _in_words(change: Change, series: LabelledSeries) -> str:
    if len(series.columns) == 1:
        return "".join(change.columns.values())
    by_kind: dict[str, list[str]] = {}
    for name, kind in change.columns.items():
        by_kind.setdefault(kind, []).append(name)
    parts = []
    for kind, names in by_kind.items():
        if len(names) > 2 * _NAMED_COLUMNS:
            names[_NAMED_COLUMNS:] = [f"and {len(names) - _NAMED_COLUMNS} more"]
        parts.append(f"{kind} of {', '.join(names)}")
    return "; ".join(parts) or "no column alone"
