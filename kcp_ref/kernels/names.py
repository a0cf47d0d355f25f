"""Kernels by name, as the command line and the JSON formats write them."""

import inspect
from collections.abc import Callable, Iterable
from typing import Literal, NotRequired, TypeAlias, TypedDict, Unpack, cast

from kcp_ref.errors import InputError, InputTypeError
from kcp_ref.kernels.base import Kernel
from kcp_ref.kernels.discrete import Delta, Spectrum
from kcp_ref.kernels.dot_product import Cosine, Linear, Polynomial
from kcp_ref.kernels.histogram import ChiSquared
from kcp_ref.kernels.radial import Energy, Gaussian, Laplace
from kcp_ref.kernels.supplied import Precomputed

__all__ = ["KernelLike", "from_name", "to_dict"]

_VECTOR_KERNELS = (Gaussian, Laplace, Linear, Polynomial, ChiSquared, Cosine, Energy)
BY_NAME: dict[str, Callable[..., Kernel]] = {
    kind.name: kind for kind in (*_VECTOR_KERNELS, Delta, Spectrum, Precomputed)
}

_ELSEWHERE = {
    "rbf": "'gaussian', and Gaussian.from_gamma(gamma) takes its gamma",
    "l2": "'linear'",
}

VectorKernelName: TypeAlias = Literal[
    "gaussian", "laplace", "linear", "polynomial", "chi_squared", "cosine", "energy"
]
KernelName: TypeAlias = Literal[VectorKernelName, "delta", "spectrum", "precomputed"]

KernelLike: TypeAlias = Kernel | KernelName
"""A kernel, or the name of one, which then has its default parameters."""


class Parameters(TypedDict, total=False):
    """The parameters that a named kernel may have."""

    bandwidth: float | None
    scales: Iterable[float] | None
    degree: int
    length: int


class KernelRecord(TypedDict):
    """A kernel as JSON has it."""

    name: str
    bandwidth: NotRequired[float]
    scales: NotRequired[list[float]]
    degree: NotRequired[int]
    length: NotRequired[int]


def from_name(name: str, **parameters: Unpack[Parameters]) -> Kernel:
    """The kernel with this name and these parameters.

    >>> from_name("gaussian", bandwidth=2)
    Gaussian(bandwidth=2.0)
    """
    kind = BY_NAME.get(_plain(name))
    if kind is None:
        listed = ", ".join(BY_NAME)
        raise InputError(
            f"there is no kernel named {name!r}; {_our_name(name)}choose from {listed}"
        )
    if unknown := sorted(set(parameters) - set(inspect.signature(kind).parameters)):
        raise InputError(f"the {_plain(name)} kernel has no {unknown[0]}; leave it out")
    return kind(**parameters)


def to_dict(kernel: KernelLike) -> KernelRecord:
    """The name and the parameters, such that ``from_name(**to_dict(kernel)) == kernel``."""
    kernel = as_kernel(kernel)
    if kernel.name not in BY_NAME:
        raise InputError(f"{kernel!r} cannot be written down; use Precomputed with its Gram matrix")
    record: dict[str, object] = {"name": kernel.name}
    for name, value in vars(kernel).items():
        if value is not None:
            record[name] = list(value) if name == "scales" else value
    return cast(KernelRecord, record)


def as_kernel(kernel: KernelLike) -> Kernel:
    """``kernel``, or the kernel that it names."""
    if isinstance(kernel, Kernel):
        return kernel
    if isinstance(kernel, str) and _plain(kernel) in BY_NAME:
        return from_name(kernel)
    raise InputTypeError(
        f"kernel must be a kernel object such as kcp_ref.kernels.Gaussian(), or one of the names "
        f"{', '.join(BY_NAME)}, not {kernel!r}; {_our_name(kernel)}wrap a function of two "
        "observations in kcp_ref.kernels.Custom"
    )


def _our_name(name: object) -> str:
    """The start of a remedy, for a name that another library uses."""
    ours = _ELSEWHERE.get(_plain(name)) if isinstance(name, str) else None
    return f"here it is called {ours}. Or " if ours else ""


def _plain(name: str) -> str:
    return str(name).lower().replace("-", "_")
