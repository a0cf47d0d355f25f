"""The theorems and the corollary with our constants, by the checks of the printed ones."""

from fractions import Fraction as F

from kcp_ref.theory import sharp, theorem_3_1
from proofs_checks import test_bounded_kernel as bounded
from proofs_checks import test_end_to_end as end_to_end
from proofs_checks import test_finite_variance as finite_variance
from proofs_checks.kit.instances import capped_loss, coins
from proofs_checks.kit.sources import MONTE_CARLO, PROVED, WHOLE, evidence
from proofs_checks.kit.symbols import LESS, d_star, delta_max, m_n
from proofs_checks.test_end_to_end import Y


@evidence(WHOLE)
def test_sharp_theorem_3_1__proved_whole(audit):
    """Where our bound on ψ holds for all τ, so does the theorem, for every n, D* and C."""
    bounded.prove_theorem_3_1(audit, sharp)
    bounded.prove_one_true_segment(audit, sharp)


@evidence(MONTE_CARLO)
def test_sharp_theorem_3_1(audit):
    model = coins(F(3, 5), 1_700, d_star=3, size=3)
    assert theorem_3_1(model, y=Y).penalties is None
    end_to_end.audit_window(audit, model, theorem_3_1(model, y=Y, sharp=True), beyond=True)


@evidence(MONTE_CARLO)
def test_sharp_theorem_3_1__step_with_one_true_segment(audit):
    end_to_end.audit_one_true_segment(audit, sharp=True)


@evidence(PROVED)
def test_sharp_corollary_3_1__proved(audit):
    """Our Theorem 3.1 meets the hypothesis of our Proposition 3.1, which gives the bound."""
    bounded.prove_corollary_3_1(audit, sharp, "1% less", LESS)


@evidence(MONTE_CARLO)
def test_sharp_corollary_3_1(audit):
    model = coins(F(7, 10), 1_500, d_star=3, size=2)
    end_to_end.audit_corollary(audit, model, theorem_3_1(model, y=Y, sharp=True))


@evidence(WHOLE)
def test_sharp_theorem_3_2__proved_whole(audit):
    """Where M_n < y·√(nV), Lemma 6.3 and our Lemmas 6.5 and 6.6 give the bound."""
    linear_bound = sharp.lemma_6_6(d_star=d_star, delta_max=delta_max, m_n=m_n)
    finite_variance.prove_theorem_3_2(audit, sharp, linear_bound)


@evidence(*finite_variance.RIGHT_COUNT)
def test_sharp_theorem_3_2__step_with_the_samples_own_m_n(audit, case):
    bound = finite_variance.v2_of_the_sample(sharp, case)
    audit.at_most(capped_loss(case), bound, false={"0.4 of v2, at the sample's M_n": 0.4 * bound})


@evidence(MONTE_CARLO)
def test_sharp_theorem_3_2(audit):
    model = end_to_end.unbounded([0, 8, 0.5, 8, 16, 8], 3_000)
    end_to_end.audit_theorem_3_2(audit, model, sharp=True)
