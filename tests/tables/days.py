"""Forty days, and a signal that rises after 25 of them."""

from datetime import datetime, timedelta

import numpy as np

NOISE = np.random.default_rng(0).normal(size=800).round(2)
RISE = NOISE[:40] + 10 * (np.arange(40) >= 25)
DAYS = [datetime(2021, 12, 10) + timedelta(days=i) for i in range(40)]


def spelled(layout, step=timedelta(days=1), start=DAYS[0]):
    return [(start + i * step).strftime(layout) for i in range(40)]
