"""The synthetic series on which the default is measured, in the benchmark and in the tests."""

import numpy as np


def autoregressive(rng, n, coefficient=0.5, columns=1):
    """Stationary from its first point, with variance 1."""
    x = rng.normal(size=(n, columns))
    for i in range(1, n):
        x[i] = coefficient * x[i - 1] + np.sqrt(1 - coefficient**2) * x[i]
    return x


def levels(n, count, height):
    """``count`` equal segments, at 0 and ``height`` in turn, as one column."""
    return (np.arange(n) * count // n % 2 * height)[:, None]


def steps(rng, n, count, height, columns=1):
    return rng.normal(size=(n, columns)) + levels(n, count, height)


def ramp(rng, n, rise=5):
    return rng.normal(np.linspace(0, rise, n))[:, None]


def figure_6(rng, n=200):
    x, middle = rng.normal(size=n), slice(n // 3, 2 * n // 3)
    x[middle] = x[middle] * np.sqrt(1 - 0.999**2) + rng.choice([-0.999, 0.999], len(x[middle]))
    return x


def correlated_middle(rng):
    x = rng.normal(size=(600, 5))
    x[200:400] = np.sqrt(0.3) * x[200:400] + np.sqrt(0.7) * rng.normal(size=(200, 1))
    return x


def one_column_of_fifty(rng):
    return np.hstack([steps(rng, 300, 3, 1), rng.normal(size=(300, 49))])


def beside_rainfall(rng):
    return np.hstack([steps(rng, 120, 2, 10), rng.gamma(0.15, 20, (120, 1)).round(2)])


SIZES = (50, 200, 1000)
FROM_TEN = (10, *SIZES)

# A sampler, the sizes at which it is measured, and the false alarms that tests allow at the first.
NO_CHANGE = {
    "Gaussian": (lambda rng, n: rng.normal(size=n), (*FROM_TEN, 5000), 0.05),
    "Student t(2)": (lambda rng, n: rng.standard_t(2, n), FROM_TEN, 0.05),
    "Exponential": (lambda rng, n: rng.exponential(size=n), FROM_TEN, 0.05),
    "Poisson(2)": (lambda rng, n: rng.poisson(2, n), FROM_TEN, 0.05),
    "Bernoulli(0.3)": (lambda rng, n: rng.random(n) < 0.3, FROM_TEN, 0.05),
    "Bernoulli(0.05)": (lambda rng, n: rng.random(n) < 0.05, FROM_TEN, 0.05),
    "Poisson(0.01)": (lambda rng, n: rng.poisson(0.01, n), FROM_TEN, 0.05),
    "3 columns": (lambda rng, n: rng.normal(size=(n, 3)), FROM_TEN, 0.05),
    "20 columns": (lambda rng, n: rng.normal(size=(n, 20)), FROM_TEN, 0.05),
    "4 categories": (lambda rng, n: rng.choice(list("abcd"), n), FROM_TEN, 0.05),
    "AR(0.5)": (autoregressive, (200, 50, 1000), 0.10),
    "AR(0.5), 5 columns": (lambda rng, n: autoregressive(rng, n, 0.5, 5), (200, 50, 1000), 0.10),
    "AR(0.9)": (lambda rng, n: autoregressive(rng, n, 0.9), (200, 1000, 5000), 0.10),
    "A ramp of 5σ": (ramp, (200, 1000), 0.10),
    "A ramp of 2σ": (lambda rng, n: ramp(rng, n, 2), (200, 1000), None),
    "A random walk": (lambda rng, n: rng.normal(size=n).cumsum(), (200, 1000), None),
}

# A sampler, the true number of segments, and the share of samples in which to find that many.
CHANGES = {
    "Figure 6's series, n = 200": (figure_6, 3, 0.9),
    "Correlation 0, 0.7, 0 in 5 columns, n = 600": (correlated_middle, 3, 0.85),
    "A step of 0.5σ, n = 200": (lambda rng: steps(rng, 200, 2, 0.5), 2, 0.5),
    "Steps of 0.75σ, n = 600": (lambda rng: steps(rng, 600, 6, 0.75), 6, 0.45),
    "Steps of 1σ in one column of 50, n = 300": (one_column_of_fifty, 3, 0.85),
    "A step of 10σ beside rainfall, n = 120": (beside_rainfall, 2, 0.95),
    "Steps of 3σ in AR(0.9), n = 600": (
        lambda rng: autoregressive(rng, 600, 0.9) + levels(600, 3, 3),
        3,
        0.8,
    ),
    "A step of 5σ on a ramp, n = 200": (lambda rng: ramp(rng, 200) + levels(200, 2, 5), 2, 0.8),
    "A step of 1σ, n = 200": (lambda rng: steps(rng, 200, 2, 1), 2, 0.9),
    "Steps of 1.5σ, n = 600": (lambda rng: steps(rng, 600, 6, 1.5), 6, 0.9),
    "Steps of 3σ, n = 600": (lambda rng: steps(rng, 600, 20, 3), 20, 0.9),
    "Steps of 10σ, n = 100": (lambda rng: steps(rng, 100, 5, 10), 5, 0.9),
    "0.5σ in 20 columns, n = 300": (lambda rng: steps(rng, 300, 3, 0.5, 20), 3, 0.9),
    "σ from 1 to 3, n = 600": (lambda rng: rng.normal(0, np.repeat([1, 3], 300)), 2, 0.9),
    "3σ beside 1000σ, n = 300": (lambda rng: rng.normal(np.repeat([0, 1000, 1003], 100)), 3, 0.9),
    "Zeros, then noise, n = 200": (lambda rng: np.append([0] * 170, rng.normal(size=30)), 2, 0.9),
    "A staircase of 1σ, n = 600": (lambda rng: rng.normal(np.arange(600) // 100), 6, None),
    "A step of 10σ, then σ from 1 to 3, n = 600": (
        lambda rng: rng.normal(np.repeat([0, 10, 10], 200), np.repeat([1, 1, 3], 200)),
        3,
        None,
    ),
}


def white(rng, n):
    return rng.normal(size=n)


def power_law(rng, n, exponent):
    """White noise, filtered so that its spectrum falls as 1/f to this power. It does not wrap."""
    spectrum = np.fft.rfft(white(rng, 4 * n))
    spectrum[1:] /= np.arange(1, len(spectrum)) ** (exponent / 2)
    return np.fft.irfft(spectrum)[:n]


def garch(rng, n=600, burn_in=200):
    """GARCH(1, 1), with α = 0.1, β = 0.88 and variance 1."""
    values, variance = [], 1.0
    for shock in white(rng, burn_in + n):
        values.append(shock * variance**0.5)
        variance = 0.02 + 0.1 * values[-1] ** 2 + 0.88 * variance
    return np.array(values[burn_in:])


def cycle(rng, n=500, period=100):
    return rng.normal(2 * np.cos(np.arange(n) * 2 * np.pi / period + rng.uniform(0, 2 * np.pi)))


def switching(rng, lengths, height):
    x = rng.normal(np.resize([0, height], len(lengths)).repeat(lengths))
    return x, np.cumsum(lengths[:-1]).tolist()


def walks(rng, columns, n=300):
    return rng.normal(size=(n, columns)).cumsum(axis=0)


# Series with no change, which are not independent noise either.
BACKGROUNDS = {
    "A cycle of period 100 and amplitude 2σ, n = 500": cycle,
    "AR(0.95) under white noise, n = 500": lambda rng: rng.normal(autoregressive(rng, 500, 0.95)),
    "A walk of steps 0.3σ under white noise, n = 300": lambda rng: rng.normal(0.3 * walks(rng, 1)),
    "Long memory, d = 0.3, n = 500": lambda rng: power_law(rng, 500, 0.6),
    "1/f noise, n = 500": lambda rng: power_law(rng, 500, 1),
    "GARCH(0.1, 0.88), n = 600": garch,
    "Exponential growth, n = 200": lambda rng: rng.lognormal(np.arange(200) / 50, 0.05),
    "An S-curve of 20σ, n = 200": lambda rng: rng.normal(10 * np.tanh(np.arange(-100, 100) / 40)),
    "Each value held for 4 rows, n = 300": lambda rng: white(rng, 75).repeat(4),
}

# A sampler of a series with its true change points.
HARD_CHANGES = {
    "On and off by 4σ every 10 rows, n = 300": lambda rng: switching(rng, [10] * 30, 4),
    "By 2.5σ every 20 rows, n = 400": lambda rng: switching(rng, [20] * 20, 2.5),
    "By 4σ every 8 to 24 rows, 20 segments": lambda rng: switching(rng, rng.integers(8, 25, 20), 4),
    "By 10σ every 5 rows, n = 150": lambda rng: switching(rng, [5] * 30, 10),
    "A jump of 15σ in a walk, n = 300": lambda rng: (walks(rng, 1) + levels(300, 2, 15), [150]),
    "A step of 10σ beside three walks, n = 300": lambda rng: (
        np.hstack([steps(rng, 300, 2, 10), walks(rng, 3)]),
        [150],
    ),
}


def is_right(n, truth, found):
    """Whether at most a tenth of the changes are missed, and at most that many are extra."""
    margin = max(2, min(n // 30, np.diff([0, *truth, n]).min() // 3))
    met = sum(any(abs(cut - true) <= margin for cut in found) for true in truth)
    return 10 * (max(len(truth), len(found)) - min(met, len(found))) <= len(truth)


def two_laws(draw, first, second, n=200):
    return lambda rng: np.concatenate([draw(rng, each, n // 2) for each in (first, second)])


# A sampler of independent data, and its true change points.
POSITIONS = {
    "A step of 0.5σ, n = 200": (lambda rng: steps(rng, 200, 2, 0.5), [100]),
    "A step of 1σ, n = 200": (lambda rng: steps(rng, 200, 2, 1), [100]),
    "Steps of 0.75σ, n = 600": (lambda rng: steps(rng, 600, 6, 0.75), [100, 200, 300, 400, 500]),
    "Steps of 3σ, n = 60": (lambda rng: steps(rng, 60, 3, 3), [20, 40]),
    "σ from 1 to 3, n = 200": (two_laws(lambda rng, sd, n: rng.normal(0, sd, n), 1, 3), [100]),
    "A step of 2 in t(2) noise, n = 200": (
        two_laws(lambda rng, level, n: level + rng.standard_t(2, n), 0, 2),
        [100],
    ),
    "Figure 6's series, n = 200": (figure_6, [66, 133]),
    "0.4σ in 20 columns, n = 100": (lambda rng: steps(rng, 100, 2, 0.4, 20), [50]),
    "3 categories, n = 200": (
        two_laws(
            lambda rng, p, n: rng.choice(list("abc"), n, p=p), [0.6, 0.2, 0.2], [0.2, 0.2, 0.6]
        ),
        [100],
    ),
}
