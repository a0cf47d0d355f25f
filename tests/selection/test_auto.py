"""Quick versions of the measurements in docs/choosing.md, and what the default promises."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.errors import InputError
from kcp_ref.kernels import Custom, Linear, Precomputed, Spectrum
from kcp_ref.selection.auto.permutation import largest_gains
from tests.benchmarks.scenarios import (
    BACKGROUNDS,
    CHANGES,
    HARD_CHANGES,
    NO_CHANGE,
    autoregressive,
    figure_6,
    is_right,
    levels,
    ramp,
    steps,
)


def is_plausible(failures, trials, promised):
    """Whether so many failures have a chance of 1 in 1,000 or more, at the promised rate."""
    chances = (
        math.comb(trials, k) * promised**k * (1 - promised) ** (trials - k) for k in range(failures)
    )
    return sum(chances) < 0.999


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in NO_CHANGE if NO_CHANGE[name][2]])
def test_false_alarms(name):
    (sample, sizes, allowed), rng = NO_CHANGE[name], np.random.default_rng(0)
    alarms = [bool(kcp.detect(sample(rng, sizes[0])).change_points) for _ in range(40)]
    assert is_plausible(sum(alarms), len(alarms), allowed)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in CHANGES if CHANGES[name][2]])
def test_the_right_count(name):
    (sample, count, share), rng = CHANGES[name], np.random.default_rng(0)
    trials = 10 if share > 0.5 else 20
    wrong = [kcp.detect(sample(rng)).segmentation.n_segments != count for _ in range(trials)]
    assert is_plausible(sum(wrong), trials, 1 - share)


@pytest.mark.slow
@pytest.mark.parametrize("name", BACKGROUNDS)
def test_a_background_is_seldom_cut(name):
    """Bursts of variance and a noisy walk are its known weak points."""
    rng, allowed = np.random.default_rng(0), 0.55 if "GARCH" in name or "walk" in name else 0.15
    alarms = [bool(kcp.detect(BACKGROUNDS[name](rng)).change_points) for _ in range(15)]
    assert is_plausible(sum(alarms), len(alarms), allowed)


@pytest.mark.slow
@pytest.mark.parametrize("name", HARD_CHANGES)
def test_frequent_changes_and_changes_beside_walks(name):
    rng, allowed = np.random.default_rng(0), 0.4 if "walk" in name else 0.1
    cases = [HARD_CHANGES[name](rng) for _ in range(15)]
    wrong = [not is_right(len(x), truth, kcp.detect(x).change_points) for x, truth in cases]
    assert is_plausible(sum(wrong), len(wrong), allowed)


def test_moderate_steps_in_mildly_autocorrelated_noise():
    rng = np.random.default_rng(0)
    series = [autoregressive(rng, 600, 0.3) + levels(600, 6, 2) for _ in range(10)]
    assert is_plausible(sum(kcp.detect(x).segmentation.n_segments != 6 for x in series), 10, 0.1)


def test_segments_that_differ_in_spread_are_not_called_dependent():
    rng = np.random.default_rng(0)
    series = [
        rng.normal(np.repeat([0, 5, 20], 100), np.repeat([0.1, 10, 1], 100)) for _ in range(8)
    ]
    for penalty in ("auto", "slope"):
        notes = [" ".join(kcp.detect(x, "linear", penalty=penalty).notes) for x in series]
        assert is_plausible(sum("dependent" in note for note in notes), len(notes), 0.05)


def shots(rng, count=12, pixels=150):
    """Frames that drift a little within each shot."""
    lengths = rng.integers(10, 40, count)
    drift = rng.normal(0, 0.04, (lengths.sum(), pixels)).cumsum(axis=0)
    frames = rng.normal(size=(count, pixels)).repeat(lengths, axis=0) + drift
    return frames, tuple(lengths.cumsum()[:-1])


def test_on_dependent_frames_a_kernel_and_its_gram_matrix_agree():
    frames, cuts = shots(np.random.default_rng(0))
    plain, gram = kcp.detect(frames, "linear"), kcp.detect(frames @ frames.T, "precomputed")
    assert plain.change_points == gram.change_points == cuts
    assert plain.held_back == gram.held_back > 0
    assert plain.penalty == pytest.approx(gram.penalty)


@pytest.mark.parametrize("kernel", ["gaussian", "laplace", "linear"])
@pytest.mark.parametrize("columns", [1, 3])
def test_a_kernel_that_bends_a_walk_does_not_cut_it(kernel, columns):
    walks = np.random.default_rng(0).normal(size=(8, 300, columns)).cumsum(axis=1)
    assert is_plausible(sum(bool(kcp.detect(x, kernel).change_points) for x in walks), 8, 0.15)


def test_wide_autocorrelated_rows_are_not_cut_at_every_other_row():
    rng = np.random.default_rng(0)
    for _ in range(3):
        found = kcp.detect(np.column_stack([autoregressive(rng, 200, 0.7) for _ in range(120)]))
        assert found.change_points == () and found.held_back > 50


def test_wide_rows_keep_their_geometry():
    rng = np.random.default_rng(0)
    topics = rng.normal(0, 0.5, (6, 200)).repeat(10, axis=0) + rng.normal(size=(60, 200))
    topics[[3, 33], 7] = -9
    turned = topics @ np.linalg.qr(rng.normal(size=(200, 200)))[0]
    found = kcp.detect(topics)
    assert (found.change_points, found.notes) == ((10, 20, 30, 40, 50), ())
    assert found.kernel.scales is None
    assert kcp.detect(turned).criterion == pytest.approx(found.criterion)


def test_an_empty_bin_is_no_marker():
    counts = np.random.default_rng(0).poisson(5000, (60, 4))
    counts[30:, 0] = 0
    assert not any("missing" in note for note in kcp.detect(counts).notes)


def words(rng, n):
    return ["".join(rng.choice(list("abc"), 6)) for _ in range(n)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sample", "kernel"),
    [
        (lambda rng: rng.normal(size=60), None),
        (lambda rng: rng.standard_t(2, 60), Linear()),
        (lambda rng: rng.choice(list("abcd"), 60), None),
        (lambda rng: words(rng, 60), Spectrum(2)),
    ],
    ids=["default", "linear", "categories", "strings"],
)
def test_the_level_sets_the_false_alarms(sample, kernel):
    rng = np.random.default_rng(0)
    series = [sample(rng) for _ in range(60)]
    strict, loose = (
        sum(bool(kcp.detect(x, kernel, level=level).change_points) for x in series)
        for level in (0.02, 0.6)
    )
    assert is_plausible(strict, 60, 0.02) and strict + 3 < loose <= 0.6 * 60


def test_one_kernel_given_three_ways_gets_one_penalty():
    x = steps(np.random.default_rng(0), 80, 2, 3)[:, 0]
    plain = kcp.detect(x, Linear())
    for found in (
        kcp.detect(x, Custom(lambda a, b: a * b)),
        kcp.detect(np.outer(x, x), Precomputed()),
    ):
        assert found.change_points == plain.change_points == (40,)
        assert found.penalty == pytest.approx(plain.penalty)


@pytest.mark.parametrize("options", [{"level": 0}, {"level": 1}, {"level": 0.1, "penalty": 3}])
def test_a_level_that_cannot_apply_is_refused(options):
    with pytest.raises(InputError, match="level"):
        kcp.detect([1, 2, 3], **options)


@given(st.lists(st.integers(-9, 9), min_size=2, max_size=7))
def test_the_scan_finds_the_best_one_or_two_cuts(values):
    """Up to six points, it tries every window."""
    x = np.array(values) - np.mean(values)
    n, whole = len(x), float(x @ x)

    def gain(window):
        inside = np.isin(range(n), window)
        return whole - sum(np.var(x[part]) * part.sum() for part in (inside, ~inside))

    windows = [range(a, b) for a in range(n) for b in range(a + 1, n)]
    expected = max(gain(w) / (1 if w.start == 0 else 2) for w in windows)
    assert largest_gains(x[:, None, None], 0 * x[:, None]) == pytest.approx([expected], abs=1e-9)


@pytest.mark.parametrize(
    "name", ["Figure 6's series, n = 200", "Steps of 1σ in one column of 50, n = 300"]
)
def test_passing_the_choices_back_repeats_the_result(name):
    x = CHANGES[name][0](np.random.default_rng(1))
    found = kcp.detect(x)
    assert found.change_points
    assert kcp.search.by_textbook(x, found.kernel, penalty=found.penalty) == found.segmentation


def test_a_long_series_gets_the_narrow_kernel_too():
    assert kcp.detect(figure_6(np.random.default_rng(0), 4500)).segmentation.n_segments == 3


def test_a_drifting_column_does_not_silence_another():
    rng = np.random.default_rng(0)
    found = kcp.detect(np.hstack([ramp(rng, 200, 30), steps(rng, 200, 3, 4)]))
    assert found.change_points == pytest.approx((67, 134), abs=1)


def test_a_step_on_a_long_ramp():
    x = ramp(np.random.default_rng(0), 6000) + levels(6000, 2, 5)
    assert kcp.detect(x).change_points == pytest.approx((3000,), abs=1)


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


@pytest.mark.parametrize(("start", "stop"), [(100, 103), (2990, 3000), (0, 1)])
def test_mostly_one_value(start, stop):
    x = np.zeros(3000)
    x[start:stop] = 5
    assert set(kcp.detect(x).change_points) == {start, stop} - {0, 3000}


@pytest.mark.slow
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


@pytest.mark.parametrize("min_size", [1, 2])
def test_a_lone_event_is_named_and_is_no_change(min_size):
    found = kcp.detect([0] * 30 + [1] + [0] * 30, min_size=min_size)
    assert found.change_points == () and "stands out at row 30," in found.notes[0]


def test_one_wild_value_does_not_mute_its_column():
    x = np.random.default_rng(0).normal(size=(200, 2))
    x[100:, 0] += 8
    x[30, 0] = -999_999
    assert kcp.detect(x).change_points == (100,)
