"""What a result keeps of its input, so that it can be printed, plotted and explained."""

from contextlib import suppress
from dataclasses import dataclass

from kcp_ref.changes.change import Change, changes_of
from kcp_ref.display.labelled_series import Content, LabelledSeries
from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.errors import KCPError
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.values import is_number, is_numeric_array
from kcp_ref.kernels import Custom, Delta, Kernel, Precomputed, Spectrum
from kcp_ref.kernels.base import VectorKernel
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection.heuristics import Penalty


@dataclass(frozen=True, eq=False)
class Evidence:
    series: LabelledSeries
    changes: tuple[Change, ...] | None = None
    """Given where the series was not kept whole, so that they cannot be worked out later."""


def what_to_keep(series: Series, kernel: Kernel) -> Content:
    """A Gram matrix is too large to keep, and a custom kernel's objects may have no short form."""
    if isinstance(kernel, Delta | Spectrum):
        return "words"
    if isinstance(kernel, Custom):
        with suppress(KCPError):
            if all(is_number(item) or is_numeric_array(item) for item in series):
                return "numbers" if series.matrix.size else "nothing"
        return "nothing"
    return "nothing" if isinstance(kernel, Precomputed) else "numbers"


def is_kept_whole(series: Series, kernel: Kernel) -> bool:
    """Whether what is kept gives the same distances again. As words, 1 and "1" would be one."""
    if isinstance(kernel, Delta | Spectrum):
        return all(isinstance(item, str) for item in series)
    return isinstance(kernel, VectorKernel)


def changes_seen(
    distances: KernelDistances,
    labelled: LabelledSeries,
    seen: Series,
    tau: Segmentation,
    penalty: Penalty,
    min_size: int,
) -> tuple[Change, ...]:
    """The changes of τ. What changed is told from what the search saw, if it has the columns."""
    values = labelled.values[seen.rows]
    if labelled.is_numeric and labelled.columns:
        is_alike = seen.matrix.shape == values.shape
        values = seen.matrix if is_alike else values[:, :0]
    return changes_of(distances, labelled, values, seen.rows, tau, penalty, min_size)
