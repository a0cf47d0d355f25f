"""The synthetic series on which the default is measured, in the benchmark and in the tests."""

import numpy as np


def autoregressive(rng, n, coefficient=0.5):
    x = rng.normal(size=n + 50)
    for i in range(1, len(x)):
        x[i] += coefficient * x[i - 1]
    return x[50:]


def steps(rng, n, count, height, columns=1):
    return rng.normal(size=(n, columns)) + (np.arange(n) * count // n % 2 * height)[:, None]


# A sampler, and the share of false alarms that is acceptable.
NO_CHANGE = {
    "Gaussian": (lambda rng, n: rng.normal(size=n), 0.05),
    "Student t(2)": (lambda rng, n: rng.standard_t(2, n), 0.05),
    "Bernoulli(0.3)": (lambda rng, n: rng.random(n) < 0.3, 0.05),
    "Bernoulli(0.05)": (lambda rng, n: rng.random(n) < 0.05, None),
    "20 columns": (lambda rng, n: rng.normal(size=(n, 20)), 0.05),
    "4 categories": (lambda rng, n: rng.choice(list("abcd"), n), 0.05),
    "AR(1), 0.5": (autoregressive, 0.10),
    "AR(1), 0.9": (lambda rng, n: autoregressive(rng, n, 0.9), None),
}

# A sampler, and the true number of segments.
CHANGES = {
    "steps of 1σ, n = 200": (lambda rng: steps(rng, 200, 2, 1), 2),
    "steps of 1.5σ, n = 600": (lambda rng: steps(rng, 600, 6, 1.5), 6),
    "steps of 3σ, n = 600": (lambda rng: steps(rng, 600, 20, 3), 20),
    "steps of 10σ, n = 100": (lambda rng: steps(rng, 100, 5, 10), 5),
    "0.5σ in 20 columns, n = 300": (lambda rng: steps(rng, 300, 3, 0.5, 20), 3),
    "σ from 1 to 3, n = 600": (lambda rng: rng.normal(size=600) * np.repeat([1, 3], 300), 2),
    "3σ beside 1000σ, n = 300": (lambda rng: rng.normal(np.repeat([0, 1000, 1003], 100)), 3),
    "zeros, then noise, n = 200": (lambda rng: np.append(np.zeros(170), rng.normal(size=30)), 2),
}
