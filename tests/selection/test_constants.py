"""Each constant of the default, against the rule as docs/choosing.md states it.

The numbers are written out here, and each test lies on both sides of its threshold. So moving any
constant by a fifth fails a test.
"""

import math
import re
from statistics import NormalDist
from types import SimpleNamespace

import numpy as np
import pytest

import kcp_ref as kcp
from kcp_ref.inputs.series import as_series
from kcp_ref.kernels.base import embed
from kcp_ref.search.fast.search import Search
from kcp_ref.search.fast.task import Solution
from kcp_ref.search.request import Sizes
from kcp_ref.selection import cautions
from kcp_ref.selection.auto import candidates, permutation, rule
from kcp_ref.selection.auto.jumps import Jumps
from kcp_ref.selection.auto.residuals import Residuals

S = kcp.Segmentation


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


def linear(x):
    return embed(x, kcp.kernels.Linear())[1]


def calls_of(monkeypatch, module, name):
    calls, original = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *a: (calls.append(a), original(*a))[1])
    return calls


def test_the_permutation_penalty_is_the_stated_quantile():
    x, n = noise(45), 45

    def gain(y, start, stop):
        rest = np.delete(y, range(start, stop))
        return n * y.var() - (stop - start) * y[start:stop].var() - len(rest) * rest.var()

    strides = {1: 1, 2: 1, 3: 1, 4: 1, 5: 1, 6: 1, 8: 1, 10: 1, 13: 2, 17: 2, 22: 3, 29: 4, 38: 6}
    windows = [(s, s + m) for m, stride in strides.items() for s in range(0, n - m + 1, stride)]
    orders = np.random.default_rng([2, 0]).permuted(np.tile(np.arange(n), (64, 1)), axis=1)
    gains = [
        max(*(gain(y, 0, t) for t in range(1, n)), *(gain(y, *each) / 2 for each in windows))
        for y in x[orders]
    ]
    scale = np.std(gains) * math.sqrt(6) / math.pi
    mode = np.mean(gains) - np.euler_gamma * scale
    quantile = mode - scale * math.log(-math.log(0.95) / 2.5)
    found = kcp.detect(x, "linear", penalty="permutation")
    assert found.penalty == pytest.approx(1.001 * quantile, rel=1e-9)


@pytest.mark.parametrize(
    ("length", "shuffled"), [(6000, [1000] * 2), (300, [300] * 7), (20, [20] * 8)]
)
def test_how_much_is_shuffled(length, shuffled, monkeypatch):
    calls = calls_of(monkeypatch, permutation, "largest_gains")
    permutation.calibrated(linear(noise(6000)), S(range(0, 6001, length)), 0.05, 1)
    assert [len(series) for series, _, _ in calls] == shuffled


@pytest.mark.parametrize(("weights", "kept"), [([1] * 30, 12), ([985, 15], 2), ([995, 5], 1)])
def test_how_many_directions_are_shuffled(weights, kept, monkeypatch):
    """The weights are the squared variances of uncorrelated columns."""
    x = noise(100, len(weights))
    x = np.linalg.qr(x - x.mean(axis=0))[0] * np.power(weights, 0.25)
    calls = calls_of(monkeypatch, permutation, "largest_gains")
    permutation.calibrated(linear(x), S([0, 100]), 0.05, 1)
    assert calls[0][0].shape[2] == kept


def with_steps(*sizes):
    return np.cumsum([0, *sizes], dtype=float)[:, None]


def bar(n, scales):
    return NormalDist().inv_cdf(1 - 0.05 / (2 * scales * n)) / NormalDist().inv_cdf(0.75)


either_side = pytest.mark.parametrize(("factor", "is_over"), [(0.99, False), (1.01, True)])


@either_side
@pytest.mark.parametrize(("n", "scales"), [(15, 1), (16, 2)])
def test_the_bar_for_a_jump(n, scales, factor, is_over):
    x = with_steps(*[1] * (n - 2), factor * bar(n, scales))
    assert Jumps(x, 0.05).apart_from(()) == [n - 1] * is_over


