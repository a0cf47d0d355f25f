"""Is a solver right? `verify` judges one answer, and `check` a whole solver. See docs/oracle.md.

>>> from kcp_ref.kernels import Linear
>>> verdict = verify([3, 0, 0, 0, 3], Linear(), [2, 5], penalty=1, min_size=2)
>>> verdict.optimal, round(verdict.gap, 12), verdict.optimum
(False, 0.14, Segmentation([0, 5]))
"""

import sys as _sys

from kcp_ref.oracle import peers
from kcp_ref.oracle.adapters.command_solver import CommandSolver
from kcp_ref.oracle.adapters.pytest_suite import pytest_suite
from kcp_ref.oracle.adapters.vectors import Vector, read_vectors, vectors, vectors_schema
from kcp_ref.oracle.answer import Answer
from kcp_ref.oracle.problem import Problem, Solver
from kcp_ref.oracle.runner.check import check
from kcp_ref.oracle.runner.coverage import Coverage
from kcp_ref.oracle.runner.failure import Failure
from kcp_ref.oracle.runner.report import FamilyResult, Report
from kcp_ref.oracle.suite import families, problems
from kcp_ref.oracle.suite.strategy import problem_strategy
from kcp_ref.oracle.verification.verdict import Verdict
from kcp_ref.oracle.verification.verify import verify

__all__ = [
    "Answer",
    "CommandSolver",
    "Coverage",
    "Failure",
    "FamilyResult",
    "Problem",
    "Report",
    "Solver",
    "Vector",
    "Verdict",
    "check",
    "families",
    "peers",
    "problem_strategy",
    "problems",
    "pytest_suite",
    "read_vectors",
    "vectors",
    "vectors_schema",
    "verify",
]

# Release 4ea7d1c also offered some of these names from each of the modules below.
for _old in (
    "answers", "checking", "coverage", "judging", "programs", "report", "testing", "vector_files",
    "verdicts",
):  # fmt: skip
    globals()[_old] = _sys.modules[f"{__name__}.{_old}"] = _sys.modules[__name__]
