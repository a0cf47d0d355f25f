"""Kernels by name, as the command line and the JSON formats write them."""

from dataclasses import fields
from typing import Any

from kcp_ref.errors import InputError
from kcp_ref.kernels._base import Kernel
from kcp_ref.kernels._discrete import Delta, Spectrum
from kcp_ref.kernels._dot_product import Cosine, Linear, Polynomial
from kcp_ref.kernels._histogram import ChiSquared
from kcp_ref.kernels._radial import Energy, Gaussian, Laplace
from kcp_ref.kernels._supplied import Precomputed

_VECTOR_KERNELS = (Gaussian, Laplace, Linear, Polynomial, ChiSquared, Cosine, Energy)
BY_NAME: dict[str, Any] = {k.name: k for k in (*_VECTOR_KERNELS, Delta, Spectrum, Precomputed)}


def from_name(name: str, **parameters: Any) -> Kernel:
    """The kernel with this name and these parameters.

    >>> from_name("gaussian", bandwidth=2)
    Gaussian(bandwidth=2.0)
    """
    kind = BY_NAME.get(str(name).lower().replace("-", "_"))
    if kind is None:
        raise InputError(f"there is no kernel named {name!r}; choose from {', '.join(BY_NAME)}")
    if unknown := sorted(set(parameters) - {field.name for field in fields(kind)}):
        raise InputError(f"the {kind.name} kernel has no {unknown[0]}; leave it out")
    kernel: Kernel = kind(**parameters)
    return kernel


def to_dict(kernel: Kernel) -> dict[str, Any]:
    """The name and the parameters, such that ``from_name(**to_dict(kernel)) == kernel``."""
    if kernel.name not in BY_NAME:
        raise InputError(f"{kernel!r} cannot be written down; use Precomputed with its Gram matrix")
    given = {name: value for name, value in vars(kernel).items() if value is not None}
    return {"name": kernel.name} | {k: list(v) if k == "scales" else v for k, v in given.items()}
