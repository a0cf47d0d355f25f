"""What `Model`, `theorem_3_1` and `theorem_3_2` say, field by field.

The models have uneven lengths, jumps and variances, and an M² that is not 1, so that no quantity
can pass for another. Under the linear kernel each is worked out here from the laws' own values, and
the theorems' formulas are written out again.
"""

import math
from dataclasses import asdict
from fractions import Fraction as F
from itertools import pairwise, permutations

import numpy as np
import pytest

from kcp_ref import Segmentation, kernels
from kcp_ref.errors import InputError
from kcp_ref.theory import Finite, Model, Normal, theorem_3_1, theorem_3_2
from proofs_checks.kit.instances import coins, from_lengths
from proofs_checks.kit.sources import EXAMPLE, constructed, evidence

LAWS = [
    Finite([-3, -2], [F(9, 10), F(1, 10)]),
    Finite([0, 2], [F(1, 4), F(3, 4)]),
    Finite([-1, F(-1, 2)]),
    Finite([F(5, 2), 1], [F(4, 5), F(1, 5)]),
]
SHARES = [5, 3, 7, 4]


def uneven(scales=(1, 250_000)):
    """Each length, jump and variance is in turn the first, the last and in between."""
    for scale in scales:
        for order in [*permutations(range(4), 3), (0, 1, 2, 3), (3, 0), (1, 2, 3, 0)][::3]:
            lengths = [SHARES[i] * scale + i for i in order]
            yield Model("linear", [LAWS[i] for i in order], from_lengths(lengths))
        yield Model("linear", [LAWS[3], LAWS[0]], from_lengths([5 * scale, 2 * scale]))


def by_hand(model):
    """The squared jumps, the variances of the laws, and M²."""
    pairs = [list(zip(law.probabilities, law.values, strict=True)) for law in model.laws]
    means = [sum(p * value for p, value in law) for law in pairs]
    squares = [sum(p * value**2 for p, value in law) for law in pairs]
    variances = [square - mean**2 for square, mean in zip(squares, means, strict=True)]
    jumps = [(b - a) ** 2 for a, b in pairwise(means)]
    return jumps, variances, max(value**2 for law in pairs for _, value in law)


@evidence(constructed(lambda: uneven([1])))
def test_eq_2_4__fields(audit, model):
    jumps, variances, m_squared = by_hand(model)
    lengths = model.segmentation.lengths
    audit.equal(model.n, sum(lengths))
    audit.equal(model.tau_star.boundaries, model.segmentation.boundaries)
    audit.equal(model.squared_jumps, jumps)
    audit.equal([model.delta_min_squared, model.delta_max_squared], [min(jumps), max(jumps)])
    audit.equal([model.delta_min, model.delta_max], [math.sqrt(min(jumps)), math.sqrt(max(jumps))])
    audit.equal(model.variances, np.repeat(variances, lengths))
    audit.equal([model.max_variance, model.m_squared], [max(variances), m_squared])


@evidence(EXAMPLE)
def test_eq_2_4__fields_with_no_jump_or_a_faint_one(audit):
    same = Model("linear", [Finite([0, 2]), Finite([-1, 3])], [0, 2, 5])
    audit.equal([same.tau_star.n_segments, same.delta_max_squared], [1, 0])
    audit.holds(same.delta_min_squared == math.inf)
    # A jump counts unless it is at most 10⁻¹⁵ of the larger law's own size, as rounding is.
    for jump, count in ((F(3, 10**9), 2), (F(1, 10**9), 1)):
        for laws in permutations([Finite([-(10**6), 10**6]), Finite([jump])]):
            audit.equal(Model("linear", laws, [0, 1, 2]).tau_star.n_segments, count)
    with pytest.raises(InputError, match="not positive semidefinite"):
        Model(kernels.Custom(lambda a, b: -a * b), [Finite([0]), Finite([1])], [0, 1, 2])
    audit.equal(Model.of_means([4, 4, 0, 3, 3, 3]).tau_star.boundaries, [0, 2, 3, 6])
    audit.equal(Model.of_means([4, 0, 0, 3]).squared_jumps, [16, 9])


