"""Quick versions of the targets in docs/choosing.md."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.kernels.base import embed
from kcp_ref.selection.noise import Steps
from tests.benchmarks.scenarios import CHANGES, NO_CHANGE, autoregressive, steps


@pytest.mark.parametrize("name", [name for name in NO_CHANGE if NO_CHANGE[name][1]])
def test_false_alarms(name):
    (sample, allowed), rng = NO_CHANGE[name], np.random.default_rng(0)
    alarms = [bool(kcp.detect(sample(rng, n)).change_points) for n in [50, 100, 300] * 50]
    assert np.mean(alarms) <= allowed


@pytest.mark.parametrize("name", CHANGES)
def test_the_right_count(name):
    (sample, count), rng = CHANGES[name], np.random.default_rng(0)
    right = [kcp.detect(sample(rng)).segmentation.n_segments == count for _ in range(50)]
    assert np.mean(right) >= 0.9


def test_two_hundred_segments():
    x = steps(np.random.default_rng(0), 50_000, 200, 2)
    assert abs(kcp.detect(x).segmentation.n_segments - 200) <= 4


@given(
    st.lists(st.tuples(st.sampled_from([0, 1e-3, 1, 7, 1e6]), st.integers(2, 40)), min_size=1),
    st.sampled_from([None, kcp.kernels.Linear(), kcp.kernels.Delta()]),
)
def test_steps_without_noise_are_exact(runs, kernel):
    x = np.repeat(*zip(*runs, strict=True))
    assert kcp.detect(x, kernel).change_points == tuple(np.flatnonzero(np.diff(x)) + 1)


@pytest.mark.parametrize(("start", "stop"), [(100, 101), (100, 103), (2990, 3000), (0, 1)])
def test_mostly_one_value(start, stop):
    x = np.zeros(3000)
    x[start:stop] = 5
    assert set(kcp.detect(x).change_points) == {start, stop} - {0, 3000}


@pytest.mark.parametrize("n", [300, 2500])
@pytest.mark.parametrize("columns", [1, 3, 6])
def test_units_do_not_matter(n, columns):
    rng = np.random.default_rng(0)
    x = steps(rng, n, 5, 1, columns)
    moved = (x + rng.normal(size=columns) * 1e4) * (-10.0) ** rng.integers(-9, 9, columns)
    found = kcp.detect(x)
    assert found == kcp.detect(x)
    assert kcp.detect(moved).segmentation == found.segmentation
    assert kcp.detect(moved).penalty == pytest.approx(found.penalty)


def test_min_size_rules_out_a_lone_event():
    assert kcp.detect([0] * 30 + [1] + [0] * 30, min_size=2).change_points == ()


def test_one_wild_value_does_not_mute_its_column():
    x = np.random.default_rng(0).normal(size=(200, 2))
    x[100:, 0] += 8
    x[30, 0] = -999_999
    assert kcp.detect(x).change_points == (100,)


def test_dependence_and_trends_are_pointed_out():
    rng = np.random.default_rng(0)
    for x in (autoregressive(rng, 500), np.arange(300.0), np.cumsum(rng.normal(size=400))):
        assert "dependent or trending" in kcp.detect(x).notes[0]
    assert kcp.detect(steps(rng, 500, 4, 3)).notes == ()


def test_the_noise_estimates_are_the_trace_and_the_frobenius_norm():
    x = np.random.default_rng(0).normal(size=(20_000, 3)) * [1, 2, 2]
    x[10_000:] += 1e4
    tau = kcp.Segmentation([0, 10_000, 20_000])
    noise = Steps(embed(x, kcp.kernels.Linear())[1]).noise(tau)
    assert noise.trace == pytest.approx(9, rel=0.03)
    assert noise.norm == pytest.approx(33**0.5, rel=0.1)
