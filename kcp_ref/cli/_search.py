"""The options that say how to search, which ``detect`` and the page of ``explore`` share."""

import argparse
from collections.abc import Callable
from typing import cast

from kcp_ref import Detection, detect, kernels, tables
from kcp_ref.cli import _options
from kcp_ref.cli._terminal import progress_bar
from kcp_ref.errors import InputError
from kcp_ref.selection import Rule, SlopePenalty
from kcp_ref.transforms import Deseason, TransformLike
from kcp_ref.transforms.choice import Auto


def add_options(parser: argparse.ArgumentParser) -> None:
    rules = "a number, or auto (the default), permutation, dimension_jump, largest_jump, slope"
    group = _options.add_problem_options(parser, rules)
    group.add_argument(
        "--max-segments", type=int, metavar="D", help="the largest D for dimension_jump and slope"
    )
    group.add_argument("--transform", metavar="NAME", help="deseason, detrend, dynamics or auto")
    group.add_argument("--period", metavar="P,Q", help="the rows in a cycle, or in each of two")
    group.add_argument("--by", metavar="COLUMN", help="a result for each value of this column")
    group.add_argument(
        "--level", type=float, metavar="P", help="the significance level (default: 0.05)"
    )
    group.add_argument(
        "--missing", choices=["error", "drop"], default="error", help="drop leaves such rows out"
    )


def search_from(
    arguments: argparse.Namespace, kernel: kernels.Kernel | None
) -> Callable[[tables.Table], Detection]:
    """`detect` with these options. Any that are malformed are refused before a file is read."""
    penalty, transform = _penalty(arguments), _transform(arguments)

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

    return search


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
