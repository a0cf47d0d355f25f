"""Both theorems, with `detect` on samples large enough for them to promise something.

The signals are as weak as the hypotheses allow, so that the loss is often not 0. The bounds are
still hundreds of times the loss: it is the proofs of the steps that hold their constants.
"""

import math
from fractions import Fraction as F

import kcp_ref as kcp
from kcp_ref import kernels, losses
from kcp_ref.theory import Finite, Mixture, Model, Normal, bounds, theorem_3_1, theorem_3_2
from proofs_checks.kit.instances import coins, from_lengths
from proofs_checks.kit.sources import MONTE_CARLO, evidence

# A run of 12 successes puts the chance of failure under 0.44, with 99.9% confidence.
Y, TRIALS = 0.8, 12
ALLOWED = math.exp(-Y)


def samples(audit, model, y=Y, **symbols):
    audit.on(model, y=y, **symbols)
    rng = audit.rng()
    return (model.sample(rng) for _ in range(TRIALS * audit.scale))


def over_bound(model, x, bound, loss=losses.d_inf_1, **request):
    """The loss of `detect` over its bound, or infinity for the wrong number of segments."""
    found = kcp.detect(x, model.kernel, **request).segmentation
    if found.n_segments != model.tau_star.n_segments:
        return math.inf
    return loss(model.tau_star, found) / bound


def audit_window(audit, model, promise, beyond=False):
    """D̂ falls as the penalty grows, so success at both ends of the window is success throughout."""
    (low, high), bound = promise.penalties, model.n * promise.v1
    ends = [math.nextafter(low, high), math.nextafter(high, low)]
    ratios, too_high = [], []
    for x in samples(audit, model):
        ratios.append(max(over_bound(model, x, bound, penalty=penalty) for penalty in ends))
        if beyond:
            too_high.append(over_bound(model, x, bound, penalty=8 * high) > 1)
    false = {"8·Cmax for Cmax": too_high} if beyond else {}
    audit.rarely(ratios, 1 - promise.probability, false=false)


@evidence(MONTE_CARLO)
def test_theorem_3_1__linear_kernel(audit):
    model = coins(F(9, 20), 33_334, d_star=3, size=3)
    audit_window(audit, model, theorem_3_1(model, y=Y))


@evidence(MONTE_CARLO)
def test_theorem_3_1__gaussian_kernel(audit):
    model = Model.asymptotic(kernels.Gaussian(1.0), [Normal(0, 1), Normal(3, 1)], [0.5], 24_000)
    audit_window(audit, model, theorem_3_1(model, y=Y), beyond=True)


def audit_one_true_segment(audit, sharp):
    """What is observed is the least penalty that gives one segment."""
    model = Model(kernels.Linear(), [Finite([-2, 2])], kcp.Segmentation([0, 150]))
    promise, ratios = theorem_3_1(model, y=Y, sharp=sharp), []
    for x in samples(audit, model):
        path = kcp.risk_path(x, model.kernel, model.n)
        gains = [(path.risk(1) - path.risk(d)) / (d - 1) for d in range(2, model.n + 1)]
        ratios.append(model.n * max(gains) / promise.penalties[0])
    audit.rarely(ratios, 1 - promise.probability, false={})


@evidence(MONTE_CARLO)
def test_theorem_3_1__step_with_one_true_segment(audit):
    audit_one_true_segment(audit, sharp=False)


def three_segments():
    """The window of Theorem 3.1 is just open."""
    return coins(F(7, 10), 12_000, d_star=3, size=2)


@evidence(MONTE_CARLO)
def test_other_losses(audit):
    def largest(a, b):
        five = (
            losses.d_inf_1,
            losses.d_inf_2,
            losses.d_inf_3,
            losses.hausdorff_1,
            losses.hausdorff_2,
        )
        return max(each(a, b) for each in five)

    model = three_segments()
    promise = theorem_3_1(model, y=Y)
    bound, penalty = model.n * promise.v1, sum(promise.penalties) / 2
    ratios = [over_bound(model, x, bound, largest, penalty=penalty) for x in samples(audit, model)]
    audit.rarely(ratios, ALLOWED, false={})


@evidence(MONTE_CARLO)
def test_remark_6_4(audit):
    model = three_segments()
    promise, shortest = theorem_3_1(model, y=Y), min(model.tau_star.lengths)
    bound, penalty = model.n * promise.v1, sum(promise.penalties) / 2
    ratios, too_long = [], []
    for x in samples(audit, model):
        ratios.append(over_bound(model, x, bound, penalty=penalty, min_size=shortest - 100))
        too_long.append(over_bound(model, x, bound, penalty=penalty, min_size=shortest + 1) > 1)
    audit.rarely(ratios, ALLOWED, false={"a least length that τ* misses by one": too_long})


def audit_corollary(audit, model, promise):
    # No two segmentations with D* segments each are farther apart than this.
    assert promise.frobenius < math.sqrt(2 * model.tau_star.n_segments - 2)
    request = {"loss": losses.frobenius, "penalty": sum(promise.penalties) / 2}
    ratios = [over_bound(model, x, promise.frobenius, **request) for x in samples(audit, model)]
    audit.rarely(ratios, 1 - promise.probability, false={})


@evidence(MONTE_CARLO)
def test_corollary_3_1(audit):
    model = coins(F(7, 10), 30_000, d_star=3, size=2)
    audit_corollary(audit, model, theorem_3_1(model, y=Y))


def audit_known_count(audit, model, min_size):
    """Theorem 3.1's window is closed, but Λ > v1."""
    truth = model.tau_star
    signal = {"delta_squared": model.delta_min_squared, "m_squared": model.m_squared}
    v1 = bounds.v1(n=model.n, y=Y, d_star=truth.n_segments, **signal)
    assert theorem_3_1(model, y=Y).penalties is None and v1 < truth.lambda_min
    request = {"n_segments": truth.n_segments, "min_size": min_size}
    ratios = [over_bound(model, x, model.n * v1, **request) for x in samples(audit, model)]
    audit.rarely(ratios, ALLOWED, false={})


@evidence(MONTE_CARLO)
def test_known_count(audit):
    audit_known_count(audit, coins(F(9, 10), 6_000, d_star=10, size=2), min_size=1)


@evidence(MONTE_CARLO)
def test_known_count_and_length(audit):
    audit_known_count(audit, coins(F(3, 5), 5_000, d_star=4, size=3), min_size=1000)


def unbounded(levels, length, far=0.1):
    """Noise with no bound, which is about 4.5 with the chance ``far``, and as often about −4.5."""
    laws = [
        Mixture([Normal(level + shift, 0.15) for shift in (-4.5, 0, 4.5)], [far, 1 - 2 * far, far])
        for level in levels
    ]
    return Model(kernels.Linear(), laws, from_lengths([length] * len(levels)))


def audit_theorem_3_2(audit, model, sharp):
    """At y = 3/2, the chance of failure is 4/9. Theorem 3.1 says nothing of this model."""
    promise = theorem_3_2(model, y=1.5, delta_n=0.02, sharp=sharp)
    assert model.m_squared == math.inf
    request = {"n_segments": model.tau_star.n_segments, "min_size": math.ceil(model.n * 0.02)}
    bound = model.n * promise.v2
    drawn = samples(audit, model, y=1.5, δ_n=0.02)
    ratios = [over_bound(model, x, bound, **request) for x in drawn]
    audit.rarely(ratios, 1 - promise.probability, false={})


@evidence(MONTE_CARLO)
def test_theorem_3_2(audit):
    audit_theorem_3_2(audit, unbounded([0, 8, 0.5], 12_000, far=0.04), sharp=False)
