"""The checkable statements of the running text: formulas, worked examples and comparisons."""

from lyapunov import (
    Convex,
    Disproof,
    Have,
    Obtain,
    Proof,
    QuadraticGrowth,
    Take,
    Term,
    absolute,
    claim,
    equal,
    exists,
    exp,
    hypothesis,
    implies,
    log,
    norm2,
    number,
    sqrt,
    variable,
)
from lyapunov.lemmas.exponentials import exp_increases, exp_laws, power_below_exp
from lyapunov.lemmas.real_powers import exp_of_log
from lyapunov.papers.aujol import bounds, findings
from lyapunov.papers.aujol.flow_remarks import equivalent, polyak_quadratic, rates_of_section_4
from lyapunov.papers.aujol.setting import SOURCE

# The coefficient of √κ in the rate of Theorem 1, and in that of the method ADR with one minimiser.
_THEOREM_1, _ADR = 2 / (3 * sqrt(3)), 2 - sqrt(2)
_Q = variable("√κ")


@claim("remarks", "Remarks in the running text", SOURCE)
def remarks(proof: Proof) -> None:
    L, mu = proof.parameters("L μ")
    proof.assume(mu > 0, mu <= L)
    _restarts(proof)
    _rates_of_section_3(proof)
    _worked_examples(proof)
    polyak_quadratic(proof, mu)
    rates_of_section_4(proof, L, mu)
    proof.conclude(
        "Section 1, the formula for κ",
        implies(mu < L, L / mu < 1),
        repair=implies(mu < L, mu / L < 1),
        finding=findings.KAPPA_INVERTED,
    )
    # The objective comes last, so that the witnesses above need no function.
    _growth(proof, mu)


def _growth(proof: Proof, mu: Term) -> None:
    F = proof.objective(Convex(), None, QuadraticGrowth(mu))
    u, z = variable("u", "vector"), variable("z", "vector")
    p, gradient = F.projection(u), F.gradient(u)
    proof.conclude(
        "(3), which follows from (6)",
        implies(equal(F(z), F.minimum), F(u) - F(z) >= mu / 2 * norm2(u - p)),
        by=F.growth(u),
    )
    proof.conclude(
        "(7), growth gives the exponent 1/2",
        mu / 4 * F.gap(u) <= norm2(gradient) / 2,
        by=[mu / 2 * F.convexity(p, u), mu / 4 * F.growth(u), F.is_minimal(p)],
        note="The constant of Table 3, 1/(2c²), is then μ/4. The converse is not checked.",
    )
    proof.conclude("Section 4.2.1, the distance", norm2(u - p) <= 2 / mu * F.gap(u), by=F.growth(u))


def _restarts(proof: Proof) -> None:
    e, sixteenth = exp(1), number(1) / 16
    small = exp_laws(sixteenth, -sixteenth), exp_laws(-sixteenth)
    known = Have((exp(sixteenth) >= 1 + sixteenth) & (exp(sixteenth) <= number(16) / 15), small)
    low, high = 1 + sixteenth, number(16) / 15
    for half in (sixteenth * 2**k for k in range(4)):
        low, high = low**2, high**2
        known = Have(
            (exp(2 * half) >= low) & (exp(2 * half) <= high), [known, exp_laws(half, half)]
        )
    size = proof.step("(13), the size of e", (e > number("2.6")) & (e < number("2.81")), by=known)

    fifteen = log(15)
    above = Have(exp(4) > 15, [size, exp_laws(1, 1), exp_laws(2, 2)])
    below_four = Have(fifteen < 4, [above, exp_of_log(15), exp_increases(4, fifteen)])
    proof.conclude(
        "(13), faster than the adaptive restarts",
        (fifteen / (4 * e) < 1 / e) & (1 / (2 * sqrt(2)) < 1 / e),
        by=[size, below_four],
        note="These are the coefficients of √κ n. The rate (13) is the claim talk.fixed-restart.",
    )
    proof.conclude(
        "Section 3, (17) is faster than the best periodic restart",
        1 / e < _THEOREM_1,
        by=size,
        reading="1/ε is 1/e",
        note="The display has 1/ε in the text read. It is taken as the 1/e of (13).",
    )


