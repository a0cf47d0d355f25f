import math
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import kcp_ref as kcp
from tests.strategies import NAMES, build

k = kcp.kernels
STEP = np.random.default_rng(0).integers(0, 4, 80) + np.repeat([0, 40], 40)
RULES = [None, "auto", "dimension_jump", "largest_jump", "slope"]


@pytest.mark.parametrize(
    "hold",
    [
        list, tuple, iter, pd.Series, pd.DataFrame, np.ma.masked_invalid,
        *(lambda x, t=t: x.astype(t) for t in ("u1", "i1", "f2", "f4", ">f8", "g", "O")),
        lambda x: pd.Series(x, dtype="Int64", index=x[::-1]),
        lambda x: pd.DataFrame({"a": x, "b": x / 2, "c": x > 20}),
        lambda x: pd.Series([[v, v] for v in x]),
        lambda x: [Decimal(int(v)) / 10 for v in x],
        lambda x: [Fraction(int(v), 3) for v in x],
        lambda x: np.rec.fromarrays([x, x / 2]),
        lambda x: x > 20,
        lambda x: np.where(x > 20, "high", "low"),
        lambda x: pd.Series(x // 20, dtype="category"),
        lambda x: [("high" if v > 20 else "low", "same") for v in x],
    ],
)  # fmt: skip
def test_whatever_users_hold(hold):
    assert kcp.detect(hold(STEP)).change_points == (40,)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("rule", RULES)
def test_passing_the_result_back_repeats_it(name, rule):
    x, kernel = build(name, STEP[:, None])
    if isinstance(x, np.ndarray):
        x.flags.writeable = False
    found = kcp.detect(x, kernel, penalty=rule)
    again = kcp.detect(x, found.kernel, penalty=found.penalty)
    assert (again.segmentation, again.criterion) == (found.segmentation, found.criterion)
    assert found.risk == pytest.approx(kcp.empirical_risk(x, found.kernel, found.segmentation))


@pytest.mark.parametrize("rule", RULES)
def test_the_default_kernel_carries_its_scales(rule):
    x = np.column_stack([STEP * 1e-6, np.random.default_rng(1).normal(size=80) * 1e6, np.ones(80)])
    found = kcp.detect(x, penalty=rule)
    assert 40 in found.change_points
    assert kcp.detect(x, found.kernel, penalty=found.penalty).criterion == found.criterion


@pytest.mark.parametrize("penalty", [*RULES, 0, 1.0])
@pytest.mark.parametrize("x", [[7.0], [0.1] * 300, [[1e9, 2]] * 70, ["a"], ["a"] * 9])
def test_nothing_to_find(x, penalty):
    found = kcp.detect(x, penalty=penalty)
    assert (found.change_points, found.risk) == ((), 0)


@pytest.mark.parametrize("gap", [np.nan, None, pd.NA])
def test_dropped_rows_keep_their_places(gap):
    x = [gap, 0, 0, gap, 0, gap, gap, 5, 5, 5, gap]
    found = kcp.detect(x, k.Linear(), penalty=1, missing="drop")
    assert found.segmentation == kcp.Segmentation([0, 7, 11])
    assert (found.dropped, found.criterion) == ((0, 3, 5, 6, 10), 2 / 6)


def test_a_custom_kernel_gets_the_values_as_they_are():
    x = pd.Series([4, 8, 4, 8, 9, 27, 9, 27])
    assert kcp.detect(x, k.Custom(math.gcd), n_segments=2, min_size=2).change_points == (4,)


def test_progress_reaches_the_end():
    for request in ({"penalty": 1.0}, {"n_segments": 3}):
        calls = []
        kcp.detect(np.arange(200) % 7, progress=lambda *call, c=calls: c.append(call), **request)
        assert len(calls) > 1
        assert calls[-1][0] == calls[-1][1]


def test_importing_loads_only_numpy_and_the_standard_library():
    code = (
        "import sys; before = set(sys.modules); import kcp_ref;"
        "print(*sorted({m.split('.')[0] for m in set(sys.modules) - before}"
        " - set(sys.stdlib_module_names)))"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert [name for name in loaded.split() if "cython" not in name] == ["kcp_ref", "numpy"]
