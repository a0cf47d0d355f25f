"""The options that choose the conformance suite's problems."""

import argparse
from collections.abc import Iterator

from kcp_ref.inputs.types import Json
from kcp_ref.oracle.runner.check import families_to_run, posed
from kcp_ref.oracle.runner.runner import Posed

NO_PROBLEM = "these families have no problem for these kernels; name others"


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--precision", choices=["double", "single"], default="double", help="single is float32")
    add("--seed", type=int, default=0, help="which problems are drawn")
    add(
        "--families",
        type=names,
        metavar="A,B",
        help="by default, all that check --list does not call optional",
    )
    add("--kernels", type=names, metavar="A,B", help="by default, all but spectrum")


def add_size(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--size",
        choices=["default", "large"],
        default="default",
        help="large goes to 262,145 points",
    )


def names(text: str) -> list[str]:
    """A list with commas, in any case, with hyphens or underscores."""
    return [name.strip().lower().replace("-", "_") for name in text.split(",")]


def keywords(arguments: argparse.Namespace) -> Json:
    """The options as `oracle.check` and `oracle.vectors` take them."""
    return {name: getattr(arguments, name) for name in ("seed", "families", "kernels", "precision")}


def families(arguments: argparse.Namespace) -> Iterator[Posed]:
    """Each family that the options choose, with its problems."""
    chosen = families_to_run(arguments.size, arguments.families, has_own=False)
    return posed(chosen, [], arguments.seed, arguments.kernels, arguments.precision)
