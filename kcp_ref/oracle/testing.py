"""The suite from the user's own tests. pytest and Hypothesis are imported only when these run."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from kcp_ref.inputs.arguments import optional_module, whole_number
from kcp_ref.oracle import suite
from kcp_ref.oracle.checking import OWN, accepted_faults, check, own_problems
from kcp_ref.oracle.making import COMMON, Maker, penalised
from kcp_ref.oracle.problem import Problem, Solver
from kcp_ref.oracle.report import Report

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy

__all__ = ["problem_strategy", "pytest_suite"]


class ExpectedFailureError(AssertionError):
    """A family failed as it was expected to. No other exception counts as that."""


def pytest_suite(
    solver: Solver,
    *,
    expected_failures: Mapping[str, str] | None = None,
    seed: int = 0,
    kernels: Sequence[str] | None = None,
    size: suite.Size = "default",
    max_gap: float | None = None,
    families: Sequence[str] | None = None,
    problems: Iterable[Problem] = (),
) -> Callable[[str], None]:
    """A pytest test with one case for each family. Assign it to a name that starts with ``test``.

    ``expected_failures`` maps a family to the reason why it fails. If it then passes, its test
    fails, so that the list stays true. With a key such as ``"offsets:not_optimal"``, any other kind
    of fault there fails the test too. The other arguments are those of `check`.
    """
    pytest, expected = optional_module("pytest", "test"), dict(expected_failures or {})
    own = own_problems(problems)
    names = list(suite.families(size=size))
    if families is not None:
        names = suite.chosen("family", families, suite.every_family()) if families else []
    if own:
        names.append(OWN)
    accepted_faults(list(expected), [*suite.every_family(), *names])

    @cache
    def run(family: str) -> Report:
        return check(
            solver,
            seed=seed,
            families=[family],
            kernels=kernels,
            accept=[key for key in expected if key.partition(":")[0] == family],
            max_gap=max_gap,
            problems=own if family == OWN else (),
        )

    def test(family: str) -> None:
        report = run(family)
        if not report.judged:
            if not any(run(other).judged for other in names):
                pytest.fail("nothing was judged: the solver skipped every problem", pytrace=False)
            pytest.skip("the solver offers nothing in this family")
        if report.families[0].status == "accepted":
            raise ExpectedFailureError("\n\n".join(map(str, report.families[0].failures)))
        if not report.passed:
            pytest.fail(str(report), pytrace=False)

    reasons = {key.partition(":")[0]: why for key, why in expected.items()}
    marks = {
        name: [pytest.mark.xfail(reason=why, strict=True, raises=ExpectedFailureError)]
        for name, why in reasons.items()
    }
    cases = [pytest.param(name, marks=marks.get(name, [])) for name in names]
    parametrised = pytest.mark.parametrize("family", cases)(test)
    # As a static method it can stand in a class too. pytest reads the marks from the function, so
    # the two share their attributes, and a mark that the user adds reaches both.
    method = staticmethod(parametrised)
    parametrised.__dict__.update(method.__dict__)
    method.__dict__ = parametrised.__dict__
    return method


def problem_strategy(
    *, kernels: Sequence[str] | None = None, max_n: int = 30
) -> SearchStrategy[Problem]:
    """A Hypothesis strategy of problems in both modes, which shrinks to a few small integers."""
    st = optional_module("hypothesis.strategies", "test")
    names, max_n = suite.kernel_names(kernels), whole_number("max_n", max_n)
    # Nearly every solver offers the common kernels, and least squares is the commonest of all.
    weighted = [*names, *[name for name in names if name in COMMON] * 3]
    weighted += ["linear"] * 16 if "linear" in names else []

    def spelled_out(draw: DrawFn) -> Problem:
        p = draw(st.integers(1, 3))
        # Eighths are exact in binary, so ties are true ties and not accidents of rounding.
        entry = st.integers(-3, 3) | st.integers(-80, 80).map(lambda eighths: eighths / 8)
        rows = draw(st.lists(st.tuples(*[entry] * p), min_size=1, max_size=max_n))
        maker = Maker(np.random.default_rng(draw(st.integers(0, 9))), names)
        x, kernel = maker.dressed(np.array(rows, float), draw(st.sampled_from(names)))
        min_size = min(len(x), draw(st.integers(1, 3) | st.integers(1, len(x))))
        if draw(st.booleans()):
            return Problem(x, kernel, draw(st.integers(1, len(x) // min_size)), None, min_size)
        return penalised(x, kernel, draw(st.integers(0, 40)) / 10, min_size)

    def seeded(draw: DrawFn) -> Problem:
        """Hypothesis favours short lists and repeated values, on which most solvers are right."""
        seed, drawn = draw(st.integers(0, 2**64)), draw(st.integers(1, 8 * max_n))
        # Most draws give a long series. The others give the first few rows of one, and so shrink.
        m = Maker(np.random.default_rng([seed, max(drawn, max_n)]), names)
        long, shape = m.between(max_n - max_n // 5, max_n), (max_n, m.pick(1, 1, 1, 1, 2, 8))
        spikes = (m.rng.random(shape) < 0.25) * m.rng.uniform(2, 3, shape)
        rows = np.round(8 * m.pick(m.rough(*shape), spikes)) / 8
        n = drawn if drawn <= max_n else long
        x, kernel = m.dressed(rows[:n], m.pick(*weighted))
        min_size = min(1 + n // 6, m.pick(1, 2, 2, 2, 3, 3, 4, 5))
        if m.rng.random() < 0.2:
            return Problem(x, kernel, m.between(1, min(n // min_size, 40)), None, min_size)
        return penalised(x, kernel, m.pick(0.03, 0.1, 0.1, 0.2, 0.3, 0.4, 1), min_size)

    def problem(draw: DrawFn) -> Problem:
        return spelled_out(draw) if draw(st.integers(0, 15)) == 0 else seeded(draw)

    strategy: SearchStrategy[Problem] = st.composite(problem)()
    return strategy
