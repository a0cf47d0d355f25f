"""One call of a solver on one problem, and what came of it."""

import copy
import re
import traceback
import types
from collections.abc import Sized
from dataclasses import dataclass, replace

import numpy as np

from kcp_ref.oracle.adapters.program import ProgramError
from kcp_ref.oracle.answer import RawAnswer, as_raw_answer
from kcp_ref.oracle.problem import Problem, Solver
from kcp_ref.oracle.verification.exact_reference import ExactReference
from kcp_ref.oracle.verification.reference import Reference
from kcp_ref.oracle.verification.standard import Standard
from kcp_ref.oracle.verification.verdict import Verdict
from kcp_ref.oracle.verification.verify import verdict_on

_CONFIRMED, _CONFIRMED_VALUES = 12, 2000
"""Up to so many points and values, a verdict against a solver is confirmed in exact arithmetic."""

_OF_THE_TEST_RUN = {"OutcomeException", "Exit", "SkipTest", "UnsatisfiedAssumption"}
"""How pytest, pytest-timeout, unittest and Hypothesis steer a test: no fault of a solver."""


@dataclass(frozen=True)
class Attempt:
    reference: Reference
    fault: str | None
    """None for an answer that passes, and ``skipped`` for none."""
    reason: str = ""
    answer: RawAnswer = RawAnswer(None)  # noqa: RUF009 (it is frozen)
    verdict: Verdict | None = None

    @property
    def problem(self) -> Problem:
        return self.reference.problem

    @property
    def kind(self) -> str | None:
        """What shrinking must preserve: the fault, and for an exception its type."""
        return self.reason.partition(":")[0] if self.fault == "exception" else self.fault

    @property
    def signature(self) -> str | None:
        """Equal for one exception on different problems, whose message may hold their numbers."""
        if self.fault != "exception":
            return None
        message, _, place = self.reason.rpartition(" (")
        if not self.reason.startswith("Raised"):
            message, place = self.reason.partition("\n")[0], ""
        return re.sub(r"0x[0-9a-f]+|[-+]?\d[\d.]*(e[-+]?\d+)?", "#", message) + place


def attempt(solver: Solver, reference: Reference, standard: Standard, source: str) -> Attempt:
    """Call the solver, and judge. ``source`` says where the problem is from, should it crash."""
    problem = reference.problem
    # The solver gets its own copy, kernel included, so that it can spoil nothing of ours.
    given = replace(problem, kernel=copy.copy(problem.kernel))
    try:
        answer = _call_as(f"<solving {source}: {_outline(problem)}>", solver, given)
    except NotImplementedError as error:
        return Attempt(reference, "skipped", str(error))
    except ProgramError as error:
        return Attempt(reference, error.fault, str(error))
    except KeyboardInterrupt:
        raise
    # A solver's sys.exit, or a panic in an extension, is its failure and not the end of the run.
    except BaseException as error:
        if any(map(_steers_a_test, type(error).mro())):
            raise
        place = traceback.extract_tb(error.__traceback__)[-1]
        reason = f"Raised {type(error).__name__}: {error} ({place.filename}, line {place.lineno})"
        return Attempt(reference, "exception", reason)
    if not np.array_equal(given.x, problem.x) or _settings(given) != _settings(problem):
        return Attempt(reference, "modified_input", "The solver modified its input.", answer)
    verdict = verdict_on(reference, answer, standard)
    is_doubtful = verdict.fault in ("not_optimal", "undecided") and not standard.passes(verdict)
    is_small = problem.n <= _CONFIRMED and sum(map(_length, problem.x)) <= _CONFIRMED_VALUES
    if is_doubtful and is_small:
        verdict = verdict_on(reference, answer, standard, ExactReference(problem))
    if verdict.fault == "undecided":
        return Attempt(reference, "skipped", "the oracle could not decide")
    fault = None if standard.passes(verdict) else verdict.fault
    return Attempt(reference, fault, verdict.reason, answer, verdict)


def _length(observation: object) -> int:
    return len(observation) if isinstance(observation, Sized) else 1


def _call(solver: Solver, problem: Problem) -> RawAnswer:
    return as_raw_answer(solver(problem))


def _call_as(name: str, solver: Solver, problem: Problem) -> RawAnswer:
    """`_call` under another name. If compiled code kills the process, only the stack is printed."""
    renamed = types.FunctionType(_call.__code__.replace(co_name=name), globals())
    answer: RawAnswer = renamed(solver, problem)
    return answer


def _outline(problem: Problem) -> str:
    asked = ", ".join(f"{name}={value!r}" for name, value in problem.arguments.items())
    return f"shape {getattr(problem.x, 'shape', problem.n)}, {problem.kernel!r}, {asked}"


def _steers_a_test(kind: type) -> bool:
    # pytest gives some of its exceptions the module "builtins", to shorten their names.
    runners = ("_pytest", "builtins", "unittest", "hypothesis")
    return kind.__name__ in _OF_THE_TEST_RUN and kind.__module__.partition(".")[0] in runners


def _settings(problem: Problem) -> tuple[object, ...]:
    return problem.kernel, problem.n_segments, problem.penalty, problem.min_size, problem.max_size
