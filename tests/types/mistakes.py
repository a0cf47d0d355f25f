"""Each marked line is a mistake. Under --strict, a mark that mypy does not need is an error."""

import kcp_ref as kcp
from kcp_ref import kernels, oracle, theory


def mistakes(x: list[float], tau: kcp.Segmentation, model: theory.Model) -> None:
    found, linear = kcp.detect(x), kernels.Linear()
    kcp.detect(3.0)  # type: ignore[call-overload]
    kcp.detect(None)  # type: ignore[call-overload]
    kcp.detect("data.csv")  # type: ignore[arg-type]
    kcp.detect({"a": x})  # type: ignore[dict-item]
    kcp.detect(linear, x)  # type: ignore[call-overload]
    kcp.detect(x, "rbf")  # type: ignore[call-overload]
    kcp.detect(x, kernels.Linear)  # type: ignore[call-overload]
    kcp.detect(x, penalty="bic")  # type: ignore[call-overload]
    kcp.detect(x, n_segments=2.5)  # type: ignore[call-overload]
    kcp.detect(x, missing="ignore")  # type: ignore[call-overload]
    kcp.project(tau, x)  # type: ignore[arg-type]
    kcp.project(x, [0.5, 1.0])  # type: ignore[list-item]
    kcp.empirical_risk(tau, linear, tau)  # type: ignore[arg-type]
    kcp.losses.frobenius(tau, model)  # type: ignore[arg-type]
    kcp.risk_from_gram([x], tau).upper()  # type: ignore[union-attr]
    kcp.selection.dimension_jump(kcp.risk_path(x, linear, 3), "jump")  # type: ignore[arg-type]
    kernels.from_name("gaussian", bandwith=1.0)  # type: ignore[call-arg]
    kernels.Custom(len)  # type: ignore[arg-type]
    theory.bounds.c_min(n="1000", y=1, d_star=2)  # type: ignore[arg-type]
    theory.bounds.lemma_6_2(lambda_min=tau, delta_squared=1)  # type: ignore[arg-type]
    len(theory.bounds.lemma_6_4(m_n=1.0))  # type: ignore[arg-type]
    len(theory.decompose(model, x).terms(tau).psi)  # type: ignore[arg-type]
    theory.Normal("0", 1)  # type: ignore[arg-type]
    print(model.m_squared + "1")  # type: ignore[operator]
    print(theory.theorem_3_1(model).v1 * 2)  # type: ignore[operator]
    print(found.rule == "bic")  # type: ignore[comparison-overlap]
    oracle.verify(x, linear, 3, penalty=1)  # type: ignore[arg-type]
    oracle.check(lambda problem: problem.n)  # type: ignore[arg-type, return-value]
    print(kcp.detect(x, n_segments=2).penalty * 2)  # type: ignore[operator]
    print(kcp.detect(x, penalty="slope").penalty * 2)  # type: ignore[operator]
    print(kcp.detect(x, linear).kernel.bandwidth)  # type: ignore[attr-defined]
    print(found.kernel.bandwidth)  # type: ignore[attr-defined]
    print(oracle.Problem(["ab"], kernels.Spectrum(), 1).x.shape)  # type: ignore[union-attr]
    print(theory.Model(kernels.Delta(), model.laws, tau).sample(0).shape)  # type: ignore[union-attr]
