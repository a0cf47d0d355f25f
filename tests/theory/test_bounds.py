"""Each bound against its printed formula, worked by hand, and what `guarantees` makes of them."""

import math
from fractions import Fraction as F

import pytest

import kcp_ref as kcp
from kcp_ref.theory import Finite, Model, Normal, guarantees
from kcp_ref.theory import bounds as b

k = kcp.kernels
TAU = kcp.Segmentation([0, 3, 7, 12])
LEVEL = {"n": math.e**2, "y": 4}
SIGNAL = {"d_star": 3, "delta_squared": 5, "m_squared": 2}


def test_by_hand():
    n = LEVEL["n"]
    assert b.c_min(**LEVEL, d_star=2) == pytest.approx(518)
    assert b.c_max(n=90, lambda_min=F(1, 5), **SIGNAL) == F(5, 2)
    assert b.v1(**LEVEL, **SIGNAL) == pytest.approx(1243.2 / n)
    assert b.corollary_3_1(**LEVEL, lambda_min=0.25, **SIGNAL) == pytest.approx(
        258 * (2.8 / n) ** 0.5
    )
    v2 = b.v2(n=100, y=3, delta_n=0.25, d_star=3, delta_squared=2, delta_max=5, v=4)
    assert v2 == pytest.approx(324 + 17.28)
    assert (b.proposition_3_1_upper(TAU, 2), b.proposition_3_1_lower(TAU, 2)) == (24, F(4, 15))
    assert b.lemma_6_2(lambda_min=F(1, 5), delta_squared=3) == F(3, 10)
    lemma_6_3 = [b.lemma_6_3(n=20, lambda_min=F(1, 5), loss=d, delta_squared=3) for d in (2, 9)]
    assert lemma_6_3 == [F(3, 20), F(3, 10)]
    assert (b.lemma_6_4(m_n=3), b.lemma_6_5(TAU, m_n_squared=5)) == (6, 20)
    assert [b.lemma_6_6(d=d, d_star=3, delta_max=2, m_n=5) for d in (1, 4)] == [540, 720]
    assert b.lemma_6_7(a=8, theta=F(1, 4), x=3, m_squared=2) == 22
    assert b.lemma_6_8(d=6, x=3, m_squared=2) == pytest.approx(140)
    assert b.lemma_6_9(a=9, d=3, level=2, m_squared=5) == -737
    assert b.remark_6_2(a=9, d=3, level=2, m_squared=5) == 185
    assert b.lemma_6_10(total_variance=18, x=3) == 2
    assert b.lemma_b_1(2, 6, jump_squared=4) == 6
    assert b.lemma_b_1_lower(2, 6, true_left=6, true_right=12, jump_squared=5) == F(20, 3)
    assert b.lemma_b_1_lower(6, 2, true_left=12, true_right=6, jump_squared=5) == F(20, 3)


def coins(kernel, values, p, n):
    laws = [Finite(values, [p, 1 - p]), Finite(values, [1 - p, p])]
    return Model.asymptotic(kernel, laws, [0.5], n)


@pytest.mark.parametrize(("kernel", "first"), [(k.Linear(), 7586), (k.Delta(), 16226)], ids=repr)
def test_where_theorem_3_1_begins(kernel, first):
    assert guarantees(coins(kernel, [-1, 1], 0.9, 10)).theorem_3_1_from_n == first
    assert guarantees(coins(kernel, [-1, 1], 0.9, first - 1)).penalties is None
    assert guarantees(coins(kernel, [-1, 1], 0.9, first)).penalties is not None


