"""The evidence for each change."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest

import kcp_ref as kcp
from kcp_ref.errors import InputError
from kcp_ref.kernels import Custom, Delta, Linear, Precomputed
from tests.benchmarks.scenarios import POSITIONS, correlated_middle, figure_6, steps
from tests.selection.test_auto import is_plausible

X = steps(np.random.default_rng(0), 90, 3, 4)[:, 0]


@pytest.mark.parametrize("penalty", [None, 7.5, "slope", "dimension_jump"])
def test_strength_is_what_the_risk_loses_against_what_the_penalty_saves(penalty):
    found = kcp.detect(X, Linear(), penalty=penalty)
    tau, price = found.segmentation, found.penalty
    if penalty == "slope":
        price = tau.n * (
            price.value(tau.n, tau.n_segments) - price.value(tau.n, tau.n_segments - 1)
        )
    assert tuple(change.position for change in found.changes) == found.change_points != ()
    for change in found.changes:
        without = [cut for cut in tau.boundaries if cut != change.position]
        loss = kcp.risk_from_features(X, without) - kcp.risk_from_features(X, tau)
        assert change.strength == pytest.approx(tau.n * loss / price)


def test_with_a_count_given_a_needless_change_is_weak():
    weak, *strong = sorted(c.strength for c in kcp.detect(X, Linear(), n_segments=4).changes)
    assert weak < 1 < 5 < min(strong)


def test_with_no_penalty_the_strength_is_infinite():
    assert kcp.detect([0, 0, 5, 5], Linear(), penalty=0).changes[0].strength == math.inf


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in POSITIONS if len(POSITIONS[name][1]) == 1])
def test_the_interval_covers_the_change_and_is_not_the_whole_series(name):
    (sample, (truth,)), rng = POSITIONS[name], np.random.default_rng(0)
    intervals = [kcp.detect(sample(rng), n_segments=2).changes[0].interval for _ in range(60)]
    assert is_plausible(sum(not first <= truth <= last for first, last in intervals), 60, 0.1)
    assert np.median([last - first for first, last in intervals]) < truth


def test_which_columns_changed_and_how():
    x = np.random.default_rng(0).normal(size=(400, 4))
    x[200:] = x[200:] * [1, 4, 4, 1] + [3, 0, 9, 0]
    frame = pd.DataFrame(x, pd.date_range("2024-01-01", periods=400), list("abcd"))
    (change,) = kcp.detect(frame).changes
    assert change.columns == {"a": "level", "b": "spread", "c": "level and spread"}
    assert change.label == frame.index[change.position]
    assert "level of a; spread of b; level and spread of c" in str(kcp.detect(frame))


def test_changes_that_are_neither_of_level_nor_of_spread():
    rng = np.random.default_rng(0)
    assert [c.columns for c in kcp.detect(figure_6(rng, 900)).changes] == [{"value": "shape"}] * 2
    for change in kcp.detect(correlated_middle(rng)).changes:
        assert list(change.columns.values()) == ["correlation"] * 5
    rows = [
        (rng.choice(list("ab" if i < 50 else "cd")), rng.choice(list("xy"))) for i in range(100)
    ]
    assert kcp.detect(rows).changes[0].columns == {"column 1": "frequencies"}


def test_positions_count_the_rows_as_given():
    x = [0, 1, np.nan, 0, 1, np.nan, np.nan, 90, 91, 90]
    (change,) = kcp.detect(x, Linear(), penalty=5, missing="drop").changes
    assert (change.position, change.interval) == (7, (5, 7))


@pytest.mark.parametrize(
    ("x", "kernel"),
    [(X, None), (X.round(), Delta()), (np.outer(X, X), Precomputed()), (X, Custom(np.multiply))],
)
def test_the_evidence_outlives_the_data_and_a_pickle(x, kernel):
    expected, x = kcp.detect(x, kernel, n_segments=3).changes, x.copy()
    found = kcp.detect(x, kernel, n_segments=3)
    x[:] = 0
    stored = pickle.dumps(found)
    assert pickle.loads(stored).changes == found.changes == expected
    assert b"engine" not in stored


def test_a_result_made_by_hand_has_no_evidence():
    found = kcp.Detection(kcp.Segmentation([0, 2, 4]), 0.0, 0.0, Linear(), 1.0)
    assert "strength" not in str(found)
    with pytest.raises(InputError, match="no series"):
        _ = found.changes


def test_the_plot_shows_the_evidence():
    found = kcp.detect(steps(np.random.default_rng(0), 200, 2, 1))
    (change,), (ax,) = found.changes, found.plot().axes
    assert [text.get_text() for text in ax.texts] == [f"strength {change.strength:.3g}", "level"]
    band = (change.interval[0] - 1, change.interval[1])
    assert band in [
        (p.get_x(), p.get_x() + p.get_width()) for p in ax.patches if hasattr(p, "get_x")
    ]
