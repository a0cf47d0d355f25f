"""``kcp-ref detect`` and ``kcp-ref demo``."""

import argparse
from collections.abc import Callable
from pathlib import Path

import numpy as np

from kcp_ref import Detection, detect, tables
from kcp_ref.cli import _options, _results, _search
from kcp_ref.cli._terminal import Commands, command, tell, tell_by_group
from kcp_ref.detection.detection import figure_of
from kcp_ref.display.grid import printable
from kcp_ref.errors import InputError, KCPError
from kcp_ref.inputs.arguments import optional_module
from kcp_ref.inputs.values import missing_rows, no_full_row
from kcp_ref.plots.style import LITERAL, Figure, save

_MOST_PLOTTED = 24


def add_commands(commands: Commands) -> None:
    demo = command(commands, "demo", "Find the change in the Nile's yearly flow.", _demo)
    parser = command(commands, "detect", "Find the change points in a file.", _detect)
    _options.add_file_options(parser)
    _search.add_options(parser)
    for each in (demo, parser):
        each.add_argument("--json", action="store_true", help="print one JSON object")
        each.add_argument("--plot", metavar="OUT.png", help="draw the series with its segments")


def _demo(arguments: argparse.Namespace) -> int:
    _check_plot(arguments.plot, None)
    table = tables.nile()
    if not arguments.json:
        print("The Nile's yearly flow at Aswan, 1871 to 1970 (Cobb 1978, public domain).\n")
    return _show(arguments, table, detect(table), "The Nile at Aswan")


def _detect(arguments: argparse.Namespace) -> int:
    kernel = _options.kernel_from(arguments)
    search = _search.search_from(arguments, kernel)
    _check_plot(arguments.plot, arguments.file)
    title = "" if arguments.file == "-" else Path(arguments.file).name

    if arguments.by is not None:
        return _by_group(arguments, _options.groups_from(arguments, kernel), search, title)
    table = _options.table_from(arguments, kernel)
    return _show(arguments, table, search(table), title)


def _by_group(
    arguments: argparse.Namespace,
    groups: dict[str, tables.Table],
    search: Callable[[tables.Table], Detection],
    title: str,
) -> int:
    if arguments.plot and len(groups) > _MOST_PLOTTED:
        raise InputError(f"one plot holds up to {_MOST_PLOTTED} groups; there are {len(groups)}")
    results, empty = {}, []
    for name, table in groups.items():
        if missing_rows(table.values).all():
            empty.append(name)
            tell(f"note: {name}: every row has a missing value, so this group has no result.")
            continue
        try:
            results[name] = search(table)
        except KCPError as error:
            raise type(error)(f"{name}: {error}") from None
    if not results:
        values = np.concatenate([table.values for table in groups.values()])
        raise no_full_row(values, groups[empty[0]].columns)

    if arguments.json:
        records = [
            {"group": name, **_results.detection_record(groups[name], found)}
            for name, found in results.items()
        ]
        _results.print_record({"by": arguments.by, "groups": records, "empty_groups": empty})
    else:
        for number, (name, found) in enumerate(results.items()):
            print("\n" if number else "", printable(f"== {arguments.by}: {name} =="), sep="")
            _results.print_text(groups[name], found)
    tell_by_group({name: found.notes for name, found in results.items()})
    if arguments.plot:
        _save(figure_of(results), title, arguments.plot)
    return 0


def _check_plot(path: str | None, source: str | None) -> None:
    """Refuse a plot that cannot be written before the search, not after it."""
    if path is None:
        return
    optional_module("matplotlib", "plot")
    if Path(path).suffix.lower() not in (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg"):
        raise InputError(f"--plot {path} must end in .png, .pdf, .svg, .eps or .jpg")
    if not Path(path).parent.is_dir():
        raise InputError(f"--plot {path}: there is no folder {Path(path).parent}; create it")
    if source is not None and Path(path).resolve() == Path(source).resolve():
        raise InputError(f"--plot {path} would overwrite the data; choose another name")


def _show(arguments: argparse.Namespace, table: tables.Table, found: Detection, title: str) -> int:
    if arguments.json:
        _results.print_record(_results.detection_record(table, found))
    else:
        _results.print_text(table, found)
    for note in found.notes:
        tell(f"note: {note}")
    if arguments.plot:
        _save(found.plot(), title, arguments.plot)
    return 0


def _save(figure: Figure, title: str, path: str) -> None:
    figure.suptitle(printable(title), x=0.01, ha="left", fontsize=11, **LITERAL)
    if lacking := save(figure, path):
        tell(
            f"note: The plot's font lacks characters such as {lacking[:5]!r}, which show as boxes. "
            "Name a font that has them under font.family in your matplotlibrc."
        )
