"""The options that ``detect`` and ``verify`` share: the file, the kernel and the problem."""

import argparse
import csv

from kcp_ref import kernels, tables
from kcp_ref.cli._terminal import tell
from kcp_ref.errors import InputError
from kcp_ref.kernels.names import BY_NAME


def add_file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="CSV, TSV, text or .npy; - for standard input")
    add = parser.add_argument_group("reading the file").add_argument
    add("--columns", metavar="A,B", help="the signals, by name or by number from 1")
    add("--label", metavar="COLUMN", help="the column that labels the rows, or none")
    add("--header", action=argparse.BooleanOptionalAction, help="whether a row names the columns")
    add("--skip", type=int, default=0, metavar="N", help="lines to pass over at the top")
    add("--delimiter", metavar="CHAR", help="one character, tab, space or none")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", metavar="NAME", help="such as cp1251, where the file does not say")


def add_problem_options(
    parser: argparse.ArgumentParser, penalty_help: str
) -> argparse._ArgumentGroup:
    add = parser.add_argument_group("the kernel").add_argument
    add("--kernel", metavar="NAME", help=", ".join(BY_NAME))
    add("--bandwidth", type=float, metavar="H", help="h, for gaussian and laplace")
    add("--scales", metavar="S,T", help="a divisor for each column, for gaussian and laplace")
    add("--degree", type=int, metavar="Q", help="for polynomial (default: 2)")
    add("--length", type=int, metavar="L", help="for spectrum (default: 2)")
    group = parser.add_argument_group("the problem")
    group.add_argument("--segments", type=int, metavar="D", help="the number of changes, plus one")
    group.add_argument("--penalty", metavar="P", help=penalty_help)
    group.add_argument("--min-size", type=int, default=1, metavar="M", help="the shortest segment")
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
    names = ("bandwidth", "scales", "degree", "length")
    given = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    if "scales" in given:
        given["scales"] = numbers("--scales", given["scales"])
    if arguments.kernel is None and not given:
        return None
    return kernels.from_name(arguments.kernel or "gaussian", **given)


def table_from(arguments: argparse.Namespace, kernel: kernels.Kernel | None) -> tables.Table:
    """The file, read as the options say. Its notes go to standard error."""
    label = True if arguments.label is None else arguments.label
    if str(label).lower() == "none" or (label is True and isinstance(kernel, kernels.Precomputed)):
        label = False
    table = tables.read(
        arguments.file,
        columns=None if arguments.columns is None else _names(arguments.columns),
        label=label,
        missing=getattr(arguments, "missing", "error"),
        as_text=isinstance(kernel, kernels.Delta | kernels.Spectrum),
        header=arguments.header,
        skip=arguments.skip,
        delimiter=arguments.delimiter,
        decimal=arguments.decimal,
        encoding=arguments.encoding,
    )
    for note in table.notes:
        tell(f"note: {note}")
    return table


def _names(text: str) -> list[str]:
    """A name that holds a comma goes in quotation marks, as in a CSV file."""
    return next(csv.reader([text.replace("\n", " ")], skipinitialspace=True)) or [""]
