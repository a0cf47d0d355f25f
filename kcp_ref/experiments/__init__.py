"""The paper's simulations (Section 4), and two more. See docs/experiments.md.

>>> run("figure-2").numbers["found"]
[50, 70]
"""

from collections.abc import Callable
from concurrent.futures import Executor

from kcp_ref._checks import whole_number
from kcp_ref.errors import InputError
from kcp_ref.experiments import _means, _modes, _window
from kcp_ref.experiments._running import Result, Runner
from kcp_ref.search import Progress

__all__ = ["NAMES", "Result", "run"]

_EXPERIMENTS: dict[str, Callable[[Runner], Result]] = {
    "figure-2": _means.figure_2,
    "figure-4": _means.figure_4,
    "figure-5": _means.figure_5,
    "figure-6": _modes.figure_6,
    "penalty-window": _window.penalty_window,
    "kernel-choice": _modes.kernel_choice,
}

NAMES = tuple(_EXPERIMENTS)


def run(
    name: str,
    *,
    quick: bool = False,
    repetitions: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Result:
    """Run the experiment with one of the `NAMES`.

    A full run has the paper's 1,000 repetitions; a ``quick`` one has 20, and fewer sizes. Each
    repetition has a seed of its own, spawned from ``seed``, so the result is the same with any
    ``executor`` (threads, processes or a cluster) and with none.
    """
    if name not in _EXPERIMENTS:
        raise InputError(f"there is no experiment named {name!r}; choose from {', '.join(NAMES)}")
    count = (20 if quick else 1000) if repetitions is None else repetitions
    count, seed = whole_number("repetitions", count, 2), whole_number("seed", seed, 0)
    return _EXPERIMENTS[name](Runner(name, quick, count, seed, executor, progress))
