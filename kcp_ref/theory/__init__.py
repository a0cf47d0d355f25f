"""The objects of the paper's proofs: models with a known μ*, the terms A, L, Q and ψ, the bounds.

>>> from fractions import Fraction
>>> import kcp_ref as kcp
>>> coins = [Finite([-1, 1], [p, 1 - p]) for p in (Fraction(3, 4), Fraction(1, 4))]
>>> model = Model(kcp.kernels.Linear(), coins, kcp.Segmentation([0, 2, 4]))
>>> decompose(model, [-1, 1, 1, 1]).terms(kcp.Segmentation([0, 4]))
Terms(A=1, L=0, Q=1, v=3/4, psi=0)
"""

from kcp_ref.theory import bounds, sharp
from kcp_ref.theory.decomposition import Decomposition, decompose
from kcp_ref.theory.estimates import squared_jumps
from kcp_ref.theory.laws import Finite, Law, Mixture, Normal
from kcp_ref.theory.model import Model
from kcp_ref.theory.promises import Guarantees, guarantees
from kcp_ref.theory.terms import Terms, terms_by_definition
from kcp_ref.theory.theorems import Theorem31, Theorem32, theorem_3_1, theorem_3_2

__all__ = [
    "Decomposition",
    "Finite",
    "Guarantees",
    "Law",
    "Mixture",
    "Model",
    "Normal",
    "Terms",
    "Theorem31",
    "Theorem32",
    "bounds",
    "decompose",
    "guarantees",
    "sharp",
    "squared_jumps",
    "terms_by_definition",
    "theorem_3_1",
    "theorem_3_2",
]
