"""Sections 2.3 and 2.5: which changes a kernel sees, and the two assumptions on it."""

import math
from fractions import Fraction as F
from itertools import product

import numpy as np
import sympy
from hypothesis import strategies as st
from sympy import Eq

from kcp_ref import Segmentation, kernels
from kcp_ref.theory import Finite, Mixture, Model, Normal, decompose
from proofs_checks.kit.instances import coins, fractions, models
from proofs_checks.kit.prover import Claim
from proofs_checks.kit.sources import (
    COUNTEREXAMPLE,
    EXAMPLE,
    PROVED,
    SYMBOLIC,
    constructed,
    evidence,
    searched,
)
from proofs_checks.kit.symbols import LESS, m2


def determinant(matrix):
    return F(sympy.Matrix(matrix.tolist()).det())


def circle_kernel(a, b):
    """The sum over m ≥ 2 of 2^(−m) cos m(x − y), for points (cos, sin) of the circle."""
    cosine = a[0] * b[0] + a[1] * b[1]
    return (1 - cosine / 2) / (F(5, 4) - cosine) - 1 - cosine / 2


@evidence(COUNTEREXAMPLE)
def test_characteristic__as_printed(audit):
    """Strictness is checked on twelve points; the equal means, for every term of the series."""
    points = [(F(1 - t * t, 1 + t * t), F(2 * t, 1 + t * t)) for t in range(-5, 7)]
    gram = kernels.Custom(circle_kernel).exact_gram(points)
    audit.holds(all(determinant(gram[:size, :size]) > 0 for size in range(1, 13)))
    series = sum(2.0**-m * math.cos(m * math.acos(0.6)) for m in range(2, 60))
    audit.holds(math.isclose(circle_kernel((1, 0), (F(3, 5), F(4, 5))), series))
    x, m = sympy.Symbol("x"), sympy.Symbol("j", integer=True, positive=True) + 1
    for wave in (sympy.cos, sympy.sin):
        product_as_sum = (wave((m + 1) * x) + wave((m - 1) * x)) / 2
        audit.equal(sympy.expand_trig(wave(m * x) * sympy.cos(x) - product_as_sum), 0)
        audit.equal(sympy.integrate(product_as_sum, (x, 0, 2 * sympy.pi)), 0)


WEIGHTS = st.lists(st.integers(1, 3), min_size=4, max_size=4)


@evidence(searched(st.tuples(WEIGHTS, WEIGHTS)))
def test_characteristic__repaired(audit, case):
    """The Gaussian and Laplace kernels part any two laws; the polynomial one, their moments."""
    p, q = (fractions(weights) / sum(weights) for weights in case)
    support = np.array([-1, 0, 1, 2])

    def sees(kernel):
        laws = [Finite(support, p), Finite(support, q)]
        return Model(kernel, laws, Segmentation([0, 1, 2])).tau_star.n_segments == 2

    audit.equal(sees(kernels.Gaussian(1.0)), sees(kernels.Laplace(1.0)), any(p != q))
    moments_differ = [(p - q) @ support**degree != 0 for degree in (1, 2)]
    audit.equal(
        [sees(kernels.Linear()), sees(kernels.Polynomial(2))],
        [moments_differ[0], any(moments_differ)],
    )


@evidence(COUNTEREXAMPLE)
def test_assumption_1__as_printed(audit):
    """With K = 1, the printed condition asks nothing of the second law."""
    laws = [Finite([0]), Normal(0, 1)]
    audit.equal(Model(kernels.Linear(), laws[:1], Segmentation([0, 2])).m_squared, 0)
    audit.equal(Model.asymptotic(kernels.Linear(), laws, [F(1, 2)], 2).m_squared, math.inf)


@evidence(constructed(lambda: [coins(F(999, 1000), 1, size=3)]), searched(models()))
def test_assumption_1__repaired(audit, model):
    """M² is the largest k(x, x) under any of the laws, the last included."""
    diagonal = []
    for law in model.laws:
        values = [v for v, p in zip(law.values, law.probabilities, strict=True) if p]
        diagonal += [model.kernel.exact(value, value) for value in values]
        for a, b in product(values, repeat=2):
            audit.holds(abs(model.kernel.exact(a, b)) <= model.m_squared + F(1, 10**45))
        alone = Model(model.kernel, [law], Segmentation([0, 1]), exact=True)
        for value in values:
            noise, bound = decompose(alone, [value]).noise_squared, 4 * model.m_squared
            audit.at_most(noise, bound, false={"1.99·M for 2M": bound * F(199, 200) ** 2})
    audit.equal(model.m_squared, max(diagonal))


