"""The adapters, against the real libraries. One that is not installed is skipped."""

import sys
from types import SimpleNamespace

import pytest

from kcp_ref import oracle
from kcp_ref.kernels import Delta, Gaussian
from kcp_ref.search import by_enumeration

MODULES = {
    "ruptures": "ruptures",
    "rustures": "rustures",
    "ruptures-rs": "ruptures_rs",
    "skchange": "skchange",
    "fastcpd": "fastcpd",
    "changepoint-doctor": "cpd",
}

# With h = 3, γ = 1/(2h²) is 1/18. These have twice and half that.
WRONG_GAMMAS = [{"kernel": Gaussian(3 / 2**0.5)}, {"kernel": Gaussian(3 * 2**0.5)}]

# A series, what is asked of it, and the misreadings that would each give another answer.
CASES = {
    "gaussian, segments": (
        [3, 5, 0, 8, 1, 4, 9, 6],
        {"kernel": Gaussian(3), "n_segments": 3},
        [*WRONG_GAMMAS, {"kernel": "linear"}, {"n_segments": 2}, {"n_segments": 4}],
    ),
    "gaussian, penalty": (
        [3, 0, 8, 1, 5, 7, 4, 6],
        {"kernel": Gaussian(3), "penalty": 0.6},
        [*WRONG_GAMMAS, {"penalty": 0.3}, {"penalty": 1.2}],
    ),
    "cosine": (
        [[5, 8], [1, 3], [4, 8], [1, 4], [4, 1], [4, 6]],
        {"kernel": "cosine", "n_segments": 2},
        [{"kernel": "linear"}],
    ),
    "penalty": (
        [3, 4, 8, 2, 1, 6, 7, 9],
        {"kernel": "linear", "penalty": 7},
        [{"penalty": 3.5}, {"penalty": 14}, {"min_size": 2}],
    ),
    "penalty, min_size": (
        [3, 5, 9, 7, 0, 8, 1, 2],
        {"kernel": "linear", "penalty": 3, "min_size": 2},
        [{"min_size": 1}, {"min_size": 3}],
    ),
    "segments, min_size": (
        [3, 4, 6, 2, 7, 1, 0, 5, 8],
        {"kernel": "linear", "n_segments": 2, "min_size": 2},
        [{"min_size": 1}, {"min_size": 3}, {"n_segments": 3}],
    ),
}

# The cases that each search answers. It must refuse the others.
OFFERED = {
    "ruptures": list(CASES),
    "rustures": list(CASES),
    "ruptures-rs": list(CASES),
    "ruptures/pelt": ["penalty", "penalty, min_size"],
    "ruptures/dynp": ["segments, min_size"],
    "rustures/full": list(CASES),
    "rustures/streaming": list(CASES),
    "skchange/pelt": ["penalty", "penalty, min_size"],
    "skchange/fpop": ["penalty"],
    "fastcpd": ["penalty"],
    "changepoint-doctor/pelt": ["penalty", "penalty, min_size"],
    "changepoint-doctor/fpop": ["penalty", "penalty, min_size"],
}


def optimum(x, asked):
    """The breakpoints of the best segmentation, which must have no tie."""
    (best,) = by_enumeration(x, **asked).segmentations
    return list(best.boundaries[1:])


@pytest.mark.parametrize("case", CASES)
def test_each_misreading_would_change_the_answer(case):
    x, asked, misreadings = CASES[case]
    for misreading in misreadings:
        assert optimum(x, asked | misreading) != optimum(x, asked), misreading


@pytest.mark.parametrize(
    ("name", "case"), [(name, case) for name in OFFERED for case in OFFERED[name]]
)
def test_the_library_finds_the_optimum(name, case):
    pytest.importorskip(MODULES[name.partition("/")[0]])
    x, asked, _ = CASES[case]
    assert list(oracle.peers.SOLVERS[name](oracle.Problem(x, **asked))) == optimum(x, asked)


@pytest.mark.parametrize("name", oracle.peers.SOLVERS)
def test_what_a_search_does_not_offer_is_refused(name):
    others = [CASES[case] for case in CASES if case not in OFFERED[name]]
    problems = [oracle.Problem(x, **asked) for x, asked, _ in others]
    for problem in [*problems, oracle.Problem(range(9), Delta(), penalty=1)]:
        with pytest.raises(NotImplementedError):
            oracle.peers.SOLVERS[name](problem)


@pytest.mark.parametrize("name", ["ruptures", "rustures", "ruptures-rs"])
def test_the_exact_numbers_that_are_passed(name, monkeypatch):
    """An optimum does not show a slight error in γ or the penalty. This needs no library."""

    def search(**settings):
        return SimpleNamespace(
            fit=lambda x: SimpleNamespace(predict=lambda **asked: settings | asked)
        )

    monkeypatch.setitem(sys.modules, name.replace("-", "_"), SimpleNamespace(KernelCPD=search))
    solver = oracle.peers.SOLVERS[name]
    seen = solver(oracle.Problem(range(9), Gaussian(2), n_segments=3, min_size=2))
    assert (seen["kernel"], seen["n_bkps"], seen["min_size"]) == ("rbf", 2, 2)
    assert seen.get("params", seen)["gamma"] == 1 / 8
    assert solver(oracle.Problem(range(9), Gaussian(2), penalty=0.3))["pen"] == 0.3
    with pytest.raises(NotImplementedError):
        solver(oracle.Problem(range(9), Delta(), penalty=1))
