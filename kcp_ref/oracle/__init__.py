"""Is a solver right? `verify` judges one answer, and `check` a whole solver. See docs/oracle.md.

>>> from kcp_ref.kernels import Linear
>>> verdict = verify([3, 0, 0, 0, 3], Linear(), [2, 5], penalty=1, min_size=2)
>>> verdict.optimal, round(verdict.gap, 12), verdict.optimum
(False, 0.14, Segmentation([0, 5]))
"""

from kcp_ref.oracle import peers
from kcp_ref.oracle.answers import Answer
from kcp_ref.oracle.checking import check
from kcp_ref.oracle.coverage import Coverage
from kcp_ref.oracle.judging import Verdict
from kcp_ref.oracle.problem import Problem, Solver
from kcp_ref.oracle.programs import CommandSolver
from kcp_ref.oracle.report import Failure, FamilyResult, Report
from kcp_ref.oracle.suite import families, problems
from kcp_ref.oracle.testing import problem_strategy, pytest_suite
from kcp_ref.oracle.vector_files import Vector, read_vectors, vectors, vectors_schema
from kcp_ref.oracle.verdicts import verify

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