@evidence(PROVED)
def test_assumption_1__proved(audit):
    """If ‖Y‖ and ‖μ*‖ are at most M, then ‖Y − μ*‖ ≤ 2M and |⟨Y, μ*⟩| ≤ M², by Cauchy–Schwarz."""
    yy, mm = sympy.symbols("‖Y‖² ‖μ‖²", nonnegative=True)
    ym = sympy.Symbol("⟨Y,μ⟩", real=True)
    noise = yy - 2 * ym + mm
    claim = Claim([yy <= m2, mm <= m2, ym**2 <= yy * mm], (noise <= 4 * m2) & (abs(ym) <= m2))
    audit.proves(claim, false={"1% off 4M²": noise <= 4 * m2 * LESS})


@evidence(constructed(lambda: [coins(F(0), 1, size=3)]), searched(models()))
def test_assumption_2(audit, model):
    gram, p = model.kernel.exact_gram(model.laws[0].values), fractions(model.laws[0].probabilities)
    audit.equal(model.variances[0], p @ gram.diagonal() - p @ gram @ p)
    audit.equal(model.max_variance, max(model.variances))
    false = {"0.1% less than M²": model.m_squared * F(999, 1000)}
    audit.at_most(model.max_variance, model.m_squared, false=false)


POINTS = st.lists(st.tuples(st.integers(-4, 4), st.integers(-4, 4)), min_size=2, max_size=4)


@evidence(
    constructed(lambda: [([(1, 0), (-1, 0), (0, 1), (0, -1)], order) for order in (1, 2, 10)]),
    searched(st.tuples(POINTS, st.integers(1, 6))),
)
def test_moment_condition(audit, case):
    points, order = case
    model = Model(kernels.Polynomial(order), [Finite(points)], Segmentation([0, 1]))
    audit.on(points, d=order)
    moment = F(sum((a * a + b * b) ** order for a, b in points), len(points))
    bound = 2 ** (order - 1) * (moment + 1)
    false = {"without 2^(d − 1)": moment + 1, "without the moment": 2 ** (order - 1)}
    audit.at_most(model.max_variance, bound, false=false)


@evidence(PROVED)
def test_moment_condition__proved(audit):
    """With u = ‖x‖², the bound (u + 1)^d ≤ 2^(d − 1)·(u^d + 1) passes from d to d + 1."""
    u, power = sympy.symbols("u u^d", nonnegative=True)
    kernel, constant, next_kernel = sympy.symbols("k constant next_k", positive=True)
    given = [
        # u and its powers lie on the same side of 1.
        (u - 1) * (power - 1) >= 0,
        kernel <= constant * (power + 1),
        Eq(next_kernel, kernel * (u + 1)),
    ]
    bound = 2 * constant * (u * power + 1)
    audit.proves(Claim(given, next_kernel <= bound), false={"1% less": next_kernel <= bound * LESS})


@evidence(SYMBOLIC)
def test_figure_6__moments(audit):
    x, delta = sympy.Symbol("x", real=True), sympy.Rational(999, 1000)
    variance = 1 - delta**2
    gaussian = sympy.exp(-(x**2) / 2) / sympy.sqrt(2 * sympy.pi)
    for power, expected in ((1, 0), (2, 1)):
        modes = sum((mode + sympy.sqrt(variance) * x) ** power for mode in (-delta, delta)) / 2
        audit.equal(
            sympy.integrate(sympy.expand(modes) * gaussian, (x, -sympy.oo, sympy.oo)), expected
        )


@evidence(EXAMPLE)
def test_figure_6(audit):
    delta = F(999, 1000)
    laws = [Normal(), Mixture([Normal(s * delta, 1 - delta**2) for s in (-1, 1)]), Normal()]
    for kernel, expected in ((kernels.Linear(), []), (kernels.Gaussian(0.01), [66, 133])):
        model = Model.asymptotic(kernel, laws, [F(1, 3), F(2, 3)], 200)
        audit.equal(model.tau_star.change_points, expected)
