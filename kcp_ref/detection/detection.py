"""The result of `detect`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import KW_ONLY, InitVar, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Generic

import numpy as np

from kcp_ref.changes.change import Change, changes_as_rows
from kcp_ref.detection.evidence import Evidence, changes_seen
from kcp_ref.display.grid import printable
from kcp_ref.display.labelled_series import LabelledSeries
from kcp_ref.display.segments import count_in_words, segments_as_html, segments_as_text
from kcp_ref.errors import InputError
from kcp_ref.inputs.series import Names, Series
from kcp_ref.inputs.types import Observation, TypeVar
from kcp_ref.kernels.base import SomeKernel, embed
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection import Rule
from kcp_ref.selection.heuristics import Penalty
from kcp_ref.transforms import Dynamics, Transform
from kcp_ref.transforms.base import Background, seen_through

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SomePenalty = TypeVar("SomePenalty", covariant=True, bound=Penalty, default=Penalty)


@dataclass(frozen=True)
class Detection(Generic[SomeKernel, SomePenalty]):
    """What `detect` found. ``detect(x, found.kernel, penalty=found.penalty)`` finds it again.

    Pass back its ``min_size``, ``max_size`` and ``transform`` too, if it has them.
    ``print`` gives tables of its segments and its `changes`, and `plot` a picture.
    """

    segmentation: Segmentation
    risk: float
    """Eq. (2.1)."""
    criterion: float
    """The risk plus the penalty term; the risk alone when ``n_segments`` was given."""
    kernel: SomeKernel
    """With its bandwidth and any scaling of the columns filled in."""
    penalty: SomePenalty
    """None when ``n_segments`` was given."""
    min_size: int = 1
    rule: Rule | None = None
    """The name of the rule that chose the penalty, if one did."""
    notes: tuple[str, ...] = ()
    """Cautions about this result, in words."""
    dropped: tuple[int, ...] = ()
    """The rows that ``missing="drop"`` left out. The risk and the sizes count the others."""
    held_back: int = 0
    """How many more changes the permutation penalty finds with this kernel than ``"auto"`` kept."""
    max_size: int | None = None
    transform: Transform | None = None
    """As it was fitted. The risk and the criterion are those of the transformed series."""
    _: KW_ONLY
    evidence: InitVar[Evidence | None] = None
    """The series. As an InitVar, ``replace`` carries it, and ``==`` and ``asdict`` leave it out."""

    def __post_init__(self, evidence: Evidence | None) -> None:
        object.__setattr__(self, "evidence", evidence)

    @property
    def change_points(self) -> tuple[int, ...]:
        """The index in ``x`` of the first point of each new segment."""
        return self.segmentation.change_points

    @property
    def change_labels(self) -> tuple[Observation, ...] | None:
        """The label of the first row of each new segment, from a pandas index or a table.

        That is the first in time, if the newest row came first. It is None with no labels.
        """
        series = self._evidence.series
        return None if series.labels is None else tuple(map(series.label_after, self.change_points))

    @property
    def changes(self) -> tuple[Change, ...]:
        """For each change point: its label, its strength, an interval, and what changed.

        They are worked out when first asked for.
        """
        if self._changes is None:
            raise InputError("this Detection holds no series, so run detect again for its changes")
        return self._changes

    def plot(self) -> Figure:
        """The series with its segments and its changes. It needs the ``plot`` extra."""
        return figure_of({"": self})

    def __str__(self) -> str:
        series, changes = self._evidence.series, self._changes_as_rows()
        tables = segments_as_text(self.segmentation, series, changes, self.held_back)
        return "\n\n".join([tables, *(f"Note: {printable(note)}" for note in self.notes)])

    def _repr_html_(self) -> str:
        series, changes = self._evidence.series, self._changes_as_rows()
        return segments_as_html(self.segmentation, series, changes, self.held_back, self.notes)

    def __setstate__(self, state: dict[str, Observation]) -> None:
        """Release 4ea7d1c pickled its evidence under other names."""
        if series := state.get("_sheet"):
            state = state | {"evidence": Evidence(series, state.get("changes"))}
        for name in state.keys() - {"_sheet", "_sample", "changes"}:
            object.__setattr__(self, name, state[name])

    @property
    def _evidence(self) -> Evidence:
        """A result that was made by hand, or pickled by release 75ae632, has an empty series."""
        nothing = LabelledSeries(np.empty((self.segmentation.n, 0)))
        return getattr(self, "evidence", None) or Evidence(nothing)

    @cached_property
    def _changes(self) -> tuple[Change, ...] | None:
        series, given, tau = self._evidence.series, self._evidence.changes, self.segmentation
        # ``replace`` may have put another segmentation beside the changes that were given.
        if given is not None and tuple(change.position for change in given) == tau.change_points:
            return given
        if not series.columns:
            return None
        gaps = np.isin(np.arange(tau.n), self.dropped)
        seen = seen_through(self.transform, Series(series.values[~gaps], Names(), gaps))
        _, distances = embed(seen, self.kernel)
        return changes_seen(distances, series, seen, tau, self.penalty, self.min_size)

    def _changes_as_rows(self) -> list[list[str]]:
        has_columns = not isinstance(self.transform, Dynamics)
        return changes_as_rows(self._changes or (), self._evidence.series, has_columns)


def figure_of(results: Mapping[str, Detection]) -> Figure:
    """Several results, one above the other, each under its name."""
    from kcp_ref.plots.data import Picture, stacked_figure

    pictures = []
    for name, found in results.items():
        tau, series = found.segmentation, found._evidence.series
        caution = count_in_words(tau, found.held_back) if found.held_back else ""
        title = ": ".join(filter(None, [name[:40], caution]))
        transform = found.transform
        background = transform.at(np.arange(tau.n)) if isinstance(transform, Background) else None
        pictures.append(Picture(title, series, tau, found._changes or (), background))
    return stacked_figure(pictures)
