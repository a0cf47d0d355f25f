"""What a run really judged."""

from __future__ import annotations

from dataclasses import dataclass

from kcp_ref.oracle.problem import Problem, column_count

_LONG = 1000


@dataclass(frozen=True)
class Coverage:
    """The values that each axis took among the problems whose answers were judged."""

    sizes: frozenset[int] = frozenset()
    columns: frozenset[int] = frozenset()
    min_sizes: frozenset[int] = frozenset()
    counts: frozenset[int] = frozenset()
    """The numbers of segments that were asked for."""
    kernels: frozenset[str] = frozenset()
    modes: frozenset[str] = frozenset()
    """``penalised``, ``fixed D``, or both."""

    def with_problem(self, problem: Problem) -> Coverage:
        """This, and one more problem."""
        return self | Coverage(
            sizes=frozenset([problem.n]),
            columns=frozenset([column_count(problem)]) - {0},
            min_sizes=frozenset([problem.min_size]),
            counts=frozenset([] if problem.n_segments is None else [problem.n_segments]),
            kernels=frozenset([problem.kernel.name]),
            modes=frozenset(["penalised" if problem.n_segments is None else "fixed D"]),
        )

    def __or__(self, other: Coverage) -> Coverage:
        return Coverage(**{name: mine | getattr(other, name) for name, mine in vars(self).items()})

    def omissions(self, declined: Coverage | None = None) -> list[str]:
        """What a solver's users are likely to meet, and no judged problem had.

        Given the problems that the solver ``declined``, only what one of those had counts.
        """
        posed, omitted = self if declined is None else self | declined, []
        if max(self.sizes, default=0) < _LONG and (
            not declined or max(posed.sizes, default=0) >= _LONG
        ):
            omitted.append(f"no series of more than {max(self.sizes, default=0)} points")
        if self.columns == {1} and (not declined or posed.columns != {1}):
            omitted.append("only one column")
        if len(self.min_sizes) == 1 and (not declined or len(posed.min_sizes) > 1):
            omitted.append(f"only min_size {min(self.min_sizes)}")
        return omitted

    def __str__(self) -> str:
        spans = {
            "n": self.sizes,
            "columns": self.columns,
            "min_size": self.min_sizes,
            "D": self.counts,
        }
        ranges = [f"{name} {_span(values)}" for name, values in spans.items() if values]
        modes, kernels = " and ".join(sorted(self.modes)), ", ".join(sorted(self.kernels))
        return f"{'; '.join(ranges)}; {modes}; {kernels}"

    def __repr__(self) -> str:
        return f"<Coverage: {self}>"


def _span(values: frozenset[int]) -> str:
    return f"{min(values):,}" if len(values) == 1 else f"{min(values):,} to {max(values):,}"