@either_side
def test_the_last_value_must_stand_out_among_its_ten_neighbours(factor, is_over):
    # At the end, the ten steps before it count twice: 11, 11, 12, 12, …, 20, 20. The median is 16.
    x = with_steps(*[1] * 86, *range(22, 10, -1), factor * 16 * bar(10, 1))
    assert Jumps(x, 0.05).last_is_far == is_over


@either_side
def test_on_independent_noise_a_jump_is_named_at_twice_the_bar(factor, is_over):
    x = with_steps(*[1] * 6, factor * 2 * bar(15, 1), *[1] * 7)
    notes = cautions.on_jumps(as_series(x), rule.Choice(1, 1, Jumps(x, 0.05)), S([0, 15]))
    assert ["at row 7," in note for note in notes] == [True] * is_over


@pytest.mark.parametrize(("moves", "stands_out"), [(10, True), (11, False)])
def test_every_move_stands_out_if_they_are_rare(moves, stands_out):
    sizes = np.zeros(100)
    sizes[::-9][:moves] = 1
    assert Jumps(with_steps(*sizes), 0.05).last_is_far == stands_out


@pytest.mark.parametrize(("cut", "is_at_it"), [(209, True), (211, False)])
def test_a_change_may_miss_its_jump_by_a_twentieth_of_its_segment(cut, is_at_it):
    x = with_steps(*[1] * 199, 8, *[1] * 199)
    assert Jumps(x, 0.05).support(S([0, cut, 400])).tolist() == [is_at_it]


