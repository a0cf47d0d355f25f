"""What a user of ruptures meets: its names, its gamma, and the recipe of docs/from-ruptures.md."""

import doctest
import math

import numpy as np
import pytest
import ruptures

import kcp_ref as kcp
from kcp_ref.errors import KCPError
from tests.docs.pages import BLOCK, ROOT


def test_gamma_is_the_factor_in_the_exponent():
    assert kcp.kernels.Gaussian.from_gamma(0.3)([1, 2], [3, 1]) == pytest.approx(math.exp(-1.5))
    with pytest.raises(KCPError, match="gamma must be greater than zero"):
        kcp.kernels.Gaussian.from_gamma(0)


@pytest.mark.parametrize(
    ("theirs", "ours"), [("rbf", "'gaussian'.*from_gamma"), ("L2", "'linear'")]
)
def test_an_error_gives_our_name(theirs, ours):
    with pytest.raises(KCPError, match=f"here it is called {ours}"):
        kcp.detect([1, 2, 3], theirs)
    with pytest.raises(KCPError, match=f"here it is called {ours}"):
        kcp.kernels.from_name(theirs)


def test_the_recipe_for_pelt_agrees_with_ruptures_where_our_default_does_not():
    blocks = BLOCK.findall((ROOT / "docs/from-ruptures.md").read_text("utf-8"))
    names, by_default = {"kcp": kcp}, []
    for example in doctest.DocTestParser().get_examples(blocks[1][1]):
        exec(example.source, names)
    for seed in range(10):
        # In six columns few pairs are so close that ruptures' clipped exponent shows.
        rng = np.random.default_rng(seed)
        x = rng.normal(size=(80, 6)) + np.repeat(
            rng.normal(0, 0.6, (4, 6)), [23, 11, 29, 17], axis=0
        )
        theirs = ruptures.Pelt(model="rbf", jump=1).fit(x).predict(pen=1.2)
        assert names["pelt_rbf"](x, 1.2) == theirs
        ours = kcp.detect(x, "gaussian", penalty=1.2, min_size=2).segmentation
        by_default.append(list(ours.breakpoints) == theirs)
    assert not all(by_default)
