"""Other libraries' ``KernelCPD`` as solvers for `check`. They need the ``peers`` extra.

Their conventions map to the paper's thus: γ = 1/(2h²); ``n_bkps`` is the number of segments less
one; ``pen`` is our penalty as it stands. What a library refuses by design is skipped.
"""

from kcp_ref.inputs.arguments import optional_module
from kcp_ref.kernels import Gaussian
from kcp_ref.oracle.answers import Breakpoints
from kcp_ref.oracle.problem import Problem, Solver

__all__ = ["SOLVERS", "ruptures", "ruptures_rs", "rustures"]


def ruptures(problem: Problem) -> Breakpoints:
    """ruptures, in C."""
    return _like_ruptures("ruptures", problem)


def ruptures_rs(problem: Problem) -> Breakpoints:
    """ruptures-rs, a port to Rust with the same interface."""
    return _like_ruptures("ruptures_rs", problem)


def rustures(problem: Problem) -> Breakpoints:
    """rustures, in Rust."""
    name, parameters = _kernel(problem)
    if problem.penalty == 0:
        raise NotImplementedError("it takes only a positive penalty")
    search = optional_module("rustures", "peers").KernelCPD
    fitted = search(kernel=name, min_size=problem.min_size, jump=1, **parameters).fit(problem.x)
    breakpoints: Breakpoints = fitted.predict(**_request(problem))
    return breakpoints


SOLVERS: dict[str, Solver] = {
    "ruptures": ruptures,
    "rustures": rustures,
    "ruptures-rs": ruptures_rs,
}
"""By the name of the package."""


def _like_ruptures(module: str, problem: Problem) -> Breakpoints:
    name, parameters = _kernel(problem)
    if problem.penalty == 0 or problem.n_segments == 1 or problem.n < 2 * problem.min_size:
        raise NotImplementedError("it wants a positive penalty, and room for at least one change")
    search = optional_module(module, "peers").KernelCPD
    fitted = search(kernel=name, min_size=problem.min_size, params=parameters or None).fit(
        problem.x
    )
    breakpoints: Breakpoints = fitted.predict(**_request(problem))
    return breakpoints


def _kernel(problem: Problem) -> tuple[str, dict[str, float]]:
    kernel = problem.kernel
    if isinstance(kernel, Gaussian) and kernel.bandwidth and not kernel.scales:
        return "rbf", {"gamma": 1 / (2 * kernel.bandwidth**2)}
    if kernel.name in ("linear", "cosine"):
        return kernel.name, {}
    raise NotImplementedError(f"it has no {kernel.name} kernel")


def _request(problem: Problem) -> dict[str, float | None]:
    if problem.n_segments is None:
        return {"pen": problem.penalty}
    return {"n_bkps": problem.n_segments - 1}
