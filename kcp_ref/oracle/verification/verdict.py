"""What the oracle says of one answer."""

from dataclasses import dataclass

from kcp_ref.segmentation import Segmentation


@dataclass(frozen=True)
class Verdict:
    """Whether a candidate is optimal. It is true or false as ``optimal`` is; ``print`` explains."""

    optimal: bool
    gap: float
    """The candidate's criterion less the least one; infinity if the candidate is not allowed."""
    optimum: Segmentation
    optimal_criterion: float
    candidate_criterion: float | None
    """None if the candidate is not a segmentation."""
    tolerance: float
    """The largest gap that is put down to rounding in a right solver."""
    fault: str | None
    """None; ``not_a_segmentation``, ``wrong_count``, ``segment_too_short``, ``segment_too_long``,
    ``not_optimal``, ``wrong_criterion`` or ``wrong_path``; or ``undecided``, which is no fault of
    the candidate."""
    reason: str
    exact: bool = False
    """Whether the gap comes from exact arithmetic."""
    hints: tuple[str, ...] = ()
    """Common mix-ups under which the candidate would be optimal."""

    def __bool__(self) -> bool:
        return self.optimal

    def __str__(self) -> str:
        optimum = list(self.optimum.breakpoints)
        shown = str(optimum) if len(optimum) <= 40 else f"{str(optimum[:40])[:-1]}, ...]"
        how = " (exact)" if self.exact else ""
        lines = [
            self.reason,
            f"  criterion: {self.candidate_criterion!r}, the least is {self.optimal_criterion!r}",
            f"  gap:       {self.gap:.6g}{how}, tolerance {self.tolerance:.3g}",
            f"  optimum:   {shown}",
        ]
        return "\n".join(lines + [f"  hint:      {hint}" for hint in self.hints])
