"""A kernel that is named takes a table's columns in their own units, and says what that hides."""

import numpy as np
import pandas as pd
import pytest

import kcp_ref as kcp

RATE = np.random.default_rng(0).normal(size=120) + 4 * (np.arange(120) >= 60)
NOISE = np.random.default_rng(1).normal(size=120)


def notes(x, kernel):
    return [note for note in kcp.detect(x, kernel, n_segments=2).notes if "own units" in note]


@pytest.mark.parametrize("kernel", ["linear", "gaussian", "laplace", "energy", "polynomial"])
def test_a_change_that_is_lost_has_a_note_whose_advice_finds_it(kernel):
    frame = pd.DataFrame({"revenue": 5000 * NOISE, "rate": RATE / 100, "flat": 0.1})
    assert kcp.detect(frame, kernel, n_segments=2).change_points != (60,)
    (note,) = notes(frame, kernel)
    assert "a change in 'rate' can hardly show beside the spread of 'revenue'" in note

    varying = frame[["revenue", "rate"]]
    assert kcp.detect(varying / varying.std(), kernel, n_segments=2).change_points == (60,)
    assert kcp.detect(frame).change_points == (60,)


@pytest.mark.parametrize(("ratio", "count"), [(90, 0), (110, 1)])
def test_the_note_starts_at_a_hundredfold_spread(ratio, count):
    assert len(notes(pd.DataFrame({"a": ratio * RATE, "b": RATE + 1e6}), "linear")) == count


@pytest.mark.parametrize("kernel", [None, "cosine", kcp.kernels.Gaussian(1, scales=[1, 1e12])])
def test_no_note_where_the_scales_were_chosen_or_only_directions_count(kernel):
    assert notes(pd.DataFrame({"a": 5000 * NOISE, "b": RATE}), kernel) == []
