import json
from pathlib import Path

import jsonschema
import numpy as np
import pytest

from kcp_ref import oracle

VERSION_1 = Path(__file__).with_name("vectors_v1.json")


@pytest.mark.slow
def test_every_bit_survives_and_every_answer_is_right(tmp_path):
    families = ["each_kernel", "scales", "constant"]
    (path := tmp_path / "vectors.json").write_text(json.dumps(oracle.vectors(families=families)))
    jsonschema.validate(json.loads(path.read_text()), oracle.vectors_schema())
    read = oracle.read_vectors(path)
    assert {vector.method for vector in read} == {"enumeration", "exact", "double"}
    for vector, p in zip(
        read, (p for name in families for p in oracle.problems(name)), strict=True
    ):
        assert np.array_equal(vector.problem.x, p.x)
        assert (vector.problem.kernel, vector.problem.arguments) == (p.kernel, p.arguments)
        verdict = oracle.verify(p.x, p.kernel, vector.optima[-1], **p.arguments)
        assert verdict.optimal
        assert abs(verdict.optimal_criterion - vector.criterion) <= vector.tolerance


def test_version_1_keeps_opening():
    first, second = oracle.read_vectors(VERSION_1)
    assert [tau.breakpoints for tau in first.optima] == [(1, 3), (2, 3)]
    assert (first.criterion, first.tolerance, first.method) == (1 / 6, 3e-15, "enumeration")
    assert (
        repr(second.problem)
        == "Problem(['ab', 'ab', 'b'], Spectrum(length=1), penalty=0.3, min_size=1)"
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [('"format_version": 1', '"format_version": 2', "version 2"), ('"optima"', '"best"', "optima"),
     ('"penalty": null', '"penalty": 1', "both")],
)  # fmt: skip
def test_the_schema_and_the_reader_both_refuse(tmp_path, old, new, message):
    (path := tmp_path / "vectors.json").write_text(VERSION_1.read_text().replace(old, new))
    with pytest.raises(ValueError, match=message):
        oracle.read_vectors(path)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(json.loads(path.read_text()), oracle.vectors_schema())
