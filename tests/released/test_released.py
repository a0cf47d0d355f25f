"""Programs keep working, and stored data keep opening: each release's record, against today."""

import importlib
import json
import pickle

import pytest

import kcp_ref as kcp
from tests.released import surface

RELEASES = sorted(path.parent for path in surface.HERE.glob("*/names.json"))
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)

# These keep their type, but not their value: wording, and whatever follows the size of the suite.
FREE_TO_CHANGE = {"notes", "reason", "snippet", "tolerance", "exact", "hints"}
FREE_IN_A_REPORT = {
    "cautions",
    "passed",
    "failed",
    "skipped",
    "not_run",
    "problem",
    "answer",
    "verdict",
}


def load(release, name):
    return json.loads((release / name).read_text("utf-8"))


def assert_keeps(old, new, free=frozenset(), same=True, place="the result"):
    """Fields may be added. Every old one stays, with its type and, unless it is free, its value."""
    if old is None or new is None:
        assert new is old or not same, place
        return
    assert type(new) is type(old), place
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new or (not same and key == "bandwidth"), f"{place} has lost {key}"
            fixed = same and (key not in free or (key == "passed" and isinstance(value, bool)))
            assert_keeps(value, new.get(key), free, fixed, f"{place}[{key!r}]")
    elif isinstance(old, list):
        assert len(new) == len(old) or not same or place.endswith("['failures']"), place
        for i, (a, b) in enumerate(zip(old, new, strict=False)):
            assert_keeps(a, b, free, same, f"{place}[{i}]")
    elif same:
        assert new == (pytest.approx(old, rel=1e-12) if isinstance(old, float) else old), place


@pytest.mark.parametrize("new", [{}, {"a": [1]}, {"a": [1, 3.0]}, {"a": [1, 2]}, {"a": None}])
def test_the_comparison_sees_a_loss(new):
    assert_keeps({"a": [1, 2.0]}, {"a": [1, 2.0], "b": 0})
    with pytest.raises(AssertionError):
        assert_keeps({"a": [1, 2.0]}, new)


def public_parameters(description):
    return [p for p in description.get("parameters", []) if not p[0].startswith("_")]


@every_release
def test_every_name_and_argument_stays(release):
    for name, old in load(release, "names.json").items():
        module, _, path = name.partition(":")
        assert path.partition(".")[0] in importlib.import_module(module).__all__, name
        new = surface.describe(name)
        assert set(old.get("bases", [])) <= set(new.get("bases", [])), name
        fields = old.get("fields", [])
        assert new.get("fields", [])[: len(fields)] == fields, name
        before, after = public_parameters(old), public_parameters(new)
        positional = [p for p in before if p[1] == "POSITIONAL_OR_KEYWORD"]
        assert after[: len(positional)] == positional, name
        assert all(p in after for p in before), name
        assert all(p[2] is not None for p in after if p not in before), f"{name} needs a default"


@every_release
def test_every_flag_stays(release):
    for command, flags in load(release, "flags.json").items():
        assert set(flags) <= set(surface.flags(command))


@pytest.mark.parametrize(
    ("call", "old"), [item for r in RELEASES for item in load(r, "calls.json").items()]
)
def test_each_call_keeps_its_meaning(call, old):
    free = FREE_TO_CHANGE | (FREE_IN_A_REPORT if call.startswith("kcp-ref check") else set())
    assert_keeps(old, surface.outcome(call), free)


@every_release
def test_pickled_detections_open_whole(release):
    detections = pickle.loads((release / "detections.pickle").read_bytes())
    assert_keeps(load(release, "detections.json")["detections"], surface.plain(detections))
    for found in detections:
        assert pickle.loads(pickle.dumps(found)) == found
        assert found.change_points == found.segmentation.boundaries[1:-1]
        assert str(found)


@every_release
def test_pickled_detections_keep_their_series_labels_and_changes(release):
    """The first release kept none of these, so its record has none."""
    detections = pickle.loads((release / "detections.pickle").read_bytes())
    recorded = load(release, "detections.json").get("evidence")
    for opened in (detections, pickle.loads(pickle.dumps(detections))):
        shown = [surface.evidence(found) for found in opened]
        if recorded is None:
            assert {each["changes"] for each in shown} == {None}
        else:
            assert_keeps(recorded, shown)


@every_release
def test_vectors_open_whole(release):
    cases = load(release, "vectors.json")["cases"]
    for case, vector in zip(cases, kcp.oracle.read_vectors(release / "vectors.json"), strict=True):
        optima = [list(tau.breakpoints) for tau in vector.optima]
        assert_keeps(case, vars(vector) | {"problem": vector.problem.to_dict(), "optima": optima})


@pytest.mark.parametrize("path", sorted(surface.HERE.glob("*/experiments/*.json")))
def test_experiment_results_open_whole(path):
    result = kcp.experiments.Result.load(path)
    assert_keeps(load(path.parent, path.name), vars(result) | {"format_version": 1})
    assert result.figure().axes