def test_a_promise():
    # Δ² = 10.24, M² = 4, V = 1.44, and λ = 2 + log n + 1.
    n, level = 200_000, 3 + math.log(200_000)
    promise = guarantees(coins(k.Linear(), [-2, 2], 0.9, n), y=2, y2=3, delta_n=0.1)
    assert (promise.c_min, promise.c_max) == pytest.approx((74 * level, 2.56 * n / 24))
    assert promise.penalties == pytest.approx((296 * level, 10.24 * n / 24))
    assert promise.v1 == pytest.approx(296 / 2.56 * level / n)
    assert promise.frobenius == pytest.approx(86 / 1.6 * math.sqrt(2 * level / n))
    assert promise.v2 == pytest.approx(108 / n**0.5 + 202.5 / n)
    # 108 u + 202.5 u² = 1/2 at u = 1/√n gives n = 47462.5, and the halves are equal at even n.
    assert promise.theorem_3_2_from_n == 47464
    # n = 693.75 (3 + log n) at n = 8345.4.
    assert promise.theorem_3_1_from_n == 8346
    assert str(promise) == (
        "Theorem 3.1 promises, with probability 0.865 or more, for every penalty between 4501 and "
        "85333.3: 2 segments, each true change within 1758 points of a found one, and a Frobenius "
        "loss of at most 0.663 (it can never exceed 1.41).\n"
        "Theorem 3.2 promises, with probability 0.889 or more, for n_segments=2 and "
        "min_size=20000: each true change within 48501 points of a found one."
    )


def test_no_promise_yet():
    promise = guarantees(coins(k.Linear(), [-1, 1], 0.9, 100))
    assert (promise.c_min, promise.c_max) == pytest.approx((74 * (2 + math.log(100)), 256 / 24))
    assert (promise.penalties, promise.v1, promise.frobenius, promise.v2) == (None,) * 4
    assert str(promise) == (
        "Theorem 3.1 promises nothing: Cmin = 488.8 is not below Cmax = 10.67. "
        "It would from n = 7,586.\n"
        "Theorem 3.2 promises nothing: v2 = 7.56 exceeds the shortest segment, 0.5. "
        "It would from n = 20,880."
    )
    assert promise.theorem_3_2_from_n == 20880


def test_no_promise_at_all():
    unbounded = guarantees(
        Model.asymptotic(k.Linear(), [Normal(), Normal(10)], [0.5], 9), delta_n=0.5
    )
    assert set(vars(unbounded).values()) - {unbounded.text} == {None}
    assert str(unbounded) == (
        "Theorem 3.1 promises nothing: Assumption 1 needs a positive, finite M^2.\n"
        "Theorem 3.2 promises nothing: delta_n exceeds the shortest segment, 0.4444."
    )
    assert "nothing: it needs n >= 2." in str(guarantees(Model.of_means([1])))
    assert "Assumption 1" in str(guarantees(Model.of_means([0, 0])))
    faint = guarantees(coins(k.Linear(), [-1, 1], 0.5 + 1e-10, 10))
    assert str(faint).count(". No practical n would do.") == 2


def test_the_first_n_when_the_last_segment_is_the_shortest():
    laws = [Finite([-1]), Finite([1])]
    promise = guarantees(Model.asymptotic(k.Linear(), laws, [0.7], 10), delta_n=0.25)
    opens = (n for n in range(2, 10**5) if 74 * (2 + math.log(n)) < (n - 7 * n // 10) * 4 / 12)
    assert promise.theorem_3_1_from_n == next(opens)
    assert "min_size=3:" in str(promise)


def test_one_true_segment():
    promise = guarantees(Model.of_means([3, 3]))
    low = 148 / 3 * (2 + math.log(2))
    assert (promise.c_min, promise.c_max, promise.theorem_3_1_from_n) == (
        pytest.approx(low),
        math.inf,
        2,
    )
    assert promise.penalties == (pytest.approx(9 * low), math.inf)
    assert str(promise) == (
        "Theorem 3.1 promises, with probability 0.632 or more, one segment for any penalty above "
        "1195.76.\nTheorem 3.2 promises nothing: there is no change to locate."
    )


def test_without_noise_theorem_3_2_holds_from_the_start():
    promise = guarantees(Model.of_means([0, 1]), delta_n=0.5)
    assert (promise.v2, promise.theorem_3_2_from_n) == (0, 2)


@pytest.mark.parametrize("bad", [{"y": 0}, {"y2": 1}, {"y2": -1}, {"delta_n": 0}])
def test_refusals(bad):
    with pytest.raises(ValueError, match=f"^{next(iter(bad))} must"):
        guarantees(Model.of_means([0, 1]), **bad)
