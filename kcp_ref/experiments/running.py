"""Repeating a trial under spawned seeds, and summing up what came of it."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from kcp_ref.inputs.types import Floats, Json
from kcp_ref.search import Progress

_BATCH = 10

Setting = TypeVar("Setting")

Trial: TypeAlias = Callable[[np.random.Generator, Setting], ArrayLike]
"""One repetition: from a random stream and a setting to some numbers."""

Outcome: TypeAlias = tuple[Json, str]
"""What an experiment returns: its numbers, and its tables as text."""


@dataclass(frozen=True)
class Runner:
    """How one experiment is to be run."""

    name: str
    quick: bool
    repetitions: int
    seed: int
    executor: Executor | None
    progress: Progress | None

    def rng(self, *setting: object) -> np.random.Generator:
        """A stream for a single draw."""
        return np.random.default_rng(self._seed(setting))

    def repeat(
        self,
        trial: Trial[Setting],
        settings: Sequence[Setting],
        counts: Sequence[int] | None = None,
    ) -> list[Floats]:
        """For each setting, an array with a row for each repetition."""
        batches = []
        for i, setting in enumerate(settings):
            count = counts[i] if counts else self.repetitions
            seeds = self._seed((trial.__name__, setting)).spawn(count)
            batches += [(i, setting, seeds[s : s + _BATCH]) for s in range(0, len(seeds), _BATCH)]
        pool = self.executor
        jobs = [partial(_run_batch, trial, setting, seeds) for _, setting, seeds in batches]
        futures = [pool.submit(job) for job in jobs] if pool else []
        rows: list[list[ArrayLike]] = [[] for _ in settings]
        try:
            for done, (i, _, _) in enumerate(batches):
                rows[i] += futures[done].result() if pool else jobs[done]()
                if self.progress:
                    self.progress(done + 1, len(batches))
        finally:
            for future in futures:
                future.cancel()
        return [np.array(each, float) for each in rows]

    def _seed(self, setting: object) -> np.random.SeedSequence:
        """Keyed by the setting, so that adding a size leaves the samples of the others alone."""
        key = zlib.crc32(f"{self.name} {setting!r}".encode())
        return np.random.SeedSequence(self.seed, spawn_key=(key,))


def _run_batch(
    trial: Trial[Setting], setting: Setting, seeds: list[np.random.SeedSequence]
) -> list[ArrayLike]:
    return [trial(np.random.default_rng(seed), setting) for seed in seeds]


def curve(samples: Sequence[Floats]) -> dict[str, list[float]]:
    """The mean of each sample, and its standard error σ̂/√N."""
    errors = [float(s.std(ddof=1) / np.sqrt(len(s))) for s in samples]
    return {"mean": [float(s.mean()) for s in samples], "error": errors}


def slope(
    sizes: Sequence[int], losses: dict[str, list[float]], low: int, high: int
) -> list[float] | None:
    """The least-squares slope of log(mean) on log n for low ≤ n ≤ high, and its standard error.

    The error is that of the simulation: each log(mean) has the standard error error/mean, and they
    are independent. There is no slope if a mean is 0, or if the range holds only one size.
    """
    n, mean, error = (np.array(v, float) for v in (sizes, losses["mean"], losses["error"]))
    used = (low <= n) & (n <= high)
    if used.sum() < 2 or not mean[used].all():
        return None
    centred = np.log(n[used]) - np.log(n[used]).mean()
    weights = centred / (centred @ centred)
    spread = np.linalg.norm(weights * error[used] / mean[used])
    return [float(weights @ np.log(mean[used])), float(spread)]


def with_error(estimate: Sequence[float] | None, digits: int = 2) -> str:
    return "-" if estimate is None else f"{estimate[0]:.{digits}f} ± {estimate[1]:.{digits}f}"
