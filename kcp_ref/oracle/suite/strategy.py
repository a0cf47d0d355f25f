"""Problems for Hypothesis, which is imported only when they are asked for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from kcp_ref.inputs.arguments import optional_module, whole_number
from kcp_ref.oracle.problem import Problem
from kcp_ref.oracle.suite import catalogue
from kcp_ref.oracle.suite.generator import COMMON, ProblemGenerator, penalised

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy


def problem_strategy(
    *, kernels: Sequence[str] | None = None, max_n: int = 30
) -> SearchStrategy[Problem]:
    """A Hypothesis strategy of problems in both modes, which shrinks to a few small integers."""
    st = optional_module("hypothesis.strategies", "test")
    names, max_n = catalogue.kernel_names(kernels), whole_number("max_n", max_n)
    # Nearly every solver offers the common kernels, and least squares is the commonest of all.
    weighted = [*names, *[name for name in names if name in COMMON] * 3]
    weighted += ["linear"] * 16 if "linear" in names else []

    def spelled_out(draw: DrawFn) -> Problem:
        p = draw(st.integers(1, 3))
        # Eighths are exact in binary, so ties are true ties and not accidents of rounding.
        entry = st.integers(-3, 3) | st.integers(-80, 80).map(lambda eighths: eighths / 8)
        rows = draw(st.lists(st.tuples(*[entry] * p), min_size=1, max_size=max_n))
        gen = ProblemGenerator(np.random.default_rng(draw(st.integers(0, 9))), names)
        x, kernel = gen.with_kernel(np.array(rows, float), draw(st.sampled_from(names)))
        min_size = min(len(x), draw(st.integers(1, 3) | st.integers(1, len(x))))
        if draw(st.booleans()):
            return Problem(x, kernel, draw(st.integers(1, len(x) // min_size)), None, min_size)
        return penalised(x, kernel, draw(st.integers(0, 40)) / 10, min_size)

    def seeded(draw: DrawFn) -> Problem:
        """Hypothesis favours short lists and repeated values, on which most solvers are right."""
        seed, drawn = draw(st.integers(0, 2**64)), draw(st.integers(1, 8 * max_n))
        # Most draws give a long series. The others give the first few rows of one, and so shrink.
        gen = ProblemGenerator(np.random.default_rng([seed, max(drawn, max_n)]), names)
        long, shape = gen.between(max_n - max_n // 5, max_n), (max_n, gen.pick(1, 1, 1, 1, 2, 8))
        spikes = (gen.rng.random(shape) < 0.25) * gen.rng.uniform(2, 3, shape)
        rows = np.round(8 * gen.pick(gen.heavy_tailed(*shape), spikes)) / 8
        n = drawn if drawn <= max_n else long
        x, kernel = gen.with_kernel(rows[:n], gen.pick(*weighted))
        min_size = min(1 + n // 6, gen.pick(1, 2, 2, 2, 3, 3, 4, 5))
        if gen.rng.random() < 0.2:
            return Problem(x, kernel, gen.between(1, min(n // min_size, 40)), None, min_size)
        return penalised(x, kernel, gen.pick(0.03, 0.1, 0.1, 0.2, 0.3, 0.4, 1), min_size)

    def problem(draw: DrawFn) -> Problem:
        return spelled_out(draw) if draw(st.integers(0, 15)) == 0 else seeded(draw)

    strategy: SearchStrategy[Problem] = st.composite(problem)()
    return strategy
