"""The checkable statements of the running text of section 4."""

from lyapunov import (
    Disproof,
    Have,
    Obtain,
    Proof,
    Take,
    Term,
    all_of,
    equal,
    exp,
    hypothesis,
    implies,
    maximum,
    sqrt,
    variable,
)
from lyapunov.calculus import derivative
from lyapunov.lemmas.exponentials import big_o, exp_laws
from lyapunov.papers.aujol import findings
from lyapunov.papers.aujol.flow_bounds import proposition1_decay, theorem3_decay


def equivalent(first: Term, second: Term) -> Term:
    return implies(first, second) & implies(second, first)


def polyak_quadratic(proof: Proof, mu: Term) -> None:
    """Along an eigenvector of AᵀA, y″ + α y′ + 2μ y = 0, and F falls as exp(-K t)."""
    K = proof.define("K", lambda alpha: alpha - sqrt(maximum(alpha**2 - 8 * mu, 0)))
    alpha, real, imaginary = variable("α"), variable("a"), variable("b")
    solves = equal(real**2 - imaginary**2 + alpha * real + 2 * mu, 0)
    solves &= equal((2 * real + alpha) * imaginary, 0)
    slowest = -K(alpha) / 2
    proof.step(
        "Section 4.1, −K/2 is the largest real part of a root a + ib",
        implies(solves, real <= slowest)
        & implies(alpha**2 >= 8 * mu, equal(slowest**2 + alpha * slowest + 2 * mu, 0)),
    )
    proof.conclude(
        "Section 4.1, the best friction for ‖Ax‖²",
        implies(alpha > 0, K(alpha) <= K(sqrt(mu))),
        repair=implies(alpha > 0, K(alpha) <= K(2 * sqrt(2 * mu))),
        finding=findings.BEST_FRICTION,
        note="The best is critical damping: α = 2√(2μ), or 2√μ for ‖Ax‖²/2 as in (31). "
        "μ is read as the least positive eigenvalue.",
    )
    _critical_damping(proof, mu)


def _critical_damping(proof: Proof, mu: Term) -> None:
    t, K, margin = variable("t"), variable("K"), variable("ε")
    y = proof.define("y", lambda t: t * exp(-t))(t)
    velocity = proof.define("y′(t)", derivative(y, t))
    proof.step(
        "(31), a solution for F(u) = u²/2 and α = 2",
        equal(proof.define("y″(t)", derivative(velocity, t)) + 2 * velocity + y, 0),
    )
    printed, late = big_o(y**2 / 2, exp(-2 * t), t), 2 + 2 * maximum(K, 0)
    absurd = [hypothesis(printed.args[1]).of(late), exp_laws(-late, -late)]
    gain = margin / 2 * t
    linear = Have(margin / 2 * y <= exp(gain - t), exp_laws(gain, -t))
    squared = [linear, exp_laws(-t), exp_laws(gain - t, gain - t)]
    proof.step(
        "(31), for that solution",
        printed,
        repair=implies(margin > 0, big_o(y**2 / 2, exp(-(2 - margin) * t), t)),
        repair_by=Take(2 / margin**2, squared),
        disproof=Disproof([equal(mu, 1)], Obtain(hypothesis(printed), absurd)),
        finding=findings.CRITICAL_DAMPING,
        note="At the best friction a factor t² appears, so the rate 2√μ is approached and not "
        "reached. The repair is checked for this solution only.",
    )


def rates_of_section_4(proof: Proof, L: Term, mu: Term) -> None:
    root = sqrt(mu)
    ours, quasi = theorem3_decay(root).rate, proposition1_decay(root).rate
    proof.conclude(
        "Table 3, the order of the rates",
        all_of(ours < root, root < quasi, quasi < 2 * root),
        note="Theorem 3, Siegel, Proposition 1 and Polyak, from the slowest to the fastest.",
    )

    def apidopoulos(mu: Term) -> Term:
        return 2 * (sqrt(L / mu) - sqrt((L - mu) / mu)) * sqrt(mu)

    proof.conclude(
        "Section 4.2.1, against Apidopoulos et al. when L/μ > 3",
        implies(L / mu > 3, ours > apidopoulos(mu / 4)),
        reading="in Table 3 the Łojasiewicz constant is what growth gives, μ/4",
        note="Both results are then applied to the same functions, by (7) below.",
    )
    proof.step(
        "Section 4.2.1, the same with one μ in both rates",
        equivalent(L / mu > (19 + 6 * sqrt(2)) / 8, ours > apidopoulos(mu)),
        note="Read so, the rates cross at L/μ ≈ 3.44.",
    )
    proof.conclude(
        "Section 4.2.1, against Polyak and Shcherbakov",
        implies(L / mu > 3, ours > 2 * mu * root / ((sqrt(2) + 1) * mu + L)),
    )
    proof.conclude(
        "Section 4.2.1, against Bégout et al.",
        ours > mu,
        repair=equivalent(mu < 6 - 4 * sqrt(2), ours > mu),
        finding=findings.FASTER_FOR_SMALL_MU,
        note="The rate quoted, exp(−μt), is the faster one from μ ≈ 0.34 on. It does not scale as "
        "a time does, so the comparison is presumably meant for small μ.",
    )