def first_n(model, holds):
    """Try each n in turn, with the changes at ⌊n·b⌋."""
    sizes = np.arange(2, 500_000)
    cuts = sizes[:, None] * np.array(model.tau_star.boundaries) // model.n
    met = holds(sizes, np.diff(cuts).min(axis=1))
    return int(sizes[met.argmax()]) if met.any() else None


def agrees(audit, promise, expected):
    """An n past the range that was tried is not compared."""
    fields = asdict(promise)
    audit.holds((fields.pop("why_not") is None) == expected.pop("applies"))
    if expected["from_n"] is None:
        audit.holds(fields["from_n"] >= 500_000)
        fields["from_n"] = None
    audit.equal(fields.pop("from_n"), expected.pop("from_n"))
    audit.equal(list(fields), list(expected))
    for name, value in expected.items():
        assert fields[name] == (value and pytest.approx(value, rel=1e-12)), name


def audit_theorem_3_1(audit, model, sharp, y=0.7):
    jumps, _, m_squared = by_hand(model)
    n, d, shortest = model.n, len(model.laws), min(model.segmentation.lengths)
    ratio, constant = float(min(jumps) / m_squared), 3 if sharp else 74 / 3

    def window(size, length):
        widening = (d + 1) / d if sharp else 1
        return constant * (d + 1) * (y + np.log(size) + 1), ratio * length / (6 * d) * widening

    (low, high), level = window(n, shortest), y + math.log(n) + 1
    in_the_corollary = math.sqrt(72 * d * (d - 1)) if sharp else 43 * d
    promised = {
        "penalties": (low * m_squared, high * m_squared),
        "v1": 6 * constant * d * level / ratio / n,
        "frobenius": in_the_corollary * math.sqrt(level / ratio / shortest),
    }
    expected = {"probability": 1 - math.exp(-y), "c_min": low, "c_max": high}
    expected |= promised if low < high else dict.fromkeys(promised)
    expected["from_n"] = first_n(model, lambda *sizes: np.less(*window(*sizes)))
    agrees(audit, theorem_3_1(model, y=y, sharp=sharp), expected | {"applies": bool(low < high)})
    audit.refutes("the window is never open", low < high)
    audit.refutes("the window is always open", low >= high)


@evidence(constructed(uneven))
def test_theorem_3_1__fields(audit, model):
    audit_theorem_3_1(audit, model, sharp=False)


@evidence(constructed(uneven))
def test_sharp_theorem_3_1__fields(audit, model):
    audit_theorem_3_1(audit, model, sharp=True)


def at_equality(value, target, y):
    """A y near this one at which ``value(y)``, which rises with y, is exactly the target."""
    nearby = y * (1 + np.arange(-40, 40) * 2.0**-53)
    return next(each for each in nearby.tolist() if value(each) == target)


@evidence(EXAMPLE)
def test_theorem_3_1__fields_at_the_edges(audit):
    model = coins(F(4, 5), 5_000, size=2)
    high = theorem_3_1(model).c_max
    y = at_equality(lambda y: theorem_3_1(model, y=y).c_min, high, high / 74 - math.log(10_000) - 1)
    closed = theorem_3_1(model, y=y)
    audit.holds(closed.penalties is None and closed.v1 is None and closed.from_n > 10_000)

    def one_law(law, n):
        return theorem_3_1(Model("linear", [law], [0, n]))

    single = one_law(Finite([F(-1, 2), F(1, 2)]), 2)
    audit.holds(single.penalties == (single.c_min / 4, math.inf) and single.v1 is None)
    audit.equal(single.from_n, 2)
    for law, n in ((Finite([-2, 2]), 1), (Finite([0]), 9), (Normal(0, 1), 9)):
        audit.holds(one_law(law, n).c_min is None and bool(one_law(law, n).why_not))


