"""Hostile problems that are long enough for every route, and a judge that shares no code with them.

The judge is a plain programme with each total in two doubles. It only proposes a rival: the two
answers are then compared on the segments that they do not share, in fractions where costs are huge.
"""

import math
from contextlib import contextmanager
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

import kcp_ref as kcp
from kcp_ref.search.fast import fixed_count, race, routes, table
from kcp_ref.search.fast.penalised import penalised_search

k = kcp.kernels


def squares(a, b):
    return np.square(a - b).sum(axis=1)


def chi_squared(a, b):
    return -2 * np.expm1(-(np.square(a - b) / np.maximum(a + b, 1e-300)).sum(axis=1) / 2)


# The kernel, its d from some rows to one row, its numbers of columns, and how often it is drawn.
KERNELS = [
    (k.Linear(), squares, [1, 1, 2, 6], 9),
    (k.Gaussian(1), lambda a, b: -2 * np.expm1(-squares(a, b) / 2), [1, 1, 2, 5], 6),
    (k.Laplace(1), lambda a, b: -2 * np.expm1(-np.sqrt(squares(a, b)) / 2), [1, 4], 1),
    (k.Energy(), lambda a, b: np.sqrt(squares(a, b)), [1], 1),
    (k.ChiSquared(), chi_squared, [3, 8], 1),
    (k.Delta(), lambda a, b: 2.0 * (a != b).any(axis=1), [1], 2),
]


