"""Notes on what a rule has left out, and on where its assumptions fail."""

from collections.abc import Sequence

from kcp_ref.display.grid import plural
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Flags
from kcp_ref.inputs.wording import first_few
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection.auto.jumps import BLATANT
from kcp_ref.selection.auto.rule import Choice

NOISELESS = (
    "The series is a few constant runs, with no noise to test against, so every change of value "
    "counts."
)

DEPENDENT = (
    "The data look dependent or trending (autocorrelated within segments), which the theory does "
    "not cover. Change points may mark a drift, not an abrupt change."
)


def on_held_back(count: int) -> str:
    """What step 3 of the ``"auto"`` rule did, and how to undo it."""
    return (
        "The data look dependent or trending (autocorrelated), and such noise can pass for "
        f"changes. So the penalty was raised, which held back {plural(count, 'change')} that would "
        "count on independent noise. To take the noise as independent, pass penalty='permutation' "
        "(--penalty permutation)."
    )


def on_forced_cuts(count: int) -> str:
    """How many more cuts there are than the same penalty gives with no cap."""
    return (
        f"max_size adds {plural(count, 'cut')} to those that the penalty alone would make. A cut "
        "with a strength under 1 is no evidence of a change."
    )


def on_jumps(series: Series, choice: Choice, tau: Segmentation) -> list[str]:
    """Those that stand out, and are not changes of τ."""
    notes, jumps, last = [], choice.jumps, tau.n - 1
    # On independent noise, the permutation test has judged the lesser ones already.
    times = BLATANT if choice.is_independent else 1
    rows = [series.rows[at] for at in jumps.apart_from(tau.change_points, times) if at != last]
    if rows:
        where = f"{'row' if len(rows) == 1 else 'rows'} {first_few(rows)}"
        notes.append(
            f"An unusually large jump stands out at {where}, but was not selected as a change "
            "point. Such a jump may be an outlier, or a step that is small beside a drift. If it "
            "is a burst of a few rows, the linear kernel may find it: kernel='linear' (--kernel "
            "linear)."
        )
    if jumps.last_is_far and last not in tau.change_points:
        notes.append(
            f"The last value, at row {series.rows[last]}, jumps far from the one before. One row "
            "cannot tell a change from an outlier."
        )
    return notes


def on_muted_columns(names: Sequence[str], kept: Flags) -> str:
    """Which columns the default's kernel sees."""
    listed = ", ".join(repr(name) for name, is_kept in zip(names, kept, strict=True) if is_kept)
    return (
        f"The changes show best in {listed} alone, so the search ignored "
        f"{plural(int((~kept).sum()), 'other column')}."
    )
