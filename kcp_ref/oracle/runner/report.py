"""What a run of the suite found."""

from collections import Counter
from dataclasses import dataclass, field
from functools import reduce
from operator import or_
from statistics import fmean

from kcp_ref.display.grid import as_text, plural, printable
from kcp_ref.oracle.problem import Precision
from kcp_ref.oracle.runner.coverage import Coverage
from kcp_ref.oracle.runner.failure import Failure
from kcp_ref.oracle.suite.catalogue import every_family

_MANY_ANSWERS = 200
_SKIPS_FOR_AN_ANSWER = 4
"""A solver with only one of the two modes skips up to three problems for each that it answers."""

_SHOWN_REASONS = 8


@dataclass(frozen=True)
class FamilyResult:
    """The counts for one family, and a few of its failures, shrunk."""

    name: str
    passed: int
    failed: int
    skipped: int
    not_run: int
    """Problems left once the family had failed often enough to tell."""
    failures: tuple[Failure, ...]
    accepted: bool = False
    coverage: Coverage = field(default_factory=Coverage, repr=False)
    skip_reasons: tuple[tuple[str, int], ...] = field(default=(), repr=False)
    """Why problems were skipped, and how many for each reason."""
    gaps: tuple[float, ...] = field(default=(), repr=False)
    """Each allowed answer's gap, as a share of the least criterion; 0 if it is within rounding."""
    declined: Coverage = field(default_factory=Coverage, repr=False)
    """What the skipped problems had."""

    @property
    def status(self) -> str:
        """``ok``, ``FAILED``, ``accepted``, ``skipped`` or ``not run``."""
        if self.failed:
            return "accepted" if self.accepted else "FAILED"
        return "not run" if self.not_run else "ok" if self.passed else "skipped"


@dataclass(frozen=True, repr=False)
class Report:
    """The result of `check`. It is true or false as ``passed`` is; ``print`` gives it all."""

    families: tuple[FamilyResult, ...]
    seed: int
    max_gap: float | None = None
    precision: Precision = "double"

    @property
    def failures(self) -> tuple[Failure, ...]:
        """The shrunk failures of the families that were not accepted; a repeated exception once."""
        once: dict[int, Failure] = {}
        for family in self.families:
            for failure in () if family.accepted else family.failures:
                once.setdefault(id(failure.verdict), failure)
        return tuple(once.values())

    @property
    def coverage(self) -> Coverage:
        """The sizes, columns, kernels and modes of the problems that were judged."""
        return reduce(or_, (family.coverage for family in self.families), Coverage())

    @property
    def skip_reasons(self) -> dict[str, int]:
        """Why problems were skipped, from the commonest reason down."""
        counts = (Counter(dict(family.skip_reasons)) for family in self.families)
        return dict(sum(counts, Counter[str]()).most_common())

    @property
    def cautions(self) -> tuple[str, ...]:
        """What the solver's skips left unjudged, if that is much. Asking for little is no cause."""
        is_few = self.judged < min(_MANY_ANSWERS, self.skipped / _SKIPS_FOR_AN_ANSWER)
        few = [f"only {plural(self.judged, 'answer')}"] if is_few else []
        declined = reduce(or_, (family.declined for family in self.families), Coverage())
        return (*few, *self.coverage.omissions(declined))

    @property
    def judged(self) -> int:
        """How many answers were judged."""
        return sum(family.passed + family.failed for family in self.families)

    @property
    def skipped(self) -> int:
        """How many problems the solver declined."""
        return sum(family.skipped for family in self.families)

    @property
    def passed(self) -> bool:
        """Whether some answer was right, and no family failed or went unrun unless accepted."""
        fell_short = any(family.status in ("FAILED", "not run") for family in self.families)
        return any(family.passed for family in self.families) and not fell_short

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"<Report: {self._summary()}>"

    def __str__(self) -> str:
        return "\n\n".join([*map(self._described, self.failures), self._table(), self._footer()])

    def _described(self, failure: Failure) -> str:
        alike = [f for f in self.families if any(g.verdict is failure.verdict for g in f.failures)]
        others = [family.name for family in alike if family.name != failure.family]
        return f"{failure}\n\n  The same in: {', '.join(others)}" if others else str(failure)

    def _table(self) -> str:
        descriptions = every_family()
        gap_names = [] if self.max_gap is None else ["optimal", "mean gap", "largest"]
        rows = [["family", "right", "wrong", "skipped", *gap_names, "status"]]
        for f in self.families:
            wrong = f"{f.failed}+" if f.failed and f.not_run else str(f.failed)
            gaps = [] if self.max_gap is None else _gap_cells(f.gaps)
            status = f"{f.status}  {descriptions.get(f.name, '')}" if f.failed else f.status
            rows.append([f.name, str(f.passed), wrong, str(f.skipped), *gaps, status])
        return as_text(rows, left=(0, len(rows[0]) - 1))

    def _footer(self) -> str:
        lines = [f"Judged:  {self.coverage}"] if self.judged else []
        reasons = list(self.skip_reasons.items())
        lines += [
            f"Skipped: {count}, {printable(why):.100}" for why, count in reasons[:_SHOWN_REASONS]
        ]
        if rest := sum(count for _, count in reasons[_SHOWN_REASONS:]):
            lines.append(f"Skipped: {rest}, for other reasons")
        return "\n".join([*lines, self._summary()])

    def _summary(self) -> str:
        if not self.judged:
            return f"FAILED: nothing was judged; {plural(self.skipped, 'problem')} skipped"
        failed = ", ".join(f.name for f in self.families if f.status == "FAILED")
        outcome = "PASSED" if self.passed else f"FAILED ({failed or 'no answer was right'})"
        judged = plural(self.judged, "answer")
        summary = f"{outcome}: {judged} judged, {self.skipped} skipped, seed {self.seed}"
        if self.precision == "single":
            summary += ", in single precision"
        if self.max_gap is not None:
            summary += f", with gaps of up to {self.max_gap:g} allowed"
        if self.passed and self.cautions:
            summary += f". But too little was judged: {'; '.join(self.cautions)}"
        return summary


def _gap_cells(gaps: tuple[float, ...]) -> list[str]:
    if not gaps:
        return ["-", "-", "-"]
    return [f"{gaps.count(0) / len(gaps):.0%}", f"{fmean(gaps):.2g}", f"{max(gaps):.2g}"]
