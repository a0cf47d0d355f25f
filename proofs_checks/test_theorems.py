"""Both theorems end to end, with `detect` on samples large enough for them to promise something."""

import math
from fractions import Fraction as F

import kcp_ref as kcp
from kcp_ref import kernels
from kcp_ref.losses import d_inf_1, frobenius
from kcp_ref.theory import Finite, Model, Normal, bounds, guarantees
from proofs_checks.evidence import MONTE_CARLO, evidence
from proofs_checks.instances import coins

# With y = 1, a run of 16 successes puts the chance of failure under 1/e with 99.9% confidence.
ALLOWED, TRIALS = math.exp(-1), 16


def samples(audit, model, trials=TRIALS):
    rng = audit.rng()
    return (model.sample(rng) for _ in range(trials * audit.scale))


def audit_window(audit, model, *, min_size=1, loss=None, shrink=2000):
    """D̂ falls as the penalty grows, so success at both ends of the window is success throughout."""
    truth, promise = model.tau_star, guarantees(model)
    low, high = promise.penalties
    loss = loss or (lambda tau: d_inf_1(truth, tau) / model.n / promise.v1)

    def fails(x, penalty):
        tau = kcp.detect(x, model.kernel, penalty=penalty, min_size=min_size).segmentation
        return tau.n_segments != truth.n_segments or loss(tau) > 1

    ends = [p for p in (math.nextafter(low, high), math.nextafter(high, low)) if p < 1e300]
    failures, too_low = [], []
    for x in samples(audit, model):
        failures.append(any(fails(x, penalty) for penalty in ends))
        too_low.append(fails(x, low / shrink))
    audit.rarely(failures, ALLOWED, false={f"Cmin / {shrink}": too_low})


@evidence(MONTE_CARLO)
def test_theorem_3_1__gaussian_kernel(audit):
    model = Model.asymptotic(kernels.Gaussian(1.0), [Normal(0, 1), Normal(3, 1)], [0.5], 24_000)
    assert guarantees(model).v1 < model.tau_star.lambda_min / 3
    audit_window(audit, model)


@evidence(MONTE_CARLO)
def test_theorem_3_1__linear_kernel(audit):
    audit_window(audit, coins(F(4, 5), 4000))


@evidence(MONTE_CARLO)
def test_theorem_3_1__one_true_segment(audit):
    audit_window(
        audit,
        Model(kernels.Delta(), [Finite(["a", "b"])], kcp.Segmentation([0, 500])),
        loss=lambda tau: 0,
    )


@evidence(MONTE_CARLO)
def test_remark_6_4(audit):
    audit_window(audit, coins(F(4, 5), 4000), min_size=1000, shrink=10**6)


@evidence(MONTE_CARLO)
def test_corollary_3_1(audit):
    model = coins(F(9, 10), 15_000)
    bound = guarantees(model).frobenius
    # No two segmentations with two segments each are farther apart than √2.
    assert bound < math.sqrt(2)
    audit_window(audit, model, loss=lambda tau: frobenius(model.tau_star, tau) / bound)


def audit_fixed_count(audit, model, blind, bound, allowed, trials, min_size=1):
    """The false variant claims the same bound for ``blind``, a model with almost no jump."""

    def failures(source):
        found = (
            kcp.detect(x, model.kernel, n_segments=2, min_size=min_size)
            for x in samples(audit, source, trials)
        )
        return [d_inf_1(model.tau_star, each.segmentation) / model.n > bound for each in found]

    audit.rarely(failures(model), allowed, false={"a bound free of Δ": failures(blind)})


@evidence(MONTE_CARLO)
def test_known_count(audit):
    """At this n, Theorem 3.1's window is closed, but Λ > v1."""
    model = coins(F(4, 5), 3000)
    v1 = bounds.v1(n=6000, y=1, d_star=2, delta_squared=model.delta_min_squared, m_squared=1)
    assert guarantees(model).penalties is None and v1 < 0.25
    audit_fixed_count(audit, model, coins(F(1, 1000), 3000), v1, ALLOWED, TRIALS)


@evidence(MONTE_CARLO)
def test_theorem_3_2(audit):
    """The kernel is unbounded on these laws, so Theorem 3.1 says nothing."""
    model, blind = (
        Model.asymptotic(kernels.Linear(), [Normal(0, 1), Normal(jump, 1)], [0.5], 10_000)
        for jump in (10, F(1, 1000))
    )
    v2 = guarantees(model, y2=2, delta_n=0.25).v2
    # min_size alone keeps the loss within 1/4.
    assert v2 < 0.25
    audit_fixed_count(audit, model, blind, v2, 1 / 4, trials=25, min_size=2500)
