"""Other libraries' exact searches as solvers for `check`. They need the ``peers`` extra.

Their conventions map to the paper's thus: γ = 1/(2h²); ``n_bkps`` is the number of segments less
one; ``pen`` is our penalty as it stands. What a library refuses by design is skipped.
"""

from functools import partial
from types import ModuleType

import numpy as np

from kcp_ref.inputs.arguments import optional_module
from kcp_ref.kernels import Gaussian
from kcp_ref.oracle.answer import Breakpoints
from kcp_ref.oracle.problem import Problem, Solver

__all__ = ["SOLVERS", "ruptures", "ruptures_rs", "rustures"]

_LONGEST_FOR_THE_SLOW = 300


def ruptures(problem: Problem) -> Breakpoints:
    """The ``KernelCPD`` of ruptures, in C."""
    return _like_ruptures("ruptures", problem)


def ruptures_rs(problem: Problem) -> Breakpoints:
    """The ``KernelCPD`` of ruptures-rs, a port to Rust with the same interface."""
    return _like_ruptures("ruptures-rs", problem)


def rustures(problem: Problem) -> Breakpoints:
    """The ``KernelCPD`` of rustures, in Rust, with its default back end."""
    return _rustures(problem, {})


def module_of(name: str) -> ModuleType:
    """The library behind one of the `SOLVERS`."""
    package = name.partition("/")[0]
    modules = {"changepoint-doctor": "cpd", "skchange": "skchange.detectors"}
    return optional_module(modules.get(package, package.replace("-", "_")), "peers")


def _like_ruptures(library: str, problem: Problem) -> Breakpoints:
    name, parameters = _kernel(problem)
    _as_ruptures_asks(problem)
    kind = module_of(library).KernelCPD
    search = kind(kernel=name, min_size=problem.min_size, params=parameters or None)
    breakpoints: Breakpoints = search.fit(problem.x).predict(**_request(problem))
    return breakpoints


def _ruptures_in_python(method: str, problem: Problem) -> Breakpoints:
    _least_squares_only(problem, penalised=method == "Pelt")
    _as_ruptures_asks(problem)
    if problem.n > (_LONGEST_FOR_THE_SLOW if method == "Pelt" else _LONGEST_FOR_THE_SLOW // 2):
        raise NotImplementedError("it is in pure Python, and would take minutes at this length")
    search = getattr(module_of("ruptures"), method)(model="l2", min_size=problem.min_size, jump=1)
    breakpoints: Breakpoints = search.fit(problem.x).predict(**_request(problem))
    return breakpoints


def _rustures(problem: Problem, options: dict[str, str]) -> Breakpoints:
    name, parameters = _kernel(problem)
    _positive_penalty(problem)
    if options.get("backend") == "streaming" and problem.n > _LONGEST_FOR_THE_SLOW:
        raise NotImplementedError("this back end would take minutes at this length")
    kind = module_of("rustures").KernelCPD
    search = kind(kernel=name, min_size=problem.min_size, jump=1, **parameters, **options)
    breakpoints: Breakpoints = search.fit(problem.x).predict(**_request(problem))
    return breakpoints


def _doctor(method: str, problem: Problem) -> Breakpoints:
    _least_squares_only(problem, penalised=True)
    _positive_penalty(problem)
    search = getattr(module_of("changepoint-doctor"), method)(min_segment_len=problem.min_size)
    return list(search.fit(problem.x).predict(pen=problem.penalty).breakpoints)


def _skchange_pelt(problem: Problem) -> Breakpoints:
    _least_squares_only(problem, penalised=True)
    if problem.n < 2 * problem.min_size:
        raise NotImplementedError("it wants room for at least one change")
    kind = module_of("skchange").PELT
    search = kind(penalty=problem.penalty, min_segment_length=problem.min_size)
    return [*search.fit(problem.x).predict(problem.x), problem.n]


def _skchange_fpop(problem: Problem) -> Breakpoints:
    _plainest_only(problem)
    search = module_of("skchange").FPOP(penalty=problem.penalty)
    return [*search.fit(problem.x).predict(problem.x), problem.n]


def _fastcpd(problem: Problem) -> Breakpoints:
    """With a variance of 1 and no adjustment, its cost is half the sum of squares."""
    _plainest_only(problem)
    options = {
        "cost_adjustment": "BIC",
        "variance_estimation": np.eye(1),
        "trim": 0,
        "cp_only": True,
    }
    found = module_of("fastcpd").detect_mean(problem.x, beta=(problem.penalty or 0) / 2, **options)
    return [*(int(cut) for cut in found.cp_set), problem.n]


SOLVERS: dict[str, Solver] = {
    "ruptures": ruptures,
    "rustures": rustures,
    "ruptures-rs": ruptures_rs,
    "ruptures/pelt": partial(_ruptures_in_python, "Pelt"),
    "ruptures/dynp": partial(_ruptures_in_python, "Dynp"),
    "rustures/full": partial(_rustures, options={"backend": "full"}),
    "rustures/streaming": partial(_rustures, options={"backend": "streaming"}),
    "skchange/pelt": _skchange_pelt,
    "skchange/fpop": _skchange_fpop,
    "fastcpd": _fastcpd,
    "changepoint-doctor/pelt": partial(_doctor, "Pelt"),
    "changepoint-doctor/fpop": partial(_doctor, "Fpop"),
}
"""By the name of the package, and after a slash that of the search."""


def _kernel(problem: Problem) -> tuple[str, dict[str, float]]:
    _no_cap(problem)
    kernel = problem.kernel
    if isinstance(kernel, Gaussian) and kernel.bandwidth and not kernel.scales:
        return "rbf", {"gamma": 1 / (2 * kernel.bandwidth**2)}
    if kernel.name in ("linear", "cosine"):
        return kernel.name, {}
    if isinstance(kernel, Gaussian):
        raise NotImplementedError("its Gaussian kernel has no scales")
    raise NotImplementedError(f"it has no {kernel.name} kernel")


def _no_cap(problem: Problem) -> None:
    if problem.max_size is not None:
        raise NotImplementedError("it is checked with no max_size")


def _request(problem: Problem) -> dict[str, float | None]:
    if problem.n_segments is None:
        return {"pen": problem.penalty}
    return {"n_bkps": problem.n_segments - 1}


def _as_ruptures_asks(problem: Problem) -> None:
    if problem.penalty == 0 or problem.n_segments == 1 or problem.n < 2 * problem.min_size:
        raise NotImplementedError("it wants a positive penalty, and room for at least one change")


def _positive_penalty(problem: Problem) -> None:
    if problem.penalty == 0:
        raise NotImplementedError("it takes only a positive penalty")


def _least_squares_only(problem: Problem, *, penalised: bool) -> None:
    _no_cap(problem)
    if problem.kernel.name != "linear":
        raise NotImplementedError("only its least-squares cost is checked")
    if penalised != (problem.n_segments is None):
        raise NotImplementedError(
            f"it is checked {'with' if penalised else 'without'} a penalty only"
        )


def _plainest_only(problem: Problem) -> None:
    _least_squares_only(problem, penalised=True)
    _positive_penalty(problem)
    if problem.min_size > 1 or problem.n < 2 or np.shape(problem.x)[1] > 1:
        raise NotImplementedError(
            "it is checked on one column of two points or more, with no min_size"
        )
