"""The same values in other kinds of array, as users' data come."""

from typing import Literal, TypeAlias, get_args

import numpy as np

from kcp_ref.errors import InputError
from kcp_ref.inputs.types import Floats, Numbers

Layout: TypeAlias = Literal["fortran", "strided", "reversed", "read_only", "float32", "int16"]

LAYOUTS: tuple[Layout, ...] = get_args(Layout)


def laid_out(matrix: Floats, layout: Layout) -> Numbers:
    """A copy of the matrix in that layout."""
    if layout not in LAYOUTS:
        raise InputError(f"there is no layout named {layout!r}; choose from {', '.join(LAYOUTS)}")
    if layout == "fortran":
        return np.array(matrix, order="F")
    if layout == "reversed":
        return matrix[::-1].copy()[::-1]
    if layout == "strided":
        # What lies between the values spoils the answer of a solver that ignores the strides.
        wider = np.full((2 * len(matrix), 3 * matrix.shape[1]), 77.0)
        wider[::2, ::3] = matrix
        return wider[::2, ::3]
    if layout == "read_only":
        copy = matrix.copy()
        copy.flags.writeable = False
        return copy
    with np.errstate(over="ignore", invalid="ignore"):
        narrow = matrix.astype(layout, order="C")
    if (narrow != matrix).any():
        raise InputError(f"x has values that {layout} cannot hold; round them first")
    return narrow
