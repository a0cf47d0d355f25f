"""What a run of the suite found."""

from dataclasses import dataclass
from textwrap import indent

from kcp_ref.display.grid import as_text
from kcp_ref.oracle.problem import Problem
from kcp_ref.oracle.suite import families
from kcp_ref.oracle.verdicts import Verdict

__all__ = ["Failure", "FamilyResult", "Report"]


@dataclass(frozen=True, repr=False)
class Failure:
    """One wrong answer, on the smallest problem found that shows it."""

    family: str
    problem: Problem
    fault: str
    """A `Verdict.fault`, or ``exception``, ``modified_input`` or ``timeout``."""
    reason: str
    answer: object
    verdict: Verdict
    """On the answer. It holds an optimum even where the solver gave none."""
    original: Problem
    """The problem as the family made it."""
    repeatable: bool = True
    """False if a second call gave another outcome: the solver keeps state, or is random."""

    @property
    def gap(self) -> float:
        """The verdict's gap."""
        return self.verdict.gap

    @property
    def snippet(self) -> str:
        """Python that replays the failure, given the function ``solver``."""
        return (
            f"from kcp_ref.kernels import {type(self.problem.kernel).__name__}\n"
            "from kcp_ref.oracle import Problem, verify\n"
            f"p = {self.problem!r}\n"
            "print(verify(p.x, p.kernel, solver(p), **p.arguments))"
        )

    def __repr__(self) -> str:
        return f"<Failure in {self.family}, on {self.problem.n} points: {self.reason}>"

    def __str__(self) -> str:
        details = [f"  answer:    {self.answer!r:.200}", *str(self.verdict).splitlines()[1:]]
        if not self.repeatable:
            details.append("  A second call went otherwise: the solver keeps state, or is random.")
        snippet = self.snippet
        if len(snippet) > 4000:
            snippet = "The problem is too long to print: see Failure.snippet, or use --json."
        size = f"{self.problem.n} points, from {self.original.n}"
        head = f"{self.family} ({size}): {self.reason}"
        return "\n".join([head, *details, "", indent(snippet, "    ")])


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

    @property
    def failures(self) -> tuple[Failure, ...]:
        """The shrunk failures of the families that were not accepted."""
        return tuple(f for family in self.families if not family.accepted for f in family.failures)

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
        statuses = {family.status for family in self.families}
        return any(family.passed for family in self.families) and not statuses & {
            "FAILED",
            "not run",
        }

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"<Report: {self._summary()}>"

    def __str__(self) -> str:
        hunts = families()
        table = [["family", "right", "wrong", "skipped", "status"]]
        for f in self.families:
            note = f"  {hunts[f.name]}" if f.failed else ""
            wrong = f"{f.failed}+" if f.failed and f.not_run else str(f.failed)
            table.append([f.name, str(f.passed), wrong, str(f.skipped), f.status + note])
        return "\n\n".join([*map(str, self.failures), as_text(table, left=(0, 4)), self._summary()])

    def _summary(self) -> str:
        if not self.judged:
            return f"FAILED: nothing was judged; the solver skipped {self.skipped} problems"
        failed = ", ".join(f.name for f in self.families if f.status == "FAILED")
        outcome = "PASSED" if self.passed else f"FAILED ({failed or 'no answer was right'})"
        return f"{outcome}: {self.judged} answers judged, {self.skipped} skipped, seed {self.seed}"
