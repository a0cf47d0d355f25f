import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kcp_ref as kcp
from tests.strategies import NAMES, cases, long_cases, requests

k = kcp.kernels
modes = st.sampled_from(["penalised", "fixed"])
fewer = settings(max_examples=settings().max_examples // 3)


def same(a, b):
    return a == pytest.approx(b, rel=1e-11, abs=0)


@pytest.mark.parametrize("name", NAMES)
@fewer
@given(data=st.data(), mode=modes)
def test_reversal(name, data, mode):
    x, kernel = data.draw(cases(name) | long_cases(name))
    request = data.draw(requests(x, kernel, mode))
    forwards = kcp.detect(x, kernel, **request)
    backwards = kcp.detect(x[::-1, ::-1] if name == "precomputed" else x[::-1], kernel, **request)
    mirrored = backwards.segmentation.reversed()
    assert same(kcp.criterion(x, kernel, mirrored, request.get("penalty", 0)), forwards.criterion)


@pytest.mark.parametrize("kernel", [k.Linear(), k.Gaussian(), k.Laplace(), k.Energy()], ids=repr)
@fewer
@given(data=st.data(), mode=modes, shift=st.integers(-(10**12), 10**12))
def test_shift(kernel, data, mode, shift):
    # Multiples of 1/64 survive the shift exactly.
    x = np.round(data.draw(long_cases("linear"))[0] * 64) / 64
    request = data.draw(requests(x, kernel, mode))
    moved = kcp.detect(x + shift, kernel, **request).segmentation
    expected = kcp.detect(x, kernel, **request).criterion
    assert same(kcp.criterion(x, kernel, moved, request.get("penalty", 0)), expected)


@given(data=st.data(), factor=st.sampled_from([2.0**-400, 0.125, 3.0, 7.0, 2.0**400]))
def test_rescaling_the_kernel_with_the_penalty(data, factor):
    gram, kernel = data.draw(cases("precomputed") | long_cases("precomputed"))
    request = data.draw(requests(gram, kernel, "penalised"))
    found = kcp.detect(gram, kernel, **request)
    scaled = kcp.detect(gram * factor, kernel, **request | {"penalty": request["penalty"] * factor})
    assert same(scaled.criterion, found.criterion * factor)
    assert same(kcp.criterion(gram, kernel, scaled.segmentation, found.penalty), found.criterion)


@pytest.mark.parametrize("scale", [1e-300, 1e-160, 1e160, 1e300])
@pytest.mark.parametrize("columns", [1, 2, 6])
@pytest.mark.parametrize("kernel", [None, k.Gaussian(), k.Laplace(), k.Cosine()], ids=repr)
def test_bounded_kernels_work_at_any_scale(kernel, columns, scale):
    x = np.random.default_rng(0).normal(size=(90, columns)) + np.repeat([[-9], [9]], 45, axis=0)
    assert kcp.detect(x * scale, kernel).change_points == (45,)
