"""``kcp-ref explore``."""

from __future__ import annotations

import argparse
import shlex
from typing import TYPE_CHECKING, NoReturn

from kcp_ref import tables
from kcp_ref.cli import _options, _search
from kcp_ref.cli._terminal import Commands, command
from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import optional_module

if TYPE_CHECKING:
    from kcp_ref.explore.series import Job


def add_commands(commands: Commands) -> None:
    add = command(commands, "explore", "Open a page to play with KCP.", _explore).add_argument
    add("file", nargs="?", metavar="FILE", help="a file of your own to start with")
    add("--port", type=int, default=0, metavar="N", help="by default, any free one")
    add("--no-browser", action="store_true", help="only print the page's address")


def _explore(arguments: argparse.Namespace) -> int:
    if arguments.file == "-":
        raise InputError("the page reads its file more than once; name a file, and not -")
    for name in ("shiny", "matplotlib"):
        optional_module(name, "explore")
    from kcp_ref.explore.serving import serve

    serve(arguments.file, plan, arguments.port, open_browser=not arguments.no_browser)
    return 0


class _PageParser(argparse.ArgumentParser):
    """A mistake in the page's box of options is shown there, and must not end the server."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; the box takes detect's options, but for --plot and --json")


def plan(source: str | tables.Table, options: str) -> Job:
    """What ``kcp-ref detect`` would do with these options, so that the page agrees with it."""
    from kcp_ref.explore.series import Job

    parser = _PageParser(add_help=False, allow_abbrev=False)
    _options.add_reading_options(parser)
    _search.add_options(parser)
    try:
        words = shlex.split(options)
    except ValueError:
        raise InputError("the options end in an open quotation mark or a backslash") from None
    arguments = parser.parse_args(_options.with_markers_attached(words))
    kernel = _options.kernel_from(arguments)
    search, reading = _search.search_from(arguments, kernel), _options.reading(arguments, kernel)
    if isinstance(source, tables.Table):
        return Job({"": source}, search)
    if arguments.by is None:
        return Job({"": tables.read(source, **reading)}, search)
    return Job(tables.read_groups(source, _options.names(arguments.by), **reading), search)
