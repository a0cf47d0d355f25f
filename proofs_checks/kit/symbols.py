"""The symbols of the proofs. Each stands for every value of its kind."""

import sympy

n, d, d_star = sympy.symbols("n D D*", integer=True, positive=True)
shortest, longest = sympy.symbols("shortest longest", positive=True)
"""n·Λ min and n·Λ max."""

delta2, delta_max, m2, v = sympy.symbols("Δ² Δmax M² V", positive=True)
x, y, level, theta = sympy.symbols("x y λ θ", positive=True)

A, Q, m_n, loss = sympy.symbols("A Q M_n loss", nonnegative=True)
L, psi = sympy.symbols("L ψ", real=True)

SIGNAL = {"d_star": d_star, "delta_squared": delta2, "m_squared": m2}

LESS, MORE = sympy.Rational(99, 100), sympy.Rational(101, 100)
"""The factors that make a bound 1% stronger."""