def audit_theorem_3_2(audit, model, sharp, delta_n, y=1.5):
    jumps, variances, _ = by_hand(model)
    n, d, shortest = model.n, len(model.laws), min(model.segmentation.lengths)
    least, v = delta_n or shortest / n / 2, float(max(variances))
    first, second = (8 * (d - 1), 8 * d - 6) if sharp else (24 * d**2, 8 * d)

    def v2(size):
        linear = first * math.sqrt(max(jumps) * v) * y / np.sqrt(size)
        return (linear + second * v * y**2 / (size * least)) / float(min(jumps))

    applies = bool(v2(n) <= shortest / n)
    expected = {"probability": 1 - 1 / y**2, "delta_n": least, "v2": v2(n) if applies else None}
    expected["from_n"] = first_n(model, lambda size, s: np.maximum(least, v2(size)) <= s / size)
    promise = theorem_3_2(model, y=y, delta_n=delta_n, sharp=sharp)
    agrees(audit, promise, expected | {"applies": applies})
    audit.refutes("it never applies", applies)
    audit.refutes("it always applies", not applies)


@evidence(constructed(uneven))
def test_theorem_3_2__fields(audit, model):
    audit_theorem_3_2(audit, model, sharp=False, delta_n=None if model.n % 2 else 0.01)


@evidence(constructed(uneven))
def test_sharp_theorem_3_2__fields(audit, model):
    audit_theorem_3_2(audit, model, sharp=True, delta_n=None if model.n % 2 else 0.01)


@evidence(EXAMPLE)
def test_theorem_3_2__fields_at_the_edges(audit):
    model = Model("linear", [Normal(0, 1), Normal(90, 4)], [0, 2**12, 2**14])
    audit.holds(theorem_3_2(model, delta_n=0.25).v2 is not None)
    for jump in (60, 70, 80):
        # With δ_n = Λ = 2/7, rounding down makes a segment too short unless 7 divides n.
        sevenths = Model("linear", [Normal(0, 1), Normal(jump, 1)], [0, 2, 7])
        audit.equal(theorem_3_2(sevenths, delta_n=2 / 7).from_n % 7, 0)
    too_long = theorem_3_2(model, delta_n=0.251)
    audit.holds(too_long.v2 is None and too_long.from_n is None)
    audit.holds(theorem_3_2(Model("linear", [Normal(0, 1)], [0, 9])).from_n is None)

    low, high = 2.0, 1000.0
    while math.nextafter(low, high) < high:
        middle = (low + high) / 2
        low, high = (middle, high) if theorem_3_2(model, y=middle).v2 else (low, middle)
    audit.equal([theorem_3_2(model, y=low).v2, theorem_3_2(model, y=low).from_n], [0.25, 2**14])


def audit_an_unseen_change(audit, theorem):
    """A change of law that leaves the kernel mean alone is not in τ*, and changes no promise."""
    laws, unseen = [LAWS[0], LAWS[1]], Finite([1, 2])
    whole = Model("linear", laws, [0, 400_000, 900_000])
    audit.holds(
        theorem(Model("linear", [*laws, unseen], [0, 400_000, 800_000, 900_000])) == theorem(whole)
    )


@evidence(EXAMPLE)
def test_theorem_3_1__fields_with_an_unseen_or_a_faint_change(audit):
    audit_an_unseen_change(audit, theorem_3_1)
    # For halves of coins, Cmin < Cmax says that 74·λ < (2·bias)²·n/24.
    for bias in (F(k, 10**7) for k in (5, *range(29, 38))):
        size = theorem_3_1(coins(bias, 5)).from_n
        audit.holds(math.isclose(74 * (2 + math.log(size)), bias**2 * size / 6, rel_tol=1e-12))
    audit.holds(theorem_3_1(coins(F(1, 10**9), 5)).from_n is None)


@evidence(EXAMPLE)
def test_theorem_3_2__fields_with_an_unseen_change(audit):
    audit_an_unseen_change(audit, theorem_3_2)


@evidence(EXAMPLE)
def test_example_2_1__fields(audit):
    model = Model.asymptotic(kernels.Linear(), LAWS, [0.25, 0.29, F(7, 10)], 10)
    audit.holds(model.segmentation == Segmentation([0, 2, 7, 10]))
    audit.holds(model.laws == (LAWS[0], LAWS[2], LAWS[3]))
