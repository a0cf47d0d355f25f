"""What a result shows, and the shorthands that interactive use relies on."""

import dataclasses
import json
import pickle
import re
from fractions import Fraction
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest

import kcp_ref as kcp
from kcp_ref import cli, theory
from kcp_ref.inputs import series

k, X = kcp.kernels, [0.0, 1.0, 0.0, 1.0, 8.0, 9.0]
DAYS = pd.date_range("2024-02-26", periods=6, name="day")
FOUND = kcp.detect(X, k.Linear(), n_segments=2)
MODEL = theory.Model.of_means([0, 0, 0, 0, 9, 9])


def test_a_pandas_index_gives_the_labels():
    found = kcp.detect(pd.Series(X, DAYS, name="mm"), n_segments=2)
    assert found.change_labels == (pd.Timestamp("2024-03-01"),)
    assert str(found).splitlines() == [
        "1 change point in 6 rows: 4",
        "After 2024-02-29.",
        "",
        "segment  rows  length        from          to  mean mm  sd mm",
        "      1   0:4       4  2024-02-26  2024-02-29      0.5    0.5",
        "      2   4:6       2  2024-03-01  2024-03-02      8.5    0.5",
        "",
        "change        from  strength  95% interval  what changed",
        f"     4  2024-03-01  {found.changes[0].strength:8.3g}             4  level",
    ]


@pytest.mark.parametrize(
    ("x", "labels"),
    [
        (X, None),
        (pd.Series(X), (4,)),
        (pd.Series([7, *X]).iloc[1:], (5,)),
        (pd.Series(X, [9, 4, 7, 1, 0, 3]), (0,)),
        (pd.DataFrame({"a": [0, 1, 0, None, None, 9]}, list("uvwxyz")), ("z",)),
        (pd.Series(X, pd.MultiIndex.from_product([["a", "b"], [1, 2, 3]])), (("b", 2),)),
    ],
)
def test_labels_are_taken_by_position(x, labels):
    found = kcp.detect(x, k.Linear(), n_segments=2, missing="drop")
    assert found.change_labels == pickle.loads(pickle.dumps(found)).change_labels == labels


def test_a_table_prints_as_the_command_prints_it(capsys):
    found = kcp.detect(kcp.tables.nile())
    assert found.change_labels == ("1899",)
    cli.main(["demo"])
    assert str(found) in capsys.readouterr().out


def test_the_series_is_kept_apart_from_the_fields_and_from_the_users_array():
    x = np.array(X)
    found = kcp.detect(x, k.Linear(), n_segments=2)
    x[:] = 0
    assert str(found) == str(FOUND) == str(dataclasses.replace(found))
    assert found == kcp.detect(pd.Series(X, DAYS), k.Linear(), n_segments=2)
    assert json.loads(json.dumps(dataclasses.asdict(found)))["risk"] == 0.25


def test_users_text_stays_text_in_html():
    evil = "<script>alert(1)</script>"
    frame = pd.DataFrame({evil: [evil[:22]] * 2 + ["&lt;"] * 2}, [f"<b x='{i}'>" for i in range(4)])
    tags, texts, parser = set(), [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.add(tag), texts.append
    found = dataclasses.replace(kcp.detect(frame, n_segments=2), notes=("<i>",))
    parser.feed(found._repr_html_())
    assert tags == {"div", "p", "table", "tr", "th", "td"}
    assert {f"mode {evil}", "&lt;", "<b x='3'>", "Note: <i>"} <= set(texts)


def test_a_long_html_table_is_cut_short():
    html = kcp.detect(range(500), k.Linear(), penalty=0)._repr_html_()
    assert html.count("<tr>") == 61 + 60
    assert "499 change points" in html


@pytest.mark.parametrize(
    ("x", "kernel", "heading"),
    [
        (np.eye(3), k.Precomputed(), "length"),
        ([{1}, {1}, {2}], k.Custom(lambda a, b: len(a & b)), "length"),
        ([1, 1, 2], k.Custom(min), "sd value"),
        ([1, 1, 2], k.Delta(), "mode value"),
        ([["a"], ["a"], ["a", "b"]], k.Delta(), "mode value"),
        (np.eye(3), k.Linear(), "sd column 3"),
    ],
)
def test_every_kind_of_series_prints_and_plots(x, kernel, heading):
    found = kcp.detect(x, kernel, n_segments=2)
    assert str(found).splitlines()[2].endswith(heading)
    assert found.plot()._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "use",
    [
        lambda tau: kcp.project(X, tau).tolist(),
        lambda tau: kcp.projection_matrix(tau).tolist(),
        lambda tau: kcp.criterion(X, k.Linear(), tau, 1),
        lambda tau: kcp.risk_from_gram(np.outer(X, X), tau),
        lambda tau: kcp.risk_from_features(X, tau),
        lambda tau: [getattr(kcp.losses, name)(tau, tau) for name in kcp.losses.__all__],
        lambda tau: [kcp.scores.f1(tau, tau), kcp.scores.covering([tau], tau)],
        lambda tau: theory.decompose(MODEL, X).terms(tau),
        lambda tau: theory.terms_by_definition(X, X, tau),
        lambda tau: theory.squared_jumps(X, k.Linear(), tau),
        lambda tau: theory.Model(k.Linear(), MODEL.laws, tau).tau_star,
        lambda tau: theory.bounds.lemma_6_5(tau, m_n_squared=1),
        lambda tau: theory.bounds.proposition_3_1_upper(tau, 1),
        lambda tau: theory.bounds.proposition_3_1_lower(tau, 1),
        lambda tau: kcp.oracle.verify(X, k.Linear(), tau, penalty=2),
    ],
)
def test_whatever_takes_a_segmentation_takes_a_detection(use):
    assert use(FOUND) == use(kcp.Segmentation([0, 4, 6]))


