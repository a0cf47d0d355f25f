"""The suite from the user's own tests. pytest and Hypothesis are imported only when these run."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from kcp_ref.inputs.arguments import optional_module, whole_number
from kcp_ref.oracle.checking import check
from kcp_ref.oracle.making import Maker, penalised
from kcp_ref.oracle.problem import Problem, Solver
from kcp_ref.oracle.report import Report
from kcp_ref.oracle.suite import chosen, families, kernel_names

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy

__all__ = ["problem_strategy", "pytest_suite"]


def pytest_suite(
    solver: Solver,
    *,
    expected_failures: Mapping[str, str] | None = None,
    seed: int = 0,
    kernels: Sequence[str] | None = None,
) -> Callable[[str], None]:
    """A pytest test with one case for each family. Assign it to a name that starts with ``test``.

    ``expected_failures`` maps a family to the reason why it fails. If it then passes, its test
    fails, so that the list stays true.
    """
    pytest, expected = optional_module("pytest", "test"), dict(expected_failures or {})
    if expected:
        chosen("family", list(expected), families())

    @cache
    def run(family: str) -> Report:
        return check(solver, seed=seed, families=[family], kernels=kernels)

    def test(family: str) -> None:
        report = run(family)
        if not report.judged:
            if not any(run(other).judged for other in families()):
                pytest.fail("nothing was judged: the solver skipped every problem", pytrace=False)
            pytest.skip("the solver offers nothing in this family")
        if not report.passed:
            pytest.fail(str(report), pytrace=False)

    marks = {name: [pytest.mark.xfail(reason=why, strict=True)] for name, why in expected.items()}
    cases = [pytest.param(name, marks=marks.get(name, [])) for name in families()]
    parametrised: Callable[[str], None] = pytest.mark.parametrize("family", cases)(test)
    return parametrised


def problem_strategy(
    *, kernels: Sequence[str] | None = None, max_n: int = 30
) -> SearchStrategy[Problem]:
    """A Hypothesis strategy of problems in both modes, which shrinks to a few small integers."""
    st = optional_module("hypothesis.strategies", "test")
    names, max_n = kernel_names(kernels), whole_number("max_n", max_n)

    def problem(draw: DrawFn) -> Problem:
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

    strategy: SearchStrategy[Problem] = st.composite(problem)()
    return strategy
