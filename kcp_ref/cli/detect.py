"""``kcp-ref detect`` and ``kcp-ref demo``."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import cast

import numpy as np

from kcp_ref import Detection, detect, tables
from kcp_ref.cli import _options, _results
from kcp_ref.cli._terminal import Commands, command, progress_bar, tell
from kcp_ref.detection.detection import figure_of
from kcp_ref.display.grid import printable
from kcp_ref.errors import InputError, KCPError
from kcp_ref.inputs.arguments import optional_module
from kcp_ref.inputs.values import NO_FULL_ROW, gaps_by_column, missing_rows
from kcp_ref.plots.style import LITERAL, Figure, save
from kcp_ref.selection import Rule, SlopePenalty
from kcp_ref.transforms import Deseason, TransformLike
from kcp_ref.transforms.choice import Auto

_MOST_PLOTTED = 24


def add_commands(commands: Commands) -> None:
    demo = command(commands, "demo", "Find the change in the Nile's yearly flow.", _demo)
    parser = command(commands, "detect", "Find the change points in a file.", _detect)
    _options.add_file_options(parser)
    rules = "a number, or auto (the default), permutation, dimension_jump, largest_jump, slope"
    group = _options.add_problem_options(parser, rules)
    group.add_argument("--max-segments", type=int, metavar="D", help="Dmax, for jump and slope")
    group.add_argument("--transform", metavar="NAME", help="deseason, detrend, dynamics or auto")
    group.add_argument("--period", metavar="P,Q", help="the rows in a cycle, or in each of two")
    group.add_argument("--by", metavar="COLUMN", help="a result for each value of this column")
    group.add_argument("--level", type=float, metavar="P", help="the false-alarm rate: 0.05")
    group.add_argument(
        "--missing", choices=["error", "drop"], default="error", help="drop leaves such rows out"
    )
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
    penalty, transform = _penalty(arguments), _transform(arguments)
    _check_plot(arguments.plot, arguments.file)
    title = "" if arguments.file == "-" else Path(arguments.file).name

    def search(table: tables.Table) -> Detection:
        with progress_bar("searching") as progress:
            return detect(
                table,
                kernel,
                n_segments=arguments.segments,
                penalty=penalty,
                min_size=arguments.min_size,
                max_size=arguments.max_size,
                missing=arguments.missing,
                max_segments=None if isinstance(penalty, SlopePenalty) else arguments.max_segments,
                progress=progress,
                level=arguments.level,
                transform=transform,
            )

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
        raise InputError(NO_FULL_ROW + gaps_by_column(values, groups[empty[0]].columns))

    if arguments.json:
        records = [
            {"group": name, **_results.detection_record(groups[name], found)}
            for name, found in results.items()
        ]
        _results.print_record({"by": arguments.by, "groups": records, "empty_groups": empty})
    for number, (name, found) in enumerate(results.items()):
        if not arguments.json:
            print("\n" if number else "", printable(f"== {arguments.by}: {name} =="), sep="")
            _results.print_text(groups[name], found)
        for note in found.notes:
            tell(f"note: {name}: {note}")
    if arguments.plot:
        _save(figure_of(results), title, arguments.plot)
    return 0


def _penalty(arguments: argparse.Namespace) -> float | Rule | SlopePenalty | None:
    text: str | None = arguments.penalty
    if text is None:
        return None
    if text[:1].isalpha() and text.lower() not in ("nan", "inf"):
        # detect refuses a name that is no rule.
        return cast(Rule, text.lower().replace("-", "_"))
    values = _options.numbers("--penalty", text)
    if len(values) == 1:
        return values[0]
    if len(values) != 2 or arguments.max_segments is None:
        raise InputError(
            f"--penalty {text} is not one number; write decimals with a point, or, for the slope "
            "rule's two terms, give C1,C2 together with --max-segments"
        )
    return SlopePenalty(values[0], values[1], arguments.max_segments)


def _transform(arguments: argparse.Namespace) -> TransformLike | None:
    """A period alone means ``deseason``."""
    name = arguments.transform and arguments.transform.lower()
    if arguments.period is None:
        # detect refuses a name that is no transform.
        return cast(TransformLike | None, name)
    season = Deseason(_options.numbers("--period", arguments.period))
    if name not in (None, "deseason", "auto"):
        raise InputError(f"--period goes with --transform deseason or auto, not {name!r}")
    return cast(TransformLike, Auto(season.period)) if name == "auto" else season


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
