"""What holds of a result under any transform."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import kcp_ref as kcp
from kcp_ref.errors import InputError, InputTypeError, MissingValueError
from kcp_ref.search import by_textbook
from tests.benchmarks.scenarios import is_right
from tests.benchmarks.transforms import CASES, NAMED, PLAIN, season, two_rhythms
from tests.cli.conftest import run  # noqa: F401
from tests.selection.test_auto import is_plausible

SERIES = {
    "deseason": season(240, [(12.3, 5)], [100], 5),
    "detrend": season(240, [], [100], -15, 0.3),
    "auto": season(240, [(12, 5)], [100], 5, 0.2),
    "dynamics": two_rhythms(20, 5, 200),
}
every_transform = pytest.mark.parametrize("name", SERIES)


def series(name):
    return SERIES[name](np.random.default_rng(0))[0]


@every_transform
def test_it_is_the_exact_optimum_on_the_transformed_series(name):
    x = series(name)
    found = kcp.detect(x, transform=name, min_size=10)
    seen = found.transform.apply(x)
    rows_each = len(x) // len(seen)
    tau = by_textbook(seen, found.kernel, penalty=found.penalty, min_size=10 // rows_each)
    assert found.change_points == tuple(rows_each * cut for cut in tau.change_points) != ()
    assert found.criterion == pytest.approx(kcp.criterion(seen, found.kernel, tau, found.penalty))


@every_transform
def test_it_repeats_and_pickles_with_the_users_own_labels(name):
    x = pd.Series(series(name), name="load").rename(lambda i: f"row {i}")
    x.iloc[30:33] = np.nan
    found = kcp.detect(x, transform=name, missing="drop")
    opened = pickle.loads(pickle.dumps(found))
    again = kcp.detect(
        x, opened.kernel, penalty=opened.penalty, transform=opened.transform, missing="drop"
    )
    assert opened == found
    assert (again.segmentation, again.criterion) == (found.segmentation, found.criterion)
    assert opened.changes == found.changes == again.changes
    assert found.change_labels == tuple(f"row {cut}" for cut in found.change_points)
    assert f"{x[: found.change_points[0]].mean():.5g}" in str(found)


@every_transform
def test_the_command_repeats_it_and_gives_it_in_json(name, run):  # noqa: F811
    data = "load\n" + "\n".join(map(repr, series(name).tolist()))
    first = run("detect", "data.csv", "--transform", name, data=data)
    options = first.out.split("Repeat:")[1].split()
    records = [
        json.loads(run("detect", "data.csv", "--json", *each).out)
        for each in (["--transform", name], options)
    ]
    for field in ("transform", "criterion", "change_points"):
        assert records[0][field] == records[1][field]
    assert records[0]["transform"]["name"] == ("deseason" if name == "auto" else name)


def test_a_period_alone_means_deseason(run):  # noqa: F811
    data = "\n".join(map(str, series("auto")))
    transform = json.loads(run("detect", "data.csv", "--period", "12,30", "--json", data=data).out)
    assert transform["transform"]["period"] == [12, 30]
    refused = run("detect", "data.csv", "--period", "12", "--transform", "detrend")
    assert "--period goes with --transform deseason or auto" in refused.err


@pytest.mark.parametrize("name", ["deseason", "detrend", "auto"])
def test_the_plot_has_the_users_data_with_the_fit_over_them(name):
    x = series(name)
    found = kcp.detect(x, transform=name)
    data, fit = (line.get_ydata() for line in found.plot().axes[0].lines[:2])
    assert (data == x).all()
    gaps = np.flatnonzero(np.isnan(fit))
    assert tuple(gaps - np.arange(len(gaps))) == found.change_points
    assert np.std(x - np.delete(fit, gaps)) == pytest.approx(1, abs=0.1)


@every_transform
def test_only_numbers_are_transformed(name):
    with pytest.raises(InputTypeError, match=f"the transform '{name}' needs numbers"):
        kcp.detect(["rain", "sun"] * 60, transform=name)
    with pytest.raises(InputError, match="rows of numbers, which Delta"):
        kcp.detect(series(name), "delta", transform=name)
    with pytest.raises(MissingValueError):
        kcp.detect([*series(name), None], transform=name)


def test_a_wrong_name():
    with pytest.raises(InputError, match=r"'season' names no transform; give one of \('deseason'"):
        kcp.detect([1, 2, 3], transform="season")
    with pytest.raises(InputTypeError, match="transform must be one of"):
        kcp.detect([1, 2, 3], transform=np.log)


def failures(sample, is_good, trials=15):
    rng = np.random.default_rng(1)
    return sum(not is_good(*sample(rng)) for _ in range(trials)), trials


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_the_rate_of_right_answers(name):
    transform, sample = CASES[name]

    def is_good(x, true):
        return is_right(len(x), true, kcp.detect(x, transform=transform).change_points)

    assert is_plausible(*failures(sample, is_good), 0.15)


@pytest.mark.slow
@pytest.mark.parametrize("name", PLAIN)
def test_auto_seldom_takes_anything_off_a_plain_series(name):
    def is_good(x, _):
        return kcp.detect(x, transform="auto").transform is None

    assert is_plausible(*failures(PLAIN[name], is_good, 30), 0.05)


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMED)
def test_the_default_names_a_clear_case(name):
    words, sample = NAMED[name]
    assert is_plausible(*failures(sample, lambda x, _: words in str(kcp.detect(x).notes)), 0.15)
