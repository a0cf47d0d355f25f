"""Each refusal names its cause and its place."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import kcp_ref as kcp
from kcp_ref.errors import KCPError, LimitError

k, X = kcp.kernels, [1.0, 2.0, 4.0, 8.0]


@pytest.mark.parametrize("kernel", [None, k.Linear(), k.Delta(), k.Custom(np.dot)], ids=repr)
@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([1, np.nan, 2], r"x\[1\] is missing"),
        ([1, None, 2], r"x\[1\] is missing"),
        ([1, Decimal("NaN")], r"x\[1\] is missing"),
        (np.array([[1, 2], [3, np.nan]], "f4"), r"x\[1\]\[1\] is missing"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), r"x\[1\] is missing"),
        ([np.ma.array([1, 2]), np.ma.array([1, 2], mask=[0, 1])], r"x\[1\]\[1\] is missing"),
        (pd.Series([1, None], dtype="Int64"), r"x\[1\] is missing"),
        (pd.DataFrame({"a": [1, 2], "b": [1.0, None]}), r"x\[1\]\[1\] is missing"),
        ([pd.NaT, 1], r"x\[0\] is missing"),
        ([1, -np.inf], r"x\[1\] is infinite"),
        ([], "no data"),
        (np.empty((3, 0)), "no data"),
        (3.0, "series"),
        ("data.csv", "single string"),
        ({1, 2}, "not a series in order"),
    ],
)
def test_under_every_kind_of_kernel(x, kernel, message):
    with pytest.raises(KCPError, match=message):
        kcp.detect(x, kernel)


@pytest.mark.parametrize(
    ("x", "kernel", "message"),
    [
        ([[1, 2], [3]], None, r"ragged: x\[1\] has 1"),
        ([1, [2, 3]], k.Linear(), r"ragged: x\[1\]"),
        ([["a", "b"], ["c"]], None, r"ragged: x\[1\]"),
        (np.zeros((2, 2, 2)), None, "shape"),
        ([[], []], None, "no data"),
        (["a", None], None, r"x\[1\] is missing"),
        (pd.Series(["a", None], dtype="category"), None, r"x\[1\] is missing"),
        ([1, 2j], None, r"x\[1\] is complex"),
        (np.array([0, 2**53 + 1]), None, r"x\[1\].*lose digits"),
        ([0.5, 2**53 + 1], None, r"x\[1\].*lose digits"),
        (pd.DataFrame({"a": [0, 2**60 + 1], "b": [0.5, 1]}), None, r"x\[1\]\[0\].*lose digits"),
        ([1, 5, Decimal("1.00000000000000000001")], None, r"x\[2\].*lose digits"),
        ([10**15 + Fraction(i, 3) for i in range(9)], None, "lose digits"),
        ([1, 10**400], None, r"x\[1\] overflows"),
        ([1, 2, "oops"], None, r"x\[2\] holds 'oops'"),
        (["1.5", "2.5"], None, "numbers as text"),
        (["1.5", "2.5"], k.Linear(), "not a number"),
        (np.arange(3).astype("M8[D]"), None, "time"),
        (np.arange(3).astype("m8[ns]"), k.Linear(), "not a number"),
        ([{"a": 1}, {"b": 2}], None, "Custom"),
        ([0, 1e200], k.Linear(), r"overflow.*x\[1\]"),
        ([0, 1e90], k.Polynomial(2), "overflow"),
        ([-1e308, 1e308], None, "overflow"),
        ([-1e308, 1e308], k.Energy(), "overflow"),
        ([0, 1e300], k.Gaussian(1e-300), "overflow"),
        ([[1e308], [1.5e308]], k.ChiSquared(), "overflow"),
        ([[1, 0], [0, 0]], k.Cosine(), r"x\[1\] is the zero vector"),
        ([[1, 0], [2, -1]], k.ChiSquared(), r"x\[1\]\[1\] is -1"),
        (["ab", 3], k.Spectrum(1), r"x\[1\] is 3"),
        ([[1, 2]], k.Gaussian(1, scales=[1]), "1 scales but the data have 2"),
        ([[1, 0, 0], [0, 1, 0]], k.Precomputed(), "square"),
        ([[1, 0.5], [0.2, 1]], k.Precomputed(), r"not symmetric: k\(0, 1\)"),
        ([[1, 2], [2, 1]], k.Precomputed(), "eigenvalue -1"),
        ([[1, 0.9, 0], [0.9, 1, 0.9], [0, 0.9, 1]], k.Precomputed(), "semidefinite"),
        (X, k.Custom(lambda a, b: a), "not symmetric"),
        (X, k.Custom(lambda a, b: abs(a - b)), "semidefinite"),
        (X, k.Custom(lambda a, b: np.nan), r"x\[0\] and x\[0\] must be finite"),
        (X, k.Custom(lambda a, b: "1"), "real number"),
        (X, "rbf", "kernel object"),
        (X, k.Linear, "kernel object"),
    ],
)
def test_data_and_kernel(x, kernel, message):
    with pytest.raises(KCPError, match=message) as caught:
        kcp.detect(x, kernel)
    assert isinstance(caught.value, ValueError | TypeError)


@pytest.mark.parametrize("asked", [{}, {"n_segments": 2}, {"penalty": 0}, {"penalty": "slope"}])
@pytest.mark.parametrize(("scale", "kernel"), [(1e-200, k.Linear()), (1, k.Gaussian(1e200))])
def test_underflow_is_not_a_silent_tie(scale, kernel, asked):
    with pytest.raises(ValueError, match="underflow"):
        kcp.detect(STEPS * scale, kernel, **asked)


STEPS = np.repeat([0.0, 1.0], 10)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n_segments": 2, "penalty": 1}, "both"),
        ({"n_segments": 2, "penalty": "auto"}, "both"),
        ({"n_segments": 0}, "at least 1"),
        ({"n_segments": 2.0}, "integer"),
        ({"n_segments": 5}, "at most 4"),
        ({"n_segments": 3, "min_size": 2}, "need 6 observations"),
        ({"min_size": 5}, "min_size=5"),
        ({"min_size": 0}, "min_size"),
        ({"penalty": -1}, "zero or more"),
        ({"penalty": np.nan}, "finite"),
        ({"penalty": np.inf}, "finite"),
        ({"penalty": True}, "real number"),
        ({"penalty": "bic"}, "names no rule"),
        ({"penalty": "slope"}, "at least 5 segments"),
        ({"max_segments": 3}, "applies only"),
        ({"missing": "ignore"}, "'drop'"),
    ],
)
def test_arguments(arguments, message):
    with pytest.raises(KCPError, match=message):
        kcp.detect(X, **arguments)


@pytest.mark.parametrize("kind", [k.Gaussian, k.Laplace, k.Polynomial, k.Spectrum, k.Custom])
@pytest.mark.parametrize("value", [0, -1, np.nan, np.inf, "1", True])
def test_kernel_parameters(kind, value):
    with pytest.raises(KCPError, match=r"bandwidth|degree|length|function"):
        kind(value)


@pytest.mark.parametrize(
    "call",
    [
        lambda: kcp.detect(np.broadcast_to(1.0, 10**9)),
        lambda: kcp.detect(np.broadcast_to(1.0, (10**6, 10**4))),
        lambda: kcp.risk_path(np.zeros(10**5), k.Linear(), 10**4),
        lambda: kcp.search.by_enumeration(np.zeros(900), k.Linear(), penalty=1),
        lambda: kcp.search.by_textbook(np.zeros(5000), k.Linear(), penalty=1, exact=True),
    ],
)
def test_limits(call):
    with pytest.raises(LimitError, match=r"is past the limit of .*; \w+"):
        call()
