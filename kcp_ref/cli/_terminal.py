"""Writing to the terminal: notes, tables and progress bars."""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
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