def _rates_of_section_3(proof: Proof) -> None:
    q, n, omega, tau = _Q, variable("n", "integer"), variable("ω"), variable("τ")
    in_range = (q > 0) & bounds.theorem1_conditions(q)
    rate = bounds.theorem1_rate(q)
    proof.conclude(
        "Section 3, (17) as an exponential",
        implies(in_range & (n >= 0), rate**n <= exp(-(_THEOREM_1 * q) * n)),
        by=power_below_exp(rate, _THEOREM_1 * q, n),
    )
    proof.conclude(
        "Section 3, 2/(3√3) ≈ 0.38", absolute(_THEOREM_1 - number("0.38")) < number("0.005")
    )
    proof.conclude(
        "Section 3, faster than Forward-Backward for small κ",
        implies(q > 0, equivalent(q**2 < number(4) / 27, _THEOREM_1 * q > q**2)),
        reading="a small κ is below 4/27",
        note="The text compares the orders √κ and κ. The threshold is ours.",
    )
    admissible = bounds.theorem2_conditions(tau, omega, q) & bounds.theorem2_repair(tau, omega)
    sigma = tau - tau**2 * q
    proof.conclude(
        "Section 3, ADR is faster if the minimiser is unique",
        (_THEOREM_1 < _ADR) & implies((q > 0) & admissible, sigma < _ADR),
        reading="rates are compared to first order in √κ",
        note="Against Theorem 1 and Corollary 1, to first order in √κ.",
    )

    better = exists(omega, tau, admissible & (sigma > _THEOREM_1))
    printed = implies(in_range, better)
    absurd = Obtain(hypothesis(printed), Obtain(hypothesis(better.args[1])))
    proof.conclude(
        "Section 3, Corollary 1 is faster than Theorem 1",
        printed,
        repair=implies((q > 0) & (q**2 <= number(1) / 10), better),
        repair_by=Take(number("1.39"), Take(number("0.452"))),
        disproof=Disproof([equal(q, 1 / sqrt(3))], absurd),
        finding=findings.FASTER_FOR_SMALL_KAPPA,
        note="At κ = 1/3 no admissible pair reaches σ = 2/(3√3): Table 2 has 0.31 there. "
        "The pair ω = 1.39, τ = 0.452 does for every κ ≤ 1/10.",
    )


def _worked_examples(proof: Proof) -> None:
    q, C, estimate = _Q, variable("C"), variable("κ̃")
    kappa, least = q**2, number(3) / 2

    def exponent(theta: Term) -> Term:
        """The τ of (28)."""
        return bounds.corollary2_tau(theta, q)

    def coefficient(C: Term) -> Term:
        return 2 * (3 * C - 2) / (9 * C**2)

    proof.conclude(
        "Corollary 2, first example",
        implies(
            (q > 0) & (C >= least),
            (C * q >= least * q) & equal(exponent(C * q) * kappa, coefficient(C) * q),
        ),
        note="Corollary 2 also needs C √κ < 1 and κ ≤ 1/10.",
    )
    ratio = least * sqrt(estimate / kappa)
    proof.conclude(
        "Corollary 2, first example, an estimate of κ",
        implies(
            (q > 0) & (estimate >= kappa),
            equal(least * sqrt(estimate), ratio * q) & (ratio >= least),
        ),
    )
    proof.conclude(
        "Corollary 2, first example, τ ≈ 0.12",
        absolute(coefficient(least * sqrt(10)) - number("0.12")) < number("0.005"),
    )

    theta, edge = number(1) / 10, number(1) / 225
    applies, tau = theta >= least * q, number(20) / 3 * (1 - number(20) / 3 * q)
    proof.conclude(
        "Corollary 2, second example, the range of κ",
        implies((q > 0) & (kappa < edge), applies),
        derived=implies(q > 0, equivalent(applies, kappa <= edge)),
        finding=findings.END_POINT,
        note="Only the end point differs.",
    )
    proof.conclude("Corollary 2, second example, τ", equal(exponent(theta), tau))
    small, value = (q > 0) & (kappa < edge), number(100) / 27
    proof.conclude(
        "Corollary 2, second example, the bound 100/27",
        implies(small, tau <= value),
        repair=implies(small, tau >= value),
        finding=findings.LOWER_BOUND,
        note="A lower bound is what the comparison needs.",
    )
    proof.conclude(
        "Corollary 2, second example, faster than Forward-Backward",
        implies(small, tau * kappa > kappa) & (absolute(value - number("3.7")) < number("0.05")),
    )
