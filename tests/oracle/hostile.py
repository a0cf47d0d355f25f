"""Hostile problems, and an exact judge of `detect` and `verify` that shares no code with them."""

import random
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache
from itertools import pairwise

import kcp_ref as kcp

FAR = [1e3, 1e6, 1e9, -1e9, 999_999_999, 2.0**40, 1e12, 1e16, 1e20, 1e25, 9.97e36, 1e70]


def dot(a, b):
    return sum(u * v for u, v in zip(a, b, strict=True))


def gaussian(a, b):
    z = sum((u - v) ** 2 for u, v in zip(a, b, strict=True)) / 2
    with localcontext(prec=150):
        return Fraction((-Decimal(z.numerator) / z.denominator).exp()) if z < 400 else Fraction(0)


# The kernel, its formula, the most columns, and how often it is drawn.
KERNELS = [
    (kcp.kernels.Linear(), dot, 4, 12),
    (kcp.kernels.Polynomial(2), lambda a, b: (dot(a, b) + 1) ** 2, 2, 3),
    (kcp.kernels.Energy(), lambda a, b: (abs(a[0]) + abs(b[0]) - abs(a[0] - b[0])) / 2, 1, 3),
    (kcp.kernels.Gaussian(1), gaussian, 1, 1),
    (kcp.kernels.Delta(), lambda a, b: Fraction(a == b), 1, 1),
]


def hostile(rng):
    """A few points with ties, offsets, outliers, and stretches on scales far apart."""
    ((kernel, formula, most, _),) = rng.choices(KERNELS, [each[-1] for each in KERNELS])
    n, p = rng.randint(3, 9), rng.choice([1, 1, most])
    scale, offset = rng.choice([1, 1, 1, 1e-9, 1e-4, 1e5]), rng.choice([0, 0, 0, 1e4, -1e9])
    noise, level, rows = rng.choice([0, 0, 1e-7, 0.3, 1]), 0, []
    for _ in range(n):
        level = rng.randint(-2, 2) if rng.random() < 0.4 else level
        rows.append([offset + scale * (level + noise * rng.gauss(0, 1)) for _ in range(p)])
    for _ in range(rng.choice([0, 1, 1, 2, 3])):
        start, far = rng.randrange(n), rng.choice(FAR)
        for row in rows[start : start + rng.choice([1, 1, 1, 2, 4])]:
            row[0] = far if rng.random() < 0.7 else row[0] + far
    size = rng.choice([1, 2, 2, 3])
    unit = {"linear": scale**2, "polynomial": scale**2, "energy": scale}.get(kernel.name, 1)
    count = rng.randint(1, n // size)
    sizes = {"min_size": size, "max_size": rng.choice([n, n, rng.randint(-(-n // count), n)])}
    if rng.random() < 0.5:
        return rows, kernel, formula, {"n_segments": count, **sizes}
    penalty = unit * rng.choice([0, 0.01, 0.3, 1, 1, 4])
    return rows, kernel, formula, {"penalty": penalty, **sizes}


def every_total(rows, formula, request):
    """n·crit(τ), by Eq. (2.1), for the breakpoints of every allowed segmentation."""
    points = [[Fraction(value) for value in row] for row in rows]
    n, size, penalty = len(rows), request["min_size"], Fraction(request.get("penalty", 0))
    k = [[formula(a, b) for b in points[: i + 1]] for i, a in enumerate(points)]

    @cache
    def block_sum(s, t):
        return 0 if s == t else block_sum(s, t - 1) + 2 * sum(k[t - 1][s:t]) - k[t - 1][t - 1]

    @cache
    def cost(s, t):
        return sum(k[i][i] for i in range(s, t)) - block_sum(s, t) / (t - s) + penalty

    totals = {0: {(): Fraction(0)}}
    for t in range(size, n + 1):
        starts = [s for s in totals if size <= t - s <= request["max_size"]]
        totals[t] = {(*b, t): total + cost(s, t) for s in starts for b, total in totals[s].items()}
    count = request.get("n_segments")
    return {b: total for b, total in totals[n].items() if count in (None, len(b))}, cost


def trial(seed):
    """What came of one problem. An AssertionError is a wrong result."""
    rng = random.Random(seed)
    rows, kernel, formula, request = hostile(rng)
    totals, cost = every_total(rows, formula, request)
    ranked = sorted(totals, key=totals.get)

    def gap(b):
        return totals[b] - totals[ranked[0]]

    def unshared_cost(b):
        return sum(cost(*s) for s in set(pairwise((0, *b))) - set(pairwise((0, *ranked[0]))))

    # The package's exponentials have 60 digits, and stop at e^-180.
    digits = Fraction(1, 10**45) if kernel.name == "gaussian" else 0
    lightest = min((cost(i, i + 2) for i in range(len(rows) - 1) if cost(i, i + 2)), default=0)
    found = kcp.detect(rows, kernel, **request)
    ours, is_doubted = found.segmentation.breakpoints, any("settle" in s for s in found.notes)
    assert gap(ours) <= 1e-12 * totals[ours], "detect is wrong beyond rounding"
    if not is_doubted:
        assert gap(ours) <= (request.get("penalty") or lightest) / 100, "detect is silently wrong"

    candidate = rng.choice([ours, ours, ranked[0], rng.choice(ranked[:3]), rng.choice(ranked)])
    strict = rng.random() < 0.3
    verdict = kcp.oracle.verify(rows, kernel, candidate, strict=strict, **request)
    if verdict.fault == "undecided":
        return "undecided"
    is_tied = gap(candidate) <= digits * unshared_cost(candidate)
    if verdict.reason == "Optimal.":
        assert is_tied, "verify calls a worse answer optimal"
    elif verdict.reason == "Tied with the optimum to 45 digits.":
        assert gap(candidate) * 10**45 <= unshared_cost(candidate), "verify claims a false tie"
    elif verdict.optimal:
        assert not strict and gap(candidate) <= 1e-12 * unshared_cost(candidate), "verify is lax"
    else:
        assert gap(candidate) > 0, "verify fails an optimum"
    return "detect noted a doubt" if is_doubted else "settled"