def test_a_model_is_not_taken_for_its_segmentation():
    with pytest.raises(TypeError, match="a segmentation is a list"):
        kcp.project(X, MODEL)


@pytest.mark.parametrize(
    "use",
    [
        lambda kernel: kcp.detect(X, kernel),
        lambda kernel: kcp.criterion(X, kernel, FOUND, 1),
        lambda kernel: kcp.risk_path(X, kernel, 3).risks,
        lambda kernel: kcp.search.by_enumeration(X, kernel, penalty=1),
        lambda kernel: kcp.search.by_textbook(X, kernel, penalty=1),
        lambda kernel: kcp.search.by_pruning(X, kernel, penalty=1),
        lambda kernel: theory.Model(kernel, MODEL.laws, FOUND).squared_jumps,
        lambda kernel: theory.squared_jumps(X, kernel, FOUND),
        lambda kernel: kcp.oracle.verify(X, kernel, [6], penalty=1),
    ],
)
def test_a_kernel_by_its_name(use):
    assert use("energy") == use(k.Energy())


def test_both_names_of_the_largest_jump_work_in_both_places():
    path = kcp.risk_path(X, k.Linear(), 5)
    for name in ("largest_jump", "largest_drop"):
        found = kcp.detect(X, k.Linear(), penalty=name, max_segments=5)
        assert found.penalty == kcp.selection.dimension_jump(path, name)
        assert found.rule == "largest_jump"


@pytest.mark.parametrize("kernel", [None, k.Gaussian(), k.Linear()], ids=repr)
def test_x_is_converted_once(kernel, monkeypatch):
    calls, convert = [], series.to_matrix
    monkeypatch.setattr(series, "to_matrix", lambda x: (calls.append(x), convert(x))[1])
    kcp.detect([[Fraction(int(v), 4), 1] for v in X], kernel)
    assert len(calls) == 1


def test_a_users_subclass_is_fitted_on_plain_values():
    class Wide(k.Gaussian):
        def fit(self, x):
            return Wide(x.max())

    assert kcp.detect(np.array(X), Wide(), n_segments=2).kernel.bandwidth == 9


def test_dir_lists_the_lazy_subpackages():
    assert set(kcp.__all__) <= set(kcp.__dir__())


def test_help_gives_each_formula_and_its_place_in_the_paper():
    things = [getattr(theory.bounds, name) for name in theory.bounds.__all__]
    things += [getattr(k, name) for name in k.__all__ if name[0].isupper() and "Kernel" not in name]
    things += [theory.Terms.psi, theory.terms_by_definition, theory.theorem_3_1, theory.theorem_3_2]
    for thing in things:
        assert re.search(r"[=≤≥]", thing.__doc__), thing
        assert re.search(r"[A-Z][a-z]+\.? \(?\w\.\d", thing.__doc__), thing


def test_no_result_has_the_default_repr_or_a_flood():
    report = kcp.oracle.check(lambda p: [], families=["long"], kernels=["linear"])
    split, tau = theory.decompose(MODEL, X), FOUND.segmentation
    results = [FOUND, kcp.risk_path(X, "linear", 2), MODEL, split, split.terms(tau), report]
    results += [
        report.failures[0],
        report.families[0],
        theory.theorem_3_1(MODEL),
        kcp.tables.nile(),
    ]
    for result in results:
        assert " at 0x" not in repr(result)
        assert len(repr(result)) < 500
    assert repr(theory.Terms(1, Fraction(1, 3), 2, 0)) == "Terms(A=1, L=1/3, Q=2, psi=-1/3)"
