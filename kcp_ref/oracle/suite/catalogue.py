"""The suite: its families by name, and which kernels get which of their problems."""

import zlib
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import whole_number
from kcp_ref.kernels.names import BY_NAME
from kcp_ref.oracle.problem import Precision, Problem, checked_precision
from kcp_ref.oracle.suite import by_name, crossed, large, reach, targeted
from kcp_ref.oracle.suite.generator import COMMON, SHIFT_INVARIANT, ProblemGenerator, Problems

Size: TypeAlias = Literal["default", "large"]
Family: TypeAlias = Callable[[ProblemGenerator], Problems]

_DEFAULT: tuple[Family, ...] = (
    targeted.small, targeted.each_kernel, targeted.ties, targeted.near_ties, targeted.thresholds,
    targeted.min_size, targeted.edges, targeted.counts, targeted.constant, targeted.outliers,
    targeted.columns, targeted.pruning, crossed.crossed, crossed.textures, targeted.long,
    targeted.blocks, reach.embeddings, reach.high_rank, reach.parameters, targeted.repeated_calls,
    targeted.narrow_bandwidths, targeted.wide_bandwidths, targeted.vast_bandwidths,
    targeted.offsets, targeted.scales,
)  # fmt: skip
_LARGE: tuple[Family, ...] = (
    large.large_lengths, large.large_seams, large.large_counts, large.large_segments,
    large.large_precision, large.large_parameters,
)  # fmt: skip
_OPTIONAL: tuple[Family, ...] = (
    crossed.layouts, crossed.huge_values, by_name.max_size, by_name.large_max_size,
    by_name.column_scales, by_name.gram,
)  # fmt: skip
_BY_NAME = {family.__name__: family for family in (*_DEFAULT, *_LARGE, *_OPTIONAL)}

CONDITIONING = ("vast_bandwidths", "offsets", "scales", "huge_values")
"""Only these families ask for more accuracy than Eq. (2.1), as printed, gives in doubles."""


SINGLE_RANGE = 1e12
"""In single precision a problem stays within this factor of 1, so that its squares fit float32."""


def allows_literal_rounding(family: str, problem: Problem) -> bool:
    """Whether an answer may have the rounding of Eq. (2.1) as printed.

    It may not in an author's own problems, nor where conditioning is tested and differences of the
    data would avoid that rounding.
    """
    if family in ("offsets", "scales"):
        return problem.kernel.name not in SHIFT_INVARIANT
    return family in _BY_NAME and family not in CONDITIONING


def families(*, size: Size = "default", optional: bool = False) -> dict[str, str]:
    """The name of each family that `check` runs at this ``size``, and what it looks for.

    With ``optional``, those that run only when they are asked for by name are listed too.
    """
    if size not in ("default", "large"):
        raise InputError(f"size must be 'default' or 'large', not {size!r}")
    listed = [*_DEFAULT]
    if size == "large":
        listed += _LARGE
    if optional:
        listed += _OPTIONAL
    return {family.__name__: family.__doc__ or "" for family in listed}


def every_family() -> dict[str, str]:
    return families(size="large", optional=True)


def problems(
    family: str,
    *,
    seed: int = 0,
    kernels: Sequence[str] | None = None,
    precision: Precision = "double",
) -> list[Problem]:
    """The problems of one family, in order. ``kernels`` and ``precision`` are as for `check`."""
    (family,) = chosen("family", [family], _BY_NAME)
    make, names = _BY_NAME[family], kernel_names(kernels)
    if make in _LARGE:
        # Its Gram matrix would not fit in memory.
        names = [name for name in names if name != "precomputed"]

    def made_for(some: list[str], *key: int) -> Problems:
        entropy = [whole_number("seed", seed, 0), zlib.crc32(family.encode()), *key]
        return make(ProblemGenerator(np.random.default_rng(entropy), some)) if some else iter(())

    # The two common kernels share one draw of the family. Any other has a draw of its own: whole if
    # it was asked for by name, and otherwise just enough for it not to be left out.
    common = [name for name in names if name in COMMON]
    listed = list(made_for(names if kernels is None else common))
    present = {problem.kernel.name for problem in listed}
    for name in names:
        if name not in common and name not in present:
            own = made_for([name], zlib.crc32(name.encode()))
            listed += _first_few(own) if kernels is None else own
    if checked_precision(precision) == "double":
        return listed
    return [replace(problem, precision="single") for problem in listed if _fits_single(problem)]


def _fits_single(problem: Problem) -> bool:
    sizes = [
        getattr(problem.kernel, "bandwidth", 1),
        *(getattr(problem.kernel, "scales", None) or ()),
    ]
    if isinstance(problem.x, np.ndarray):
        largest = float(np.abs(problem.x.astype(float)).max()) or 1
        sizes.append(largest ** getattr(problem.kernel, "degree", 1) if largest > 1 else largest)
    return all(1 / SINGLE_RANGE <= size <= SINGLE_RANGE for size in sizes)


def _first_few(made: Problems) -> list[Problem]:
    few = []
    for problem in made:
        few.append(problem)
        if len(few) == 4 or sum(each.n for each in few) > 1000:
            break
    return few


def kernel_names(names: Sequence[str] | None) -> list[str]:
    """The kernels to use. Spectrum comes only by name, so that by default ``x`` is all numbers."""
    default = [name for name in BY_NAME if name != "spectrum"]
    return chosen("kernel", default if names is None else names, BY_NAME)


def chosen(what: str, names: Sequence[str] | None, known: Collection[str]) -> list[str]:
    """The names, checked against the known ones. None stands for all."""
    listed = list(known if names is None else [names] if isinstance(names, str) else names)
    if not listed or not set(listed) <= set(known):
        wrong = next((name for name in listed if name not in known), None)
        raise InputError(f"there is no {what} named {wrong!r}; choose from {', '.join(known)}")
    return list(dict.fromkeys(listed))
