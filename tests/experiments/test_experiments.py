import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import kcp_ref as kcp
from kcp_ref import experiments
from kcp_ref.cli import main
from kcp_ref.experiments import means as _means
from kcp_ref.experiments import window as _window
from kcp_ref.experiments.running import curve, slope


def small(name, **options):
    return experiments.run(name, quick=True, repetitions=options.pop("repetitions", 2), **options)


@pytest.mark.parametrize("name", experiments.NAMES)
def test_each_is_saved_and_opens_again(name, tmp_path):
    result = small(name)
    record, picture = result.save(tmp_path / "new")
    assert experiments.Result.load(record) == result
    assert picture.read_bytes().startswith(b"\x89PNG")
    assert all(ax.get_xlabel() for ax in result.figure().axes if ax.get_label() != "<colorbar>")


def test_the_workers_do_not_matter(tmp_path, capsys):
    alone = small("kernel-choice", repetitions=20)
    with ThreadPoolExecutor(3) as pool:
        assert small("kernel-choice", repetitions=20, executor=pool) == alone
    assert (
        main(["reproduce", "kernel-choice", "--quick", "--jobs", "2", "--out", str(tmp_path)]) == 0
    )
    assert experiments.Result.load(tmp_path / "kernel-choice.json") == alone
    assert alone.text in capsys.readouterr().out
    assert small("kernel-choice", seed=1).numbers != small("kernel-choice").numbers


def test_on_a_dask_cluster():
    dask = pytest.importorskip("distributed", reason="needs the 'cluster' extra")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    with (
        dask.LocalCluster(dashboard_address="127.0.0.1:0", **options) as cluster,
        dask.Client(cluster) as client,
    ):
        assert small("figure-6", executor=client.get_executor()) == small("figure-6")


def test_figure_6_shows_what_the_paper_shows():
    numbers = small("figure-6", repetitions=20).numbers
    loss = dict(zip(numbers["methods"]["names"], numbers["methods"]["mean"], strict=True))
    assert len(loss) == 9
    assert loss["0.05"] < 0.02 < 0.2 < loss["linear"]
    assert abs(numbers["growth"]["linear"]["slopes"][0][0]) < 0.2


def test_the_slope_and_its_error():
    # Over three sizes a factor e apart, the weights are −1/2, 0 and 1/2.
    sizes = [1, math.e, math.e**2, 99]
    losses = {"mean": [3 / n**0.8 for n in sizes[:3]] + [0], "error": [0.3 / n**0.8 for n in sizes]}
    assert slope(sizes, losses, 1, 9) == pytest.approx([-0.8, 0.1 / math.sqrt(2)])
    assert slope(sizes, losses, 1, 99) is None
    assert curve([np.array([1.0, 3.0])]) == {"mean": [2], "error": [1]}


def test_the_functions_of_figure_4():
    truth, means = _means.signal(*_means.FUNCTIONS[1], 150)
    assert truth.change_points == (52, 82, 105, 120)
    assert means[[0, 51, 52, 82, 105, 149]].tolist() == [2, 2, -2, 0, 1, 2]


@pytest.mark.parametrize("seed", range(12))
def test_the_window_is_exactly_where_two_segments_are_found(seed):
    low, high = _window._window_trial(np.random.default_rng(seed), 60)
    x = _window.model(60).sample(seed)
    penalties = [low * 0.999, low * 1.001, high * 0.999, high * 1.001]
    found = [kcp.search.by_textbook(x, kcp.kernels.Linear(), penalty=p) for p in penalties]
    assert [tau.n_segments == 2 for tau in found] == [False, True, True, False]


def test_refusals(tmp_path):
    with pytest.raises(ValueError, match="choose from figure-2"):
        experiments.run("figure-1")
    (path := tmp_path / "new.json").write_text('{"format_version": 2}')
    with pytest.raises(ValueError, match="format_version is 2"):
        experiments.Result.load(path)
