"""``kcp-ref reproduce``."""

import argparse
import multiprocessing
import os
import signal
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from kcp_ref import experiments
from kcp_ref.cli._terminal import Commands, command, progress_bar, tell
from kcp_ref.inputs.arguments import optional_module, whole_number


def add_commands(commands: Commands) -> None:
    add = command(commands, "reproduce", "Run one of the experiments.", _reproduce).add_argument
    add("name", choices=[*experiments.NAMES, "all"], metavar="NAME", help="%(choices)s")
    add("--quick", action="store_true", help="20 repetitions and fewer sizes, in seconds")
    add("--out", default="results", metavar="DIR", help="for NAME.png and NAME.json (results)")
    add("--jobs", type=int, default=1, metavar="N", help="processes; the result is the same")
    add("--seed", type=int, default=0, help="which samples are drawn")


def _reproduce(arguments: argparse.Namespace) -> int:
    # What could stop the results from being saved is tried before the long part.
    optional_module("matplotlib", "plot")
    jobs = whole_number("--jobs", arguments.jobs)
    Path(arguments.out).mkdir(parents=True, exist_ok=True)
    with _workers(jobs) as executor:
        for name in experiments.NAMES if arguments.name == "all" else [arguments.name]:
            with progress_bar(name) as progress:
                result = experiments.run(
                    name,
                    quick=arguments.quick,
                    seed=arguments.seed,
                    executor=executor,
                    progress=progress,
                )
            print(f"{name}\n\n{result}\n", flush=True)
            tell("wrote {} and {}".format(*result.save(arguments.out)))
    return 0


@contextmanager
def _workers(jobs: int) -> Iterator[Executor | None]:
    if jobs == 1:
        yield None
        return
    # The workers inherit this: with a process on each core, BLAS's threads would only fight.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    context = multiprocessing.get_context("spawn")
    # Ctrl-C is for this process to handle, so the workers ignore it.
    with ProcessPoolExecutor(jobs, context, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        try:
            yield pool
        except KeyboardInterrupt:
            pool.shutdown(wait=False, cancel_futures=True)
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise
