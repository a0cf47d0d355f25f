"""The suite from the user's own tests. pytest is imported only when it is asked for."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache

from kcp_ref.inputs.arguments import optional_module
from kcp_ref.oracle.problem import Precision, Problem, Solver
from kcp_ref.oracle.runner.check import OWN, accepted_faults, check, families_to_run, own_problems
from kcp_ref.oracle.runner.report import Report
from kcp_ref.oracle.suite import catalogue


class ExpectedFailureError(AssertionError):
    """A family failed as it was expected to. No other exception counts as that."""


def pytest_suite(
    solver: Solver,
    *,
    expected_failures: Mapping[str, str] | None = None,
    seed: int = 0,
    kernels: Sequence[str] | None = None,
    size: catalogue.Size = "default",
    max_gap: float | None = None,
    families: Sequence[str] | None = None,
    problems: Iterable[Problem] = (),
    precision: Precision = "double",
) -> Callable[[str], None]:
    """A pytest test with one case for each family. Assign it to a name that starts with ``test``.

    ``expected_failures`` maps a family to the reason why it fails. If it then passes, its test
    fails, so that the list stays true. With a key such as ``"offsets:not_optimal"``, any other kind
    of fault there fails the test too. The other arguments are those of `check`.
    """
    pytest, expected = optional_module("pytest", "test"), dict(expected_failures or {})
    own = own_problems(problems)
    names = families_to_run(size, families, has_own=bool(own))
    accepted_faults(list(expected), names)

    @cache
    def run(family: str) -> Report:
        return check(
            solver,
            seed=seed,
            families=[family],
            kernels=kernels,
            accept=[key for key in expected if key.partition(":")[0] == family],
            max_gap=max_gap,
            precision=precision,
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
