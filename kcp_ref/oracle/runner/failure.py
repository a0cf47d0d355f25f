"""A wrong answer, with the code that replays it."""

from dataclasses import dataclass
from textwrap import indent

from kcp_ref.display.grid import plural
from kcp_ref.oracle.problem import Problem
from kcp_ref.oracle.verification.verdict import Verdict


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
    source: str = ""
    """The expression that gives the original, with the names of `kcp_ref.oracle`."""

    @property
    def gap(self) -> float:
        """The verdict's gap."""
        return self.verdict.gap

    @property
    def snippet(self) -> str:
        """Python that replays the failure, given the function ``solver``."""
        single = ", precision='single'" if self.problem.precision == "single" else ""
        return (
            f"from kcp_ref.kernels import {type(self.problem.kernel).__name__}\n"
            "from kcp_ref.oracle import Problem, verify\n"
            f"p = {self.problem!r}\n"
            f"print(verify(p.x, p.kernel, solver(p), **p.arguments{single}))"
        )

    def __repr__(self) -> str:
        return f"<Failure in {self.family}, on {plural(self.problem.n, 'point')}: {self.reason}>"

    def __str__(self) -> str:
        details = [f"  answer:    {self.answer!r:.200}", *str(self.verdict).splitlines()[1:]]
        if not self.repeatable:
            details.append("  A second call went otherwise: the solver keeps state, or is random.")
        snippet = f"# First import your function under the name solver.\n{self.snippet}"
        if len(snippet) > 4000:
            snippet = (
                "The problem is too long to print: see Failure.snippet, or use --json.\n"
                f"It comes from {self.source}."
            )
        size = f"{plural(self.problem.n, 'point')}, from {self.original.n}"
        head = f"{self.family} ({size}): {self.reason}"
        return "\n".join([head, *details, "", indent(snippet, "    ")])
