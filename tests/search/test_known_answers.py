"""Small problems of the kinds that solvers get wrong, with optima found in 60 digits."""

import pytest

import kcp_ref as kcp
from kcp_ref.search import by_enumeration, by_textbook

k = kcp.kernels

# The series, the kernel, the request, every optimum, and the criterion.
CASES = {
    "min_size_pruning": (
        [4, 1, 1, 1, 4], k.Linear(),
        {"penalty": 1.0, "min_size": 2}, [[5]], 2.36,
    ),
    "min_size_pruning_small_penalty": (
        [2, 3, 2, 2, 3], k.Linear(),
        {"penalty": 0.1, "min_size": 2}, [[5]], 0.26,
    ),
    "wide_bandwidth": (
        [5, 5, 5, 5, 6, 6], k.Gaussian(10.0),
        {"n_segments": 2, "min_size": 2}, [[4, 6]], 0.0,
    ),
    "small_beside_large_step": (
        [1, 1, 1, 1, 2, 2, 30, 30, 30, 30], k.Gaussian(20.0),
        {"n_segments": 3, "min_size": 2}, [[4, 6, 10]], 0.0,
    ),
    "penalty_near_its_threshold": (
        [1, 1, 12, 12], k.Gaussian(1.0),
        {"penalty": 1.99, "min_size": 2}, [[2, 4]], 0.995,
    ),
    "constant": (
        [3, 3, 3, 3], k.Gaussian(1.0),
        {"penalty": 0.005}, [[4]], 0.00125,
    ),
    "near_tie": (
        [0, 1, 2.00000001], k.Gaussian(1.0),
        {"n_segments": 2}, [[2, 3]], 0.13115644676245553,
    ),
    "offset": (
        [1e9, 1e9, 1e9, 1e9, 1e9 + 1, 1e9 + 1], k.Linear(),
        {"n_segments": 2, "min_size": 2}, [[4, 6]], 0.0,
    ),
    "far_level": (
        [0, 0, 0, 1, 1, 1, 1, 1, 1e9, 1e9], k.Gaussian(1.0),
        {"n_segments": 3}, [[3, 8, 10]], 0.0,
    ),
    "gram_diagonal": (
        [[2, 0], [2, 0], [0, 3], [0, 3]], k.Cosine(),
        {"penalty": 1.5}, [[2, 4]], 0.75,
    ),
    "any_index": (
        [2, 2, 2, 3, 3, 3, 3, 3, 3, 3], k.Linear(),
        {"n_segments": 2}, [[3, 10]], 0.0,
    ),
    "lone_point": (
        [1, 1, 8, 1, 1], k.Gaussian(1.0),
        {"penalty": 0.1}, [[2, 3, 5]], 0.060000000000000005,
    ),
    "one_segment": (
        [1, 1, 6, 6], k.Linear(),
        {"n_segments": 1}, [[4]], 6.25,
    ),
    "zero_penalty": (
        [1, 2, 4], k.Linear(),
        {"penalty": 0.0}, [[1, 2, 3]], 0.0,
    ),
    "ramp": (
        [0, 1, 2, 3, 4, 5, 6, 7], k.Linear(),
        {"penalty": 1.0}, [[2, 4, 6, 8]], 0.75,
    ),
    "empty_bins": (
        [[1, 0, 0], [1, 0, 0], [0.5, 0.5, 0], [0.5, 0.5, 0], [0.5, 0.5, 0]], k.ChiSquared(),
        {"n_segments": 2}, [[2, 5]], 0.0,
    ),
    "tie": (
        [0, 1, 0], k.Linear(),
        {"n_segments": 2}, [[1, 3], [2, 3]], 0.16666666666666666,
    ),
}  # fmt: skip


@pytest.mark.parametrize(("x", "kernel", "asked", "optima", "value"), CASES.values(), ids=CASES)
def test_known_answer(x, kernel, asked, optima, value):
    found, exact = kcp.detect(x, kernel, **asked), by_enumeration(x, kernel, **asked)
    assert list(found.segmentation.breakpoints) in optima
    assert list(by_textbook(x, kernel, **asked).breakpoints) in optima
    assert [list(tau.breakpoints) for tau in exact.segmentations] == optima
    assert [found.criterion, float(exact.criterion)] == pytest.approx([value] * 2, rel=1e-14, abs=0)
