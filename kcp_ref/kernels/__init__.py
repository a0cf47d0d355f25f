"""Kernels (Section 2.2): one formula each, with its domain and its bound M².

On numbers and vectors: ``"gaussian"``, ``"laplace"``, ``"linear"``, ``"polynomial"``, ``"cosine"``
and ``"energy"``. On histograms, ``"chi_squared"``; on categories, ``"delta"``; on strings,
``"spectrum"``. For a kernel of your own, `Custom` or ``"precomputed"``.

>>> Gaussian(bandwidth=1.0)(0.0, 2.0)
0.1353352832366127
>>> Gaussian().fit([0.0, 1.0, 4.0])
Gaussian(bandwidth=3.0)
"""

from kcp_ref.kernels.base import Kernel
from kcp_ref.kernels.discrete import Delta, Spectrum
from kcp_ref.kernels.dot_product import Cosine, Linear, Polynomial
from kcp_ref.kernels.histogram import ChiSquared
from kcp_ref.kernels.names import KernelLike, from_name, to_dict
from kcp_ref.kernels.radial import Energy, Gaussian, Laplace
from kcp_ref.kernels.supplied import Custom, Precomputed

__all__ = [
    "ChiSquared",
    "Cosine",
    "Custom",
    "Delta",
    "Energy",
    "Gaussian",
    "Kernel",
    "KernelLike",
    "Laplace",
    "Linear",
    "Polynomial",
    "Precomputed",
    "Spectrum",
    "from_name",
    "to_dict",
]
