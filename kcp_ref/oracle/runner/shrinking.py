"""Making a failing problem small, by trying simpler ones for as long as they fail too."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from kcp_ref.errors import KCPError
from kcp_ref.inputs.types import Indices, Values
from kcp_ref.kernels import Gaussian, Laplace, Precomputed
from kcp_ref.oracle.problem import Changes, Problem
from kcp_ref.oracle.suite.generator import penalised
from kcp_ref.oracle.suite.near_ties import around_threshold

_SMALL = 12
_SHOWN = 300
_BUDGET = 400
"""Calls to the solver for one failure. A call on a long series counts as several."""


def shrink(
    problem: Problem, fails: Callable[[Problem], bool], deadline: float | None = None
) -> Problem:
    """The simplest problem reached on which ``fails`` is still true.

    It stops after a number of calls, which makes it repeatable; or at a ``deadline`` on the clock
    of `time.monotonic`, for a problem so long that the calls would take too long.
    """
    budget, tried = float(_BUDGET), set()
    while True:
        for candidate in _simpler(problem):
            if deadline is not None and time.monotonic() > deadline:
                return problem
            x = candidate.x
            values = x.tobytes() if isinstance(x, np.ndarray) else repr(x)
            key = (candidate.n, hash(values), *candidate.arguments.items())
            if key in tried:
                continue
            tried.add(key)
            budget -= 1 + candidate.n / 50
            if fails(candidate):
                problem = candidate
                break
            if deadline is None and budget <= 0:
                return problem
        else:
            return problem


def _simpler(problem: Problem) -> Iterator[Problem]:
    if problem.n > _SMALL and problem.layout is None:
        yield from (replace(p, precision=problem.precision) for p in _excerpts(problem))
    for changes in _edits(problem):
        with suppress(KCPError):
            yield replace(problem, **changes)


def _rows(problem: Problem, kept: Indices) -> Values:
    if isinstance(problem.kernel, Precomputed):
        return np.asarray(problem.x)[np.ix_(kept, kept)]
    return problem.x[kept] if isinstance(problem.x, np.ndarray) else [problem.x[i] for i in kept]


def _excerpts(problem: Problem) -> Iterator[Problem]:
    """A few points of a long series, under requests that are made sharp again.

    A failure on a near tie vanishes when any point is deleted, so small steps cannot shrink it.
    """
    rng, size = np.random.default_rng(0), min(problem.min_size, 2)
    for _ in range(8):
        with suppress(KCPError):
            x = _rows(problem, np.sort(rng.choice(problem.n, 9, replace=False)))
            if problem.n_segments is None:
                yield from around_threshold(penalised(x, problem.kernel, 0.5, size), [1e-7])
            else:
                yield from (Problem(x, problem.kernel, d, None, size) for d in (2, 3, 4))


def _edits(problem: Problem) -> Iterator[Changes]:
    n, d, size, everything = problem.n, problem.n_segments, problem.min_size, np.arange(problem.n)
    cap = problem.max_size
    if n > _SMALL:
        yield {
            "x": _rows(problem, everything[::2]),
            "penalty": problem.penalty and problem.penalty / 2,
            "min_size": (size + 1) // 2,
            "max_size": cap and (cap + 1) // 2,
        }
    chunk = n // 2
    while chunk:
        for start in range(0, n, chunk):
            x = _rows(problem, np.delete(everything, slice(start, start + chunk)))
            yield {"x": x}
            if d and d > 1:
                yield {"x": x, "n_segments": max(1, min(d - 1, d * len(x) // n + 1))}
                yield {"x": x, "n_segments": max(1, d - (n - len(x)) // size)}
            if size > 2:
                yield {"x": x, "min_size": max(2, size * len(x) // n)}
            if cap and cap > chunk:
                yield {"x": x, "max_size": cap - chunk}
        chunk //= 2
    if size > 1:
        yield {"min_size": 1}
        yield {"min_size": size - 1}
    if d and d > 1:
        yield {"n_segments": min(2, d - 1)}
        yield {"n_segments": d - 1}
    if isinstance(problem.x, np.ndarray) and not isinstance(problem.kernel, Precomputed):
        if (p := problem.x.shape[1]) > 1:
            for half in (slice(p // 2), slice(p // 2, p)):
                kernel = problem.kernel
                if isinstance(kernel, Gaussian | Laplace) and kernel.scales is not None:
                    kernel = replace(kernel, scales=kernel.scales[half])
                yield {"x": problem.x[:, half], "kernel": kernel}
        spread = float(np.ptp(problem.x.astype(float))) or 1.0
        for digits in (0, 1, 2, 4, 9):
            rounded = problem.x.round(digits - int(np.floor(np.log10(spread)))) + 0.0
            if len(repr(rounded[:_SHOWN].tolist())) < len(repr(problem.x[:_SHOWN].tolist())):
                yield {"x": rounded}
    for digits in (1, 2, 4) if problem.penalty else ():
        if len(repr(short := float(f"{problem.penalty:.{digits}g}"))) < len(repr(problem.penalty)):
            yield {"penalty": short}
