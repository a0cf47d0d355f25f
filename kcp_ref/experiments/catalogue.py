"""The experiments by name, and their results."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from pathlib import Path

from kcp_ref.errors import InputError
from kcp_ref.experiments import means, modes, window
from kcp_ref.experiments.running import Outcome, Runner
from kcp_ref.inputs.arguments import whole_number
from kcp_ref.inputs.types import Json
from kcp_ref.plots.style import Figure, save
from kcp_ref.search import Progress

__all__ = ["NAMES", "Result", "run"]

FORMAT_VERSION = 1

# How each is measured, and how it is drawn.
_EXPERIMENTS: dict[str, tuple[Callable[[Runner], Outcome], Callable[[Json], Figure]]] = {
    "figure-2": (means.figure_2, means.draw_samples),
    "figure-4": (means.figure_4, means.draw_samples),
    "figure-5": (means.figure_5, means.draw_convergence),
    "figure-5-quiet": (means.figure_5_quiet, means.draw_convergence),
    "figure-6": (modes.figure_6, modes.draw_figure_6),
    "penalty-window": (window.penalty_window, window.draw_window),
    "kernel-choice": (modes.kernel_choice, modes.draw_kernel_choice),
}

NAMES = tuple(_EXPERIMENTS)


@dataclass(frozen=True)
class Result:
    """What an experiment measured. ``print`` gives its tables, beside the paper's figures."""

    name: str
    seed: int
    repetitions: int
    numbers: Json = field(repr=False)
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text

    def figure(self) -> Figure:
        """The figure, drawn from `numbers`. It needs the ``plot`` extra."""
        return _EXPERIMENTS[self.name][1](self.numbers)

    def save(self, folder: str | os.PathLike[str]) -> tuple[Path, Path]:
        """Write NAME.json and NAME.png into ``folder``, and return their paths."""
        Path(folder).mkdir(parents=True, exist_ok=True)
        record, picture = (Path(folder, self.name + suffix) for suffix in (".json", ".png"))
        fields = {"format_version": FORMAT_VERSION, **vars(self)}
        record.write_text(json.dumps(fields, allow_nan=False) + "\n", "utf-8")
        save(self.figure(), picture)
        return record, picture

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Result:
        """The result in a NAME.json that `save` wrote, in this release or an earlier one."""
        try:
            fields = dict(json.loads(Path(path).read_bytes()))
            if (version := fields.pop("format_version", None)) != FORMAT_VERSION:
                raise ValueError(f"its format_version is {version}, not {FORMAT_VERSION}")
            return cls(**fields)
        except (TypeError, ValueError) as error:
            raise InputError(f"cannot read an experiment's result from {path}: {error}") from None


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
    runner = Runner(name, quick, count, seed, executor, progress)
    return Result(name, seed, count, *_EXPERIMENTS[name][0](runner))