def series(rng, n, columns):
    """Steps, a cycle, a walk or ramps; with ties, an offset and sentinels."""
    changes = np.cumsum(rng.random(n) < rng.choice([0, 2, 5, 20, 150]) / n)
    signal = rng.choice(
        [
            rng.normal(0, 2, (n + 1, columns))[changes],
            np.tile(changes[:, None] % 2, columns),
            np.tile(np.arange(n)[:, None] // rng.integers(1, 200) % 2, columns),
            rng.normal(0, 0.1, (n, columns)).cumsum(axis=0),
            np.tile((changes % 2)[:, None], columns).cumsum(axis=0) * rng.choice([0.01, 250]),
        ],
        p=[0.5, 0.15, 0.1, 0.1, 0.15],
    )
    noise = rng.standard_t(rng.choice([2, 50]), (n, columns)) * rng.choice([0, 1e-4, 0.3, 1, 1, 1])
    x = (signal + noise).round(rng.choice([0, 2, 12, 12])) + rng.choice([0, 0, 0, 1e4, -1e9])
    for start in rng.integers(n, size=rng.choice([0, 0, 0, 1, 3])):
        x[start : start + rng.choice([1, 1, 3]), 0] = rng.choice([1e3, 1e6, -999_999_999, 1e12])
    return x


def hostile(rng, longest):
    weights = np.array([each[-1] for each in KERNELS])
    kernel, distance, widths, _ = KERNELS[rng.choice(len(KERNELS), p=weights / weights.sum())]
    n = int(500 * (longest / 500) ** rng.random() ** 0.7)
    x = series(rng, n, rng.choice(widths))
    x = {"chi_squared": np.abs(x), "delta": np.round(x)}.get(kernel.name, x)
    size = int(rng.choice([1, 1, 1, 2, 2, 7, 100, 200]))
    count = min(int(rng.choice([2, 3, 5, 12, 40])), n // size, max(3, 300_000_000 // n**2))
    tightest = math.ceil(n / count)
    request = {"n_segments": count, "min_size": size}
    if rng.random() < 0.5:
        steps = distance(x[1:], x[:-1])
        unit = float(np.median(steps)) or 0.5
        request = {"penalty": unit * float(rng.choice([0, 0.5, 4, 10, 10, 100])), "min_size": size}
        tightest = math.ceil(n / rng.integers(1, n // size + 1) if rng.random() < 0.5 else tightest)
    if rng.random() < 0.4:
        request["max_size"] = int(tightest * rng.choice([1, 1.1, 2, 5]))
    return x, kernel, distance, request


def two_sum(a, b):
    """a + b for terms that are not negative, and what the addition rounded away."""
    total = a + b
    return total, np.minimum(a, b) - (total - np.maximum(a, b))


def best_breakpoints(x, distance, request):
    """Row d of the totals has d segments. Under a penalty, there is one row, which feeds itself."""
    n, count, penalty = len(x), request.get("n_segments"), request.get("penalty", 0)
    before, after = (slice(0, -1), slice(1, None)) if count else (slice(None), slice(None))
    high, low = np.full(((count or 0) + 1, n + 1), 1e300), np.zeros(((count or 0) + 1, n + 1))
    high[0, 0], last, pair_sums = 0, np.zeros(high.shape, int), np.zeros(n)
    for t in range(1, n + 1):
        first, stop = max(0, t - request.get("max_size", n)), t - request["min_size"] + 1
        pair_sums[first:t] += distance(x[first:t], x[t - 1])[::-1].cumsum()[::-1]
        if first < stop:
            cost = pair_sums[first:stop] / np.arange(t - first, t - stop, -1)
            total, lost = two_sum(high[before, first:stop], cost)
            lost += low[before, first:stop]
            winners = (total - total.min(axis=1, keepdims=True) + lost).argmin(axis=1)
            rows = np.arange(len(winners))
            high[after, t], lost_in_paying = two_sum(total[rows, winners], penalty)
            low[after, t], last[after, t] = lost[rows, winners] + lost_in_paying, first + winners
    breakpoints = [n]
    while breakpoints[0] > 0:
        row = count - len(breakpoints) + 1 if count else 0
        breakpoints.insert(0, int(last[row, breakpoints[0]]))
    return breakpoints[1:]


def cost_of(rows, kernel, distance):
    if kernel.name != "linear":
        sums = [distance(rows[:j], rows[j]).sum() for j in range(len(rows))]
        return Fraction(math.fsum(sums) / len(rows))
    columns = [[Fraction(value) for value in column] for column in rows.T.tolist()]
    return sum(sum(v * v for v in column) - sum(column) ** 2 / len(rows) for column in columns)


@contextmanager
def routes_taken(holds_the_table_back):
    """The routes that run meanwhile. At these lengths the table wins most races, if let."""
    taken = set()

    def spy(owner, function, name):
        original = getattr(owner, function)

        def noted(*arguments, **keywords):
            result = original(*arguments, **keywords)
            if result is not None or function == "__init__":
                taken.add(name)
            return result

        patch.setattr(owner, function, noted)

    with pytest.MonkeyPatch.context() as patch:
        spy(penalised_search, "PairedStarts", "pairs")
        spy(penalised_search, "GroupedStarts", "features")
        spy(table.HugeTotalError, "__init__", "several words")
        spy(table, "PairBlock", "table on pairs")
        spy(table, "TableBlock", "table on features")
        spy(routes, "by_penalties", "D from penalties")
        spy(routes, "_without_noise", "no noise")
        spy(fixed_count, "_near", "D from near-optimal segments")
        spy(race.TableWonError, "__init__", "table won a race")
        if holds_the_table_back:
            patch.setattr(race, "least_work_of_table", lambda *_: math.inf)
        yield taken


def trial(seed, longest=8000):
    """One problem's routes, and what came of it. An AssertionError is a wrong result."""
    rng = np.random.default_rng(seed)
    x, kernel, distance, request = hostile(rng, longest)
    with routes_taken(holds_the_table_back=seed % 2) as taken:
        found = kcp.detect(x, kernel, **request)
    ours, rival = found.segmentation.breakpoints, best_breakpoints(x, distance, request)
    lengths, penalty = np.diff([0, *ours]), request.get("penalty", 0)
    assert request["min_size"] <= lengths.min() <= lengths.max() <= request.get("max_size", len(x))
    assert len(ours) == request.get("n_segments", len(ours))

    def gap_and_size(mine, theirs):
        mine, theirs = set(pairwise([0, *mine])), set(pairwise([0, *theirs]))
        first, second = (
            sum(cost_of(x[s:t], kernel, distance) + Fraction(penalty) for s, t in segments)
            for segments in (mine - theirs, theirs - mine)
        )
        return first - second, second

    gap, size = gap_and_size(ours, rival)
    is_doubted = any("settle" in note for note in found.notes)
    steps = distance(x[1:], x[:-1])
    negligible = (penalty or np.median(steps[steps > 0]) if steps.any() else 1) / 100
    assert gap <= 1e-11 * size, "detect is wrong beyond rounding"
    assert gap <= negligible or is_doubted, "detect is silently wrong"

    # The rival's answer, or that answer with one cut moved by a row.
    candidate = list(rival)
    if len(rival) > 1 and rng.random() < 0.6:
        candidate[rng.integers(len(rival) - 1)] += int(rng.choice([-1, 1]))
    verdict = kcp.oracle.verify(x, kernel, candidate, **request)
    if verdict.fault in (None, "not_optimal"):
        excess, size = gap_and_size(candidate, ours if gap <= 0 else rival)
        if verdict.optimal:
            assert excess <= min(negligible, 1e-9 * size), "verify passes a worse answer"
        else:
            assert excess > 0, "verify fails an optimum"
    taken |= {"with a max_size"} if "max_size" in request else set()
    taken |= {"detect noted a doubt"} if is_doubted else set()
    taken |= {"undecided"} if verdict.fault == "undecided" else set()
    return taken | ({"the judge's answer was the worse"} if gap < -negligible else set())