@pytest.mark.parametrize(("runs", "is_autocorrelated"), [(42, False), (40, True)])
def test_autocorrelation_counts_from_two_standard_errors(runs, is_autocorrelated):
    """For fifty of each sign, z = (102 − 2·runs)/√99: here 1.81 and 2.21."""
    lengths = np.repeat([len(part) for part in np.array_split(range(50), runs // 2)], 2)
    signs = np.resize([1.0, -1.0], runs).repeat(lengths)[:, None]
    assert Residuals(signs, S([0, 100])).are_autocorrelated == is_autocorrelated


@pytest.mark.parametrize(("lag", "is_seen"), [(4, True), (5, False)])
def test_autocorrelation_is_sought_up_to_the_fourth_lag(lag, is_seen):
    shocks = noise(2000 + lag, 1)
    assert Residuals(shocks[lag:] + shocks[:-lag], S([0, 2000])).are_autocorrelated == is_seen


@pytest.mark.parametrize("changes", [1, 3, 24])
def test_what_steps_must_gain_over_a_curve(changes):
    """Noise of ±1 in turn has no share in the fit, and a long-run ratio of 1."""
    n, verdicts = 20 * (changes + 1), []
    tau, times = S(range(0, n + 1, 20)), np.linspace(-1, 1, n)
    allowed = 2 * math.log(math.log(n)) + 2 * (changes - 1) * math.log(n)
    for height in np.geomspace(0.05, 10, 200):
        x = height * np.cos(2 * np.arange(changes + 1)).repeat(20) + np.resize([1, -1], n)
        curve = np.polynomial.Chebyshev.fit(times, x, min(changes, 16))
        gain = np.square(x - curve(times)).sum() - n
        verdicts.append(gain > allowed * n / (n - changes - 1))
        assert Residuals(x[:, None], tau).beat_a_curve(np.zeros(changes, bool)) == verdicts[-1]
    assert set(verdicts) == {False, True}


@pytest.mark.parametrize(("factor", "rounds"), [(0.91, 1), (0.89, 3)])
def test_shuffling_stops_once_settled_or_after_three_rounds(factor, rounds, monkeypatch):
    penalties = iter(100 * factor ** np.arange(1, 9))
    monkeypatch.setattr(rule, "calibrated", lambda *arguments: next(penalties))
    search = Search(linear(np.linspace(0, 1000, 1000) ** 1.2 / 4), Sizes(1, 1000))
    assert rule._within_segments(search, 100, 0.05) == pytest.approx(100 * factor**rounds)


@either_side
@pytest.mark.parametrize(("quartile", "floor"), [(0.3, 0), (0.7362, 0.5), (1, 0.75)])
def test_the_bar_for_a_norm_rests_on_a_floor(quartile, floor, factor, is_over):
    """The lower quartile of a Gaussian value's size is 0.4724 of its median."""
    x = with_steps(*[quartile] * 5, *[1] * 8, factor * (floor + (1 - floor) * bar(15, 1)))
    assert Jumps(x * [0.6, 0.8], 0.05, together=True).apart_from(()) == [14] * is_over


@pytest.mark.parametrize(("noise_changes", "count"), [(5, 80), (7, 84)])
def test_optima_whose_counts_are_close_have_no_search_between_them(noise_changes, count):
    """Of three kinds of change, the last is at no jump. 89 is within an eighth of 80; 91 is not."""
    gains = np.repeat([1000.0, 3.0, 2.0], [79, 4, noise_changes])

    def with_penalty(penalty):
        return Solution(S(range((gains > penalty).sum() + 2)), tuple(gains[gains <= penalty]))

    search = SimpleNamespace(
        with_penalty=with_penalty,
        best=lambda count: with_penalty(1e9),
        prohibitive_penalty=lambda lower: 1e9,
    )
    jumps = SimpleNamespace(
        apart_from=lambda cuts: range(83), support=lambda tau: np.array(tau.change_points) <= 83
    )
    assert with_penalty(rule._most_supported(search, jumps, 1)).segmentation.n_segments == count


@pytest.mark.parametrize(("n", "rows"), [(2000, 2000), (2001, 1001)])
def test_the_kernels_that_are_tried(n, rows, monkeypatch):
    x, calls = noise(n), calls_of(monkeypatch, candidates, "embed")
    kcp.detect(x)
    between_all = np.median(np.abs(np.subtract.outer(x, x))[np.triu_indices(n, 1)])
    between_neighbours = np.median(np.abs(np.diff(x)))
    expected = [2 * between_all, between_neighbours / 2, between_neighbours / 8]
    assert [kernel.bandwidth for _, kernel in calls] == pytest.approx(expected, rel=0.01)
    assert {len(series) for series, _ in calls} == {rows}


def test_a_muted_column_is_lost_in_rounding():
    x = noise(200, 10)
    x[100:, 0] += 1.5
    found = kcp.detect(x)
    muted = [c for c in range(10) if not re.search(rf"column {c + 1}\b", found.notes[0])]
    assert muted and 0 not in muted
    assert np.take(found.kernel.scales, muted) == pytest.approx(1e12 * np.ptp(x[:, muted], axis=0))


@pytest.mark.parametrize(
    ("columns", "widest", "is_scaled"), [(99, 1, True), (100, 29, False), (100, 31, True)]
)
def test_which_rows_are_taken_as_one_vector(columns, widest, is_scaled):
    x = np.eye(columns)
    x[:, 0] *= widest
    assert (kcp.detect(x, n_segments=1).kernel.scales is not None) == is_scaled


@pytest.mark.parametrize("seed", range(3))
def test_a_slow_drift_in_many_columns_is_not_cut_in_silence(seed):
    """CLEARLY. Short segments leave an autocorrelation near 0.06, which many columns can show."""
    rng = np.random.default_rng(seed)
    drift = rng.normal(0, 0.05, (300, 128)).cumsum(axis=0)
    assert "autocorrelated" in " ".join(kcp.detect(rng.normal(drift, 0.3)).notes)
    steps = rng.normal(size=(20, 128)).repeat(15, axis=0)
    found = kcp.detect(rng.normal(steps, 0.3))
    assert (found.change_points, found.notes) == (tuple(range(15, 300, 15)), ())
