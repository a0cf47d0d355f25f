"""How strictly an answer is judged."""

from dataclasses import dataclass

from kcp_ref.oracle.verification.verdict import Verdict


@dataclass(frozen=True)
class Standard:
    literal: bool = False
    """Whether to allow the rounding of Eq. (2.1) as printed: see `Reference.rounding`."""
    strict: bool = False
    """Whether, in exact arithmetic, only a gap of zero passes."""
    max_gap: float = 0.0
    """The gap that an approximate solver is allowed, as a share of the least criterion."""

    def passes(self, verdict: Verdict) -> bool:
        allowed = self.max_gap * verdict.optimal_criterion
        return verdict.optimal or (verdict.fault == "not_optimal" and verdict.gap <= allowed)
