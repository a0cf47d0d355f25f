"""The objects of the paper's proofs: models with a known μ*, the terms A, L, Q and ψ, the bounds.

>>> from fractions import Fraction
>>> import kcp_ref as kcp
>>> coins = [Finite([-1, 1], [p, 1 - p]) for p in (Fraction(3, 4), Fraction(1, 4))]
>>> model = Model(kcp.kernels.Linear(), coins, kcp.Segmentation([0, 2, 4]))
>>> terms = decompose(model, [-1, 1, 1, 1]).terms(kcp.Segmentation([0, 4]))
>>> [str(term) for term in (terms.A, terms.L, terms.Q, terms.psi)]
['1', '0', '1', '0']
"""

from kcp_ref.theory import bounds
from kcp_ref.theory._decomposition import Decomposition, Terms, decompose
from kcp_ref.theory._estimates import squared_jumps
from kcp_ref.theory._guarantees import Guarantees, guarantees
from kcp_ref.theory._laws import Finite, Law, Mixture, Normal
from kcp_ref.theory._model import Model

__all__ = [
    "Decomposition",
    "Finite",
    "Guarantees",
    "Law",
    "Mixture",
    "Model",
    "Normal",
    "Terms",
    "bounds",
    "decompose",
    "guarantees",
    "squared_jumps",
]
