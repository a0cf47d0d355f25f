"""``kcp-ref explore``."""

import argparse

from kcp_ref.cli._terminal import Commands, command
from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import optional_module


def add_commands(commands: Commands) -> None:
    add = command(commands, "explore", "Open a page to play with KCP.", _explore).add_argument
    add("file", nargs="?", metavar="FILE", help="a file of your own to start with")
    add("--port", type=int, default=0, metavar="N", help="by default, any free one")
    add("--no-browser", action="store_true", help="only print the page's address")


def _explore(arguments: argparse.Namespace) -> int:
    if arguments.file == "-":
        raise InputError("the page reads its file again after each move; name a file, and not -")
    for name in ("shiny", "matplotlib"):
        optional_module(name, "explore")
    from kcp_ref.explore.serving import serve

    serve(arguments.file, arguments.port, open_browser=not arguments.no_browser)
    return 0
