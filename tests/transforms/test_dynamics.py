import numpy as np
import pytest

import kcp_ref as kcp
from kcp_ref.errors import InputError
from kcp_ref.transforms import Dynamics
from tests.benchmarks.transforms import two_rhythms, wave

X, _ = two_rhythms(20, 8, 300)(np.random.default_rng(0))


def test_a_block_holds_the_roots_of_a_histogram_for_each_width_and_column():
    blocks = Dynamics().apply(np.column_stack([X, -X]))
    # 120 blocks of 5 rows; 2 columns, 6 widths and 100 shapes.
    counts = 5 * np.square(blocks).reshape(120, 12, 100)
    assert counts == pytest.approx(counts.round(), abs=1e-12)
    assert counts.sum(axis=2) == pytest.approx(5)


def test_a_level_is_no_part_of_a_shape():
    assert kcp.detect(X[:300] + 1000 * (np.arange(300) >= 150), transform="dynamics").changes == ()


def test_a_shape_that_recurs_exactly_does_not_hide_the_noise():
    counts = np.random.default_rng(0).poisson(0.05, (5, 3000))
    assert sum(bool(kcp.detect(x, transform="dynamics").change_points) for x in counts) <= 1


@pytest.mark.parametrize("request_", [{}, {"n_segments": 2}, {"kernel": "gaussian"}])
def test_a_change_of_rhythm(request_):
    found = kcp.detect(X, transform="dynamics", **request_)
    assert found.change_points == pytest.approx((300,), abs=10)
    assert "overlap, so the theory does not cover it" in found.notes[0]
    first, last = found.changes[0].interval
    assert first <= found.change_points[0] <= last
    assert "what changed" not in str(found)


@pytest.mark.parametrize("seed", range(4))
def test_with_no_noise_the_windows_across_the_change_get_no_segment(seed):
    rng = np.random.default_rng(seed)
    x = np.append(wave(rng, 300, 20, 3), wave(rng, 300, 8, 3))
    assert kcp.detect(x, transform="dynamics").change_points == pytest.approx((300,), abs=10)
    assert kcp.detect(np.ones(200), transform="dynamics").change_points == ()


def test_one_column_of_four_with_dropped_rows_and_an_outlier():
    x = np.column_stack([X, np.random.default_rng(1).normal(size=(600, 3))])
    x[50:150], x[400, 0] = np.nan, 1e9
    found = kcp.detect(x, transform="dynamics", missing="drop")
    assert found.change_points == pytest.approx((300,), abs=10)
    assert (found.segmentation.n, found.dropped) == (600, tuple(range(50, 150)))


def test_with_no_min_size_a_segment_holds_a_thirtieth_of_the_series():
    assert min(kcp.detect(X, transform="dynamics", penalty=0).segmentation.lengths) == 600 / 30


def test_sizes_count_rows():
    x = np.append(X, X[:7])
    assert max(kcp.detect(x, transform="dynamics", max_size=100).segmentation.lengths) <= 100
    found = kcp.detect(x, transform="dynamics", min_size=180, n_segments=3)
    assert min(found.segmentation.lengths) >= 180 == found.min_size
    assert kcp.detect(x, transform="dynamics", n_segments=60).segmentation.n_segments == 60


@pytest.mark.slow
def test_a_long_series_can_have_many_changes():
    rng = np.random.default_rng(0)
    x = rng.normal(np.concatenate([wave(rng, 2000, (20, 8)[i % 2], 3) for i in range(30)]))
    assert kcp.detect(x, transform="dynamics").change_points == tuple(range(2000, 60_000, 2000))


@pytest.mark.parametrize(
    ("x", "arguments", "message"),
    [
        (X[:99], {}, "needs 100 rows or more, not 99"),
        (X, {"level": 0.01}, "level does not apply to dynamics"),
        (X, {"max_size": 4}, "under one block of 5 rows"),
        (X, {"n_segments": 200}, r"at most 120 segments \(x here is the series in 120 blocks"),
    ],
)
def test_refusals(x, arguments, message):
    with pytest.raises(InputError, match=message):
        kcp.detect(x, transform="dynamics", **arguments)
