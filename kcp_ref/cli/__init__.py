"""The ``kcp-ref`` command: arguments in, text out, no mathematics.

Results go to standard output, and progress and notes to standard error. The exit status is 0 for
success, 1 for a failed verdict, 2 for bad input, 130 after Ctrl-C, 141 after a closed pipe and 143
after SIGTERM.
"""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from kcp_ref import __version__
from kcp_ref.cli import check, detect, explore, export, reproduce, verify
from kcp_ref.cli._options import with_markers_attached
from kcp_ref.cli._terminal import Terminated, tell
from kcp_ref.errors import KCPError

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        words = with_markers_attached(sys.argv[1:] if argv is None else argv)
        arguments = _parser().parse_args(words)
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes standard output again as it exits, which would fail noisily.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (KCPError, ImportError, OSError) as error:
        tell(f"error: {error}")
        return 2
    except MemoryError:
        tell("error: out of memory; use fewer rows, columns or segments")
        return 2
    except Terminated:
        tell("terminated")
        return 143
    except KeyboardInterrupt:
        tell("interrupted")
        return 130
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="kcp-ref", description="Exact kernel change-point detection.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"kcp-ref {__version__}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for module in (detect, explore, verify, check, export, reproduce):
        module.add_commands(commands)
    return parser
