"""Which columns differ between two neighbouring segments, and how.

Each statistic is a squared z-score. The bar is one that the largest of them, over all columns,
passes about once in a hundred times by chance.
"""

import math

import numpy as np

from kcp_ref.inputs.types import Floats, Numbers
from kcp_ref.selection.auto.residuals import inflation_of

_MOST_CORRELATED = 30


def what_changed(before: Numbers, after: Numbers) -> dict[int, str]:
    """The kind of change in each column that has one, by the column's number."""
    p = before.shape[1]
    if p == 0:
        return {}
    if before.dtype == object:
        pairs = zip(before.T, after.T, strict=True)
        scores = {"frequencies": np.array([_of_frequencies(a, b) for a, b in pairs])}
    else:
        scores = _scores(np.ascontiguousarray(before.T), np.ascontiguousarray(after.T))
    bar, kinds = 2 * math.log(100 * p), {}
    for c in range(p):
        passed = [kind for kind in scores if scores[kind][c] > bar]
        if passed and passed != ["shape"]:
            kinds[c] = " and ".join(kind for kind in passed if kind != "shape")
        elif passed or p == 1:
            # A lone column is what changed, however faintly.
            kinds[c] = passed[0] if passed else max(scores, key=lambda kind: scores[kind][0])
    if before.dtype != object and 1 < p <= _MOST_CORRELATED:
        kinds = dict.fromkeys(_newly_correlated(before, after), "correlation") | kinds
    return dict(sorted(kinds.items()))


def _scores(before: Floats, after: Floats) -> dict[str, Floats]:
    """Here and in the statistics below, each of the series' columns is a row."""
    units = np.abs(np.hstack([before, after])).max(axis=1, keepdims=True)
    units[units == 0] = 1
    a, b = _without_outliers(before / units), _without_outliers(after / units)
    inflations = [inflation_of(row) for row in np.hstack([_centred(a), _centred(b)])]
    scores = {
        "level": _of_means(a, b),
        "spread": _of_spreads(a, b),
        "shape": np.array(list(map(_of_distributions, np.sort(before), np.sort(after)))),
    }
    return {kind: score / inflations for kind, score in scores.items()}


def _centred(values: Floats) -> Floats:
    return np.asarray(values - values.mean(axis=1, keepdims=True))


def _without_outliers(values: Floats) -> Floats:
    """Values beyond about five standard deviations are pulled in."""
    middle = np.median(values, axis=1, keepdims=True)
    reach = 3 * np.quantile(np.abs(values - middle), 0.9, axis=1, method="lower", keepdims=True)
    return np.where(reach > 0, values.clip(middle - reach, middle + reach), values)


def _of_means(a: Floats, b: Floats) -> Floats:
    """Welch's statistic. A short segment is not trusted to be quieter than the two together."""
    sides = [(x.shape[1], x.var(axis=1)) for x in (a, b)]
    pooled = sum(size * own for size, own in sides) / max(a.shape[1] + b.shape[1] - 2, 1)
    variance = sum((np.maximum(own, pooled) if size < 20 else own) / size for size, own in sides)
    # What rounding leaves of two constant segments is no difference.
    rounding = 1e-30 * np.maximum(a.max(axis=1), b.max(axis=1)) ** 2 + 1e-60
    return np.asarray((a.mean(axis=1) - b.mean(axis=1)) ** 2 / (variance + rounding))


def _of_spreads(a: Floats, b: Floats) -> Floats:
    """The same on squared deviations, which a handful of points cannot show to differ."""
    if min(a.shape[1], b.shape[1]) < 8:
        return np.zeros(len(a))
    # Taking off the first value makes those of a constant segment exactly 0.
    return _of_means(_centred(a - a[:, :1]) ** 2, _centred(b - b[:, :1]) ** 2)


def _of_distributions(a: Floats, b: Floats) -> float:
    """Kolmogorov and Smirnov's statistic for one sorted column, on the same scale."""
    both = np.concatenate([a, b])
    below = [x.searchsorted(both, side="right") / len(x) for x in (a, b)]
    return float(4 * len(a) * len(b) / len(both) * np.abs(below[0] - below[1]).max() ** 2 - 3)


def _of_frequencies(a: Numbers, b: Numbers) -> float:
    """Pearson's χ², made a z-score by Wilson and Hilferty's cube root."""
    names, codes = np.unique(np.concatenate([a, b]), return_inverse=True)
    if len(names) == 1:
        return 0.0
    parts = np.split(codes, [len(a)])
    counts = np.array([np.bincount(part, minlength=len(names)) for part in parts])
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / len(codes)
    freedom = len(names) - 1
    mean_square, variance = ((counts - expected) ** 2 / expected).sum() / freedom, 2 / (9 * freedom)
    return float(max(mean_square ** (1 / 3) - 1 + variance, 0) ** 2 / variance)


def _newly_correlated(before: Floats, after: Floats) -> list[int]:
    """The columns of any pair whose correlation changed, by how often they lie on one side."""
    products = []
    for part in (before, after):
        part = part / np.maximum(np.abs(part).max(axis=0), 1e-300)
        signs = np.sign(part - np.median(part, axis=0))
        inflation = max(inflation_of(column - column.mean()) for column in signs.T)
        products.append((signs.T @ signs / len(part), inflation / len(part)))
    (a, variance_a), (b, variance_b) = products
    scores = (a - b) ** 2 / (variance_a + variance_b)
    np.fill_diagonal(scores, 0)
    p = len(scores)
    return list(np.flatnonzero(scores.max(axis=0) > 2 * math.log(50 * p * (p - 1))).tolist())
