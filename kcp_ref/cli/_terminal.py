"""Writing to the terminal: notes, progress bars, and what a solver prints."""

import argparse
import ctypes
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout, suppress
from typing import TypeAlias

from tqdm import tqdm

from kcp_ref.display.grid import printable
from kcp_ref.search import Progress

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def command(
    commands: Commands, name: str, summary: str, run: Callable[[argparse.Namespace], int]
) -> argparse.ArgumentParser:
    """Add a subcommand. Flags cannot be abbreviated, so a new flag never breaks a script."""
    parser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    parser.set_defaults(run=run)
    return parser


def tell(message: str) -> None:
    """A note or an error, on standard error."""
    print(f"kcp-ref: {printable(message)}", file=sys.stderr)


def tell_by_group(notes: Mapping[str, Sequence[str]]) -> None:
    """Each note once, after the names of the groups that have it, unless all of them do."""
    groups_with: dict[str, list[str]] = {}
    for name, own in notes.items():
        for note in dict.fromkeys(own):
            groups_with.setdefault(note, []).append(name)
    for note, names in groups_with.items():
        is_common = len(names) == len(notes)
        tell(f"note: {note}" if is_common else f"note: {'; '.join(names)}: {note}")


@contextmanager
def progress_bar(description: str) -> Iterator[Progress]:
    """A bar that shows on a terminal only, and only once the work has taken half a second."""
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with tqdm(
        desc=description,
        total=1,
        delay=0.5,
        leave=False,
        disable=None,
        bar_format=layout,
        miniters=0,
    ) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield show


@contextmanager
def output_to_stderr() -> Iterator[None]:
    """Keep what a solver prints, from Python or from compiled code, out of standard output."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        # C's buffers would otherwise be written as the process leaves, after the report.
        with suppress(OSError):
            ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
        sys.stdout.flush()
        os.dup2(saved, 1)
        os.close(saved)


class Terminated(KeyboardInterrupt):
    """SIGTERM, which is to end the command as tidily as Ctrl-C does."""


@contextmanager
def leaving_on_sigterm() -> Iterator[None]:
    """Raise `Terminated` on SIGTERM. Only the main thread can arrange that."""

    def leave(number: int, frame: object) -> None:
        raise Terminated

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, leave)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
