import sys

import numpy as np
import pytest
from matplotlib.figure import Figure

import kcp_ref as kcp
from kcp_ref import plots, theory

S, LINEAR = kcp.Segmentation, kcp.kernels.Linear()
X, TAU = [0, 2, 5, 7], S([0, 2, 4])
PATH = kcp.risk_path(X, LINEAR, 4)
SPLIT = theory.decompose(theory.Model.of_means([1, 1, 6, 6]), X)

PICTURES = {
    "numbers": lambda ax: plots.series(X, TAU, labels="abcd", ax=ax),
    "gaps": lambda ax: plots.series([None, None, 1, 2], TAU, ax=ax),
    "vectors": lambda ax: plots.series(np.eye(4), TAU, ax=ax),
    "categories": lambda ax: plots.series(["$x_{", "$", "$a_{$", "b"], TAU, ylabel="$y_{$", ax=ax),
    "one point": lambda ax: plots.series([1], S([0, 1]), labels=["x"], ax=ax),
    "strips": lambda ax: plots.strips({"$a_{$": TAU, "b": S([0, 4]), "c": TAU}, ax=ax),
    "gram": lambda ax: plots.gram(X, LINEAR, TAU, ax=ax),
    "risk path": lambda ax: plots.risk_path(PATH, ax=ax),
    "jump": lambda ax: plots.dimension_jump(PATH, ax=ax),
    "flat jump": lambda ax: plots.dimension_jump(kcp.risk_path([1, 1], LINEAR, 2), ax=ax),
    "terms": lambda ax: plots.terms(SPLIT, ax=ax),
}


def drawn(name):
    return PICTURES[name](Figure().subplots())


@pytest.mark.parametrize("name", PICTURES)
def test_each_draws_on_the_given_axes(name):
    ax = Figure().subplots()
    assert PICTURES[name](ax) is ax
    ax.figure.draw_without_rendering()
    assert ax.get_xlabel()


@pytest.mark.parametrize("name", PICTURES)
def test_without_matplotlib_the_error_names_the_extra(name, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match="'plot' extra"):
        PICTURES[name](None)


def test_the_series_has_its_means_and_its_cut():
    means, cuts = drawn("numbers").collections
    assert np.array(means.get_segments()).tolist() == [[[-0.5, 1], [1.5, 1]], [[1.5, 6], [3.5, 6]]]
    assert [line[0, 0] for line in cuts.get_segments()] == [1.5]


def test_the_strips_mark_figure_3s_losses():
    ax = plots.strips({"a": S([0, 8, 17, 19]), "b": S([0, 7, 14, 19])}, ax=Figure().subplots())
    labels = [text.get_text() for text in ax.texts if text.get_text()]
    assert labels == ["d∞⁽¹⁾(a, b) = 3", "d∞⁽²⁾(a, b) = 2", "d∞⁽¹⁾(b, a) = 3", "d∞⁽²⁾(b, a) = 3"]


def test_the_jump_steps_down_at_the_gains():
    counts, edges, _ = drawn("jump").patches[0].get_data()
    assert (counts.tolist(), edges[1:-1].tolist()) == ([4, 2, 1], [2, 25])


def test_the_terms_at_three_places():
    curves = {line.get_label(): line.get_ydata() for line in drawn("terms").lines}
    assert curves["$A$"] == pytest.approx([50 / 3, 0, 50 / 3])
    assert curves["$-Q$"] == pytest.approx([-4 / 3, 0, -4 / 3])
