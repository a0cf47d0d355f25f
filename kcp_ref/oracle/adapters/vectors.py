"""The suite's problems with their answers, as JSON for other languages (see docs/formats.md)."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib import resources
from pathlib import Path

from kcp_ref.errors import InputError
from kcp_ref.inputs.types import Json
from kcp_ref.oracle.problem import Precision, Problem
from kcp_ref.oracle.suite import catalogue
from kcp_ref.oracle.verification import single_precision
from kcp_ref.oracle.verification.exact_reference import ExactReference
from kcp_ref.oracle.verification.reference import Reference
from kcp_ref.search import Progress, by_enumeration
from kcp_ref.segmentation import Segmentation

FORMAT, FORMAT_VERSION = "kcp-ref-vectors", 1
_ENUMERATED, _EXACT = 9, 40


@dataclass(frozen=True)
class Vector:
    """A problem, and what a right answer to it must reach."""

    id: str
    family: str
    problem: Problem = field(repr=False)
    optima: tuple[Segmentation, ...]
    criterion: float
    tolerance: float
    method: str
    """``enumeration`` (exact, and all the optima), ``exact`` or ``double`` (one optimum)."""


def vectors(
    *,
    seed: int = 0,
    families: Sequence[str] | None = None,
    kernels: Sequence[str] | None = None,
    progress: Progress | None = None,
    precision: Precision = "double",
) -> Json:
    """The document that ``kcp-ref vectors`` writes. ``json.dumps`` keeps its floats whole."""
    descriptions, cases = catalogue.every_family(), []
    names = catalogue.chosen(
        "family", list(catalogue.families()) if families is None else families, descriptions
    )
    for done, name in enumerate(names, start=1):
        listed = catalogue.problems(name, seed=seed, kernels=kernels, precision=precision)
        for i, problem in enumerate(listed, start=1):
            answer = _answer(problem, catalogue.allows_literal_rounding(name, problem))
            case = {"id": f"{name}-{i}", "family": name, "problem": problem.to_dict()}
            cases.append(case | answer)
        if progress:
            progress(done, len(names))
    header = {"format": FORMAT, "format_version": FORMAT_VERSION, "seed": int(seed)}
    return header | {"families": {name: descriptions[name] for name in names}, "cases": cases}


def vectors_schema() -> Json:
    """The JSON Schema of that document."""
    schema = resources.files("kcp_ref.oracle") / "vectors.schema.json"
    return dict(json.loads(schema.read_text("utf-8")))


def read_vectors(path: str | os.PathLike[str]) -> list[Vector]:
    """The cases of a file that ``kcp-ref vectors`` wrote, in this release or an earlier one."""
    try:
        document = json.loads(Path(path).read_bytes())
        if (document["format"], document["format_version"]) != (FORMAT, FORMAT_VERSION):
            raise ValueError(
                f"it is {document['format']} version {document['format_version']}, and this "
                f"release reads {FORMAT} version {FORMAT_VERSION}"
            )
        return [
            Vector(
                case["id"],
                case["family"],
                Problem.from_dict(case["problem"]),
                tuple(map(Segmentation.from_breakpoints, case["optima"])),
                float(case["criterion"]),
                float(case["tolerance"]),
                case["method"],
            )
            for case in document["cases"]
        ]
    except (KeyError, TypeError, ValueError) as error:
        cause = f"it lacks the field {error}" if isinstance(error, KeyError) else error
        raise InputError(f"cannot read test vectors from {path}: {cause}") from None


def _answer(problem: Problem, literal: bool) -> Json:
    reference = Reference(problem)
    if problem.n <= _ENUMERATED:
        best = by_enumeration(problem.x, problem.kernel, **problem.arguments)
        method, optima, criterion = "enumeration", best.segmentations, float(best.criterion)
    elif problem.n <= _EXACT:
        in_fractions = ExactReference(problem)
        method, optima, criterion = (
            "exact",
            (in_fractions.optimum,),
            float(in_fractions.least_criterion),
        )
    else:
        method, optima = "double", (reference.optimum,)
        criterion = reference.criterion(reference.optimum)
    tolerance = reference.criterion_tolerance(literal=literal)
    if problem.precision == "single":
        tolerance = single_precision.criterion_tolerance(reference, optima[0])
    return {
        "optima": [list(tau.breakpoints) for tau in optima],
        "criterion": criterion,
        "tolerance": tolerance,
        "method": method,
    }
