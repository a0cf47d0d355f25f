"""Each rung against the one below."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.search import by_enumeration, by_pruning, by_textbook
from tests.search.miniature import miniature
from tests.strategies import NAMES, cases, exact_criterion, long_cases, obeys, requests

every_kernel = pytest.mark.parametrize("name", NAMES)
both_modes = pytest.mark.parametrize("mode", ["penalised", "fixed"])
fewer = settings(max_examples=settings().max_examples // 4)


def criterion(x, kernel, tau, request):
    return kcp.criterion(x, kernel, tau, request.get("penalty", 0))


@every_kernel
@both_modes
@given(data=st.data())
def test_three_rungs_agree(name, mode, data):
    x, kernel = data.draw(cases(name))
    request = data.draw(requests(x, kernel, mode))
    best = by_enumeration(x, kernel, **request)
    assert by_textbook(x, kernel, exact=True, **request) in best.segmentations
    found = kcp.detect(x, kernel, **request)
    for tau in (by_textbook(x, kernel, **request), found.segmentation):
        assert obeys(tau, request)
        assert exact_criterion(x, kernel, tau, request) <= best.criterion * (
            1 + Fraction(1, 10**12)
        )
    assert found.criterion == pytest.approx(float(best.criterion), rel=1e-12, abs=0)


@pytest.mark.slow
@every_kernel
@both_modes
@fewer
@given(data=st.data())
def test_upper_rungs_agree_across_blocks(name, mode, data):
    x, kernel = data.draw(long_cases(name))
    request = data.draw(requests(x, kernel, mode))
    found = kcp.detect(x, kernel, **request)
    expected = criterion(x, kernel, by_textbook(x, kernel, **request), request)
    assert obeys(found.segmentation, request)
    for value in (found.criterion, criterion(x, kernel, found.segmentation, request)):
        assert value == pytest.approx(expected, rel=1e-11, abs=0)


@pytest.mark.slow
@both_modes
@settings(max_examples=settings().max_examples * 5)
@given(data=st.data(), block=st.integers(1, 5))
def test_tiny_blocks_put_every_shortcut_to_work(mode, data, block):
    x, kernel = data.draw(cases(data.draw(st.sampled_from(["linear", "delta"])), longest=24))
    request = data.draw(requests(x, kernel, mode))
    with miniature("pairs" if mode == "penalised" else "table", 2 * block - 1, 1):
        tau = by_pruning(x, kernel, **request)
    expected = criterion(x, kernel, by_textbook(x, kernel, **request), request)
    assert obeys(tau, request)
    assert criterion(x, kernel, tau, request) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("min_size", [2, 3, 5])
def test_a_beaten_start_is_kept_until_its_rival_is_allowed(min_size):
    rng, request = np.random.default_rng(0), {"penalty": 0.5, "min_size": min_size}
    for x in rng.normal(size=(60, 20)) ** 3:
        linear = kcp.kernels.Linear()
        with miniature("pairs", 1, 1):
            assert by_pruning(x, linear, **request) == by_textbook(x, linear, **request)


@every_kernel
@fewer
@given(data=st.data())
def test_path_holds_the_optimum_for_each_count(name, data):
    x, kernel = data.draw(cases(name))
    min_size = data.draw(st.integers(1, len(x)))
    most = len(x) // min_size
    sizes = {"min_size": min_size, "max_size": data.draw(st.integers(-(-len(x) // most), 9))}
    path = kcp.risk_path(x, kernel, most, **sizes)
    for d in range(-(-len(x) // sizes["max_size"]), most + 1):
        request = {"n_segments": d, **sizes}
        best = float(by_enumeration(x, kernel, **request).criterion)
        assert obeys(path.segmentation(d), request)
        assert path.risk(d) == pytest.approx(best, rel=1e-12, abs=0)
        risk = exact_criterion(x, kernel, path.segmentation(d), request)
        assert float(risk) == pytest.approx(best, rel=1e-12, abs=0)


@pytest.mark.parametrize("search", [by_textbook, by_pruning])
def test_ties_go_to_the_longest_last_segment(search):
    linear = kcp.kernels.Linear()
    assert search([0, 1, 0], linear, n_segments=2).breakpoints == (1, 3)
    assert search([5] * 200, linear, n_segments=3, min_size=2).breakpoints == (2, 4, 200)
    assert search([0] * 100 + [1] * 100, linear, penalty=0).breakpoints == (100, 200)
