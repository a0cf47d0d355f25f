"""Common misreadings of the conventions, each as the problem and the answer that were meant."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from kcp_ref.errors import KCPError
from kcp_ref.kernels import Gaussian, Laplace
from kcp_ref.oracle.problem import Changes
from kcp_ref.oracle.verification.judge import broken_rule, judge
from kcp_ref.oracle.verification.reference import Reference
from kcp_ref.segmentation import Segmentation

_AFFORDABLE = 5_000
"""Up to this n, mix-ups that cost a search each are tried even with no reason to suspect them."""


def hints(reference: Reference, breakpoints: object) -> tuple[str, ...]:
    """Each mix-up under which the breakpoints would be optimal."""
    fitting = []
    for hint, other, meant in _mixups(reference, breakpoints):
        with suppress(KCPError):
            if not broken_rule(other.problem, meant) and judge(other, meant).optimal:
                fitting.append(hint)
    return tuple(dict.fromkeys(fitting))


def _mixups(reference: Reference, answer: object) -> Iterator[tuple[str, Reference, list[int]]]:
    """(hint, problem, breakpoints): the hint applies if those breakpoints solve that problem."""
    if not isinstance(answer, list) or any(type(value) is not int for value in answer):
        return
    n = reference.problem.n
    yield "n is left out: the breakpoints must end in n", reference, [*answer, n]
    if answer[:1] == [0]:
        yield "the leading 0 must be left out", reference, answer[1:]
        yield "these are starts: leave out the 0, and end in n", reference, [*answer[1:], n]
    for shift, reading in ((1, "the last index of a segment"), (-1, "a 1-based first index")):
        hint = f"off by one: a breakpoint counts the points before the change, and is not {reading}"
        moved = [value + shift for value in answer]
        yield hint, reference, moved
        yield hint, reference, [*moved[:-1], *answer[-1:]]
        yield f"{hint}; and n is left out", reference, [*moved, n]
    with suppress(KCPError):
        tau = Segmentation.from_breakpoints(answer)
        if tau.n == n:
            for hint, changes in _other_problems(reference, tau):
                with suppress(KCPError):
                    yield hint, Reference(replace(reference.problem, **changes)), answer


def _other_problems(reference: Reference, tau: Segmentation) -> Iterator[tuple[str, Changes]]:
    problem = reference.problem
    if problem.n_segments is not None and abs(tau.n_segments - problem.n_segments) == 1:
        hint = (
            f"optimal for {tau.n_segments} segments: n_segments is the number of changes plus one"
        )
        yield hint, {"n_segments": tau.n_segments}
    if problem.penalty:
        factors = {"times n": problem.n, "over n": 1 / problem.n, "doubled": 2, "halved": 0.5}
        for name, factor in factors.items():
            if _plausible(reference, tau, penalty := problem.penalty * factor):
                hint = f"optimal for the penalty {name}: the criterion is risk + penalty * D / n"
                yield hint, {"penalty": penalty}
    if problem.n > _AFFORDABLE:
        return
    for size in (problem.min_size - 1, problem.min_size + 1):
        yield f"optimal for min_size {size}", {"min_size": size}
    if problem.max_size is not None:
        for size in (problem.max_size - 1, problem.max_size + 1):
            yield f"optimal for max_size {size}", {"max_size": size}
        yield "optimal with no max_size", {"max_size": None}
    if isinstance(kernel := problem.kernel, Gaussian | Laplace) and (h := kernel.bandwidth):
        for meant, width in (("h^2", h / math.sqrt(2)), ("1/h", math.sqrt(0.5 / h))):
            hint = f"optimal if the kernel divides by {meant}: it is {kernel.formula}"
            with suppress(KCPError):
                yield hint, {"kernel": replace(kernel, bandwidth=width)}


def _plausible(reference: Reference, tau: Segmentation, penalty: float) -> bool:
    """Two cheap conditions for τ to be optimal at ``penalty``, which spare most of the searches."""
    cost, best = reference.segment_cost, reference.optimum
    excess = reference.cost(tau) - reference.cost(best)
    allowance = 2 * tau.n * reference.criterion_tolerance()
    if excess > penalty * (best.n_segments - tau.n_segments) + allowance:
        return False
    triples = zip(tau.boundaries, tau.boundaries[1:], tau.boundaries[2:], strict=False)
    return all(cost(a, c) - cost(a, b) - cost(b, c) + allowance >= penalty for a, b, c in triples)
