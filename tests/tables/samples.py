"""Columns to make tables of."""

from datetime import datetime, timedelta

import numpy as np

N = 40
NOISE = (10 + np.random.default_rng(1).normal(size=N)).round(2).tolist()
RISE = [round(value + 8 * (i >= 25), 2) for i, value in enumerate(NOISE[::-1])]
DATES = [f"{datetime(2023, 1, 1) + timedelta(i):%Y-%m-%d}" for i in range(N)]
HOURS = [datetime(2023, 1, 1) + timedelta(hours=i) for i in range(N)]
EPOCH = [1_672_531_200 + 3600 * i for i in range(N)]
"""The same hours, in seconds since 1970."""


def lines(*columns, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def column(table, name):
    return table.values[:, table.columns.index(name)].tolist()
