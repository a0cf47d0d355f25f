"""The options that ``detect`` and ``verify`` share: the file, the kernel and the problem."""

import argparse
import csv
import re
from collections.abc import Sequence
from typing import cast

from kcp_ref import kernels, tables
from kcp_ref.cli._terminal import tell, tell_by_group
from kcp_ref.errors import InputError
from kcp_ref.kernels.names import BY_NAME
from kcp_ref.tables import Table
from kcp_ref.tables.options import Keywords


def add_file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a table, JSON or .npy; - for standard input")
    add_reading_options(parser)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the file").add_argument
    add("--columns", metavar="A,B", help="the signals, by name or by number from 1")
    add("--label", metavar="COLUMN", help="the column that labels the rows, or none")
    add("--header", action=argparse.BooleanOptionalAction, help="whether a row names the columns")
    add("--skip", type=int, default=0, metavar="N", help="lines to pass over at the top")
    add("--delimiter", metavar="CHAR", help="one character, tab, space or none")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", metavar="NAME", help="such as cp1251, where the file does not say")
    add("--na-values", metavar="A,B", help="more words or numbers that mark a missing value")
    add("--sort", action="store_true", help="sort the rows by their times or positions")
    add("--day-first", action=argparse.BooleanOptionalAction, help="whether 01/02 is 1 February")
    add("--transpose", action=argparse.BooleanOptionalAction, help="whether time runs across")
    add("--sheet", metavar="NAME", help="which sheet of a workbook")


def add_problem_options(
    parser: argparse.ArgumentParser, penalty_help: str
) -> argparse._ArgumentGroup:
    add = parser.add_argument_group("the kernel").add_argument
    add("--kernel", metavar="NAME", help=", ".join(BY_NAME))
    add("--bandwidth", type=float, metavar="H", help="h, for gaussian and laplace")
    add("--scales", metavar="S,T", help="a divisor for each column, for gaussian and laplace")
    add("--degree", type=int, metavar="Q", help="for polynomial (default: 2)")
    add("--length", type=int, metavar="L", help="of spectrum's substrings (default: 2)")
    group = parser.add_argument_group("the problem")
    group.add_argument("--segments", type=int, metavar="D", help="the number of changes, plus one")
    group.add_argument("--penalty", metavar="P", help=penalty_help)
    group.add_argument("--min-size", type=int, default=1, metavar="M", help="the shortest segment")
    group.add_argument("--max-size", type=int, metavar="M", help="the longest segment")
    return group


def numbers(option: str, text: str) -> list[float]:
    """The numbers in an option's value, parted by commas."""
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"{option} takes numbers, not {text!r}") from None


def kernel_from(arguments: argparse.Namespace) -> kernels.Kernel | None:
    """The kernel asked for. A bandwidth alone means the Gaussian kernel."""
    if arguments.segments is not None and arguments.penalty is not None:
        raise InputError("both --segments and --penalty were given; give only one")
    parameters = ("bandwidth", "scales", "degree", "length")
    given = {name: value for name in parameters if (value := getattr(arguments, name)) is not None}
    if "scales" in given:
        given["scales"] = numbers("--scales", given["scales"])
    if arguments.kernel is None and not given:
        return None
    return kernels.from_name(arguments.kernel or "gaussian", **given)


def table_from(arguments: argparse.Namespace, kernel: kernels.Kernel | None) -> tables.Table:
    """The file, read as the options say. Its notes go to standard error."""
    table = tables.read(arguments.file, **reading(arguments, kernel))
    for note in table.notes:
        tell(f"note: {note}")
    return table


def groups_from(arguments: argparse.Namespace, kernel: kernels.Kernel | None) -> dict[str, Table]:
    """The same for each group of ``--by``."""
    groups = tables.read_groups(arguments.file, names(arguments.by), **reading(arguments, kernel))
    tell_by_group({name: table.notes for name, table in groups.items()})
    return groups


def reading(arguments: argparse.Namespace, kernel: kernels.Kernel | None) -> Keywords:
    """The arguments of `tables.read`."""
    label = True if arguments.label is None else arguments.label
    if str(label).lower() == "none" or (label is True and isinstance(kernel, kernels.Precomputed)):
        label = False
    flags = vars(arguments)
    # Most flags are the reader's arguments as they stand.
    given = {name: flags[name] for name in flags.keys() & Keywords.__optional_keys__}
    return cast(Keywords, given) | Keywords(
        columns=None if arguments.columns is None else names(arguments.columns),
        label=label,
        as_text=isinstance(kernel, kernels.Delta | kernels.Spectrum),
        na_values=() if arguments.na_values is None else names(arguments.na_values),
    )


def with_markers_attached(words: Sequence[str]) -> list[str]:
    """argparse would take the -999,-99 of ``--na-values -999,-99`` for another option."""
    attached: list[str] = []
    for word in words:
        if attached[-1:] == ["--na-values"] and not re.match("--[a-z]", word):
            attached[-1] += f"={word}"
        else:
            attached.append(word)
    return attached


def names(text: str) -> list[str]:
    """A name that holds a comma goes in quotation marks, as in a CSV file."""
    return next(csv.reader([text.replace("\n", " ")], skipinitialspace=True)) or [""]
