"""Theorem 4, and the rate 1 - αμ with which section 4 closes."""

from typing import Any

from lyapunov import (
    Disproof,
    Fact,
    Have,
    Induction,
    Obtain,
    Proof,
    SmoothStronglyConvex,
    Take,
    Term,
    all_of,
    claim,
    equal,
    exists,
    for_all,
    geometric,
    hypothesis,
    implies,
    minimum,
    norm2,
    number,
    power_sign,
    sqrt,
    variable,
)
from lyapunov.papers.ghadimi import bounds, findings
from lyapunov.papers.ghadimi.bounds import Coefficients
from lyapunov.papers.ghadimi.lemma1 import hypotheses_on_sequences, lemma1
from lyapunov.papers.ghadimi.setting import AT_REST, SOURCE
from lyapunov.setting.objective import Objective
from lyapunov.tactics.context import Context, pieces
from lyapunov.tactics.prover import prove
from solvers.methods import HeavyBall

_NAMES = ("a_1", "a_2", "b", "c")


def _growth(F: Objective, u: Term) -> list[Fact]:
    return [F.strong_convexity(u, F.minimiser), F.stationarity()]


@claim("ghadimi.theorem4", "Theorem 4", SOURCE)
def theorem4(proof: Proof) -> None:
    L, mu, alpha, beta, theta = proof.parameters("L μ α β θ")
    proof.assume(mu > 0, mu <= L, bounds.theorem4_conditions(alpha, beta, L, mu))
    F = proof.objective(SmoothStronglyConvex(L, mu))
    run = proof.run(HeavyBall(alpha, beta), F)
    x, k = run.x, proof.index("k")
    # These are the sequences of Lemma 1, under its names.
    A = proof.recursion("A", F.gap(x[-1]), lambda k, _: F.gap(x[k + 1]), first=-1)
    B = proof.recursion("B", norm2(x[0] - x[-1]), lambda k, _: norm2(x[k + 1] - x[k]))
    formulas = bounds.theorem4_coefficients(alpha, beta, L, mu, theta)
    constants = Coefficients(*map(proof.define, _NAMES, formulas))
    a1, a2, b, c = constants
    steps = all_of(theta > 0, theta < 1, (1 - theta) / L <= alpha, alpha < 2 * (1 - theta) / L)
    s30 = _recurrence(proof, run, constants, theta, steps, k)

    shift = alpha * L + theta - 1
    limit = (mu / L * shift + sqrt(mu**2 / L**2 * shift**2 + 4 * theta)) / 2
    with proof.assuming(steps):
        signs = proof.step("(30), b and a₁ + a₂", (b > 0) & (a1 + a2 < 1))
        proof.step("(30), c < b", implies(beta < limit, c < b))
    _elimination(proof, alpha, L, mu, theta, limit)

    ends = bounds.theorem4_theta_range(alpha, beta, L, mu)
    low, high = map(proof.define, ("θ_min", "θ_max"), ends)
    admissible, q = (low < theta) & (theta < high), proof.define("q_θ", constants.rate)
    values = dict(zip(map(variable, _NAMES), constants, strict=True))
    lemma = proof.use(lemma1, {**values, variable("t", "integer"): k})
    with proof.assuming(admissible):
        met = proof.step("(30), for θ_min < θ < θ_max", steps & (c < b))
        positive = proof.step(
            "(30), a₁ and a₂",
            (a1 >= 0) & (a2 >= 0),
            by=met,
            note="Lemma 1 asks for these signs, which the text does not check.",
        )
        form = proof.step(
            "(30), in the form (20)",
            hypotheses_on_sequences(A, B, constants),
            by=[met, _identified(run, A, B, constants, s30)],
            note=AT_REST,
        )
        known = [met, signs, positive, form]
        below_one = proof.step("(26), the range of q", (q >= 0) & (q < 1), by=[known, lemma[0]])
        decay = proof.step(
            "(26), from Lemma 1",
            F.gap(x[k]) <= bounds.theorem4_bound(a1, q, k) * F.gap(x[0]),
            by=[known, lemma[1], A.step(k - 1), A.step(-1), B.start, run.start],
        )
    midpoint = bounds.theorem4_theta(alpha, beta, L, mu)
    squared = Have(beta**2 < beta * mu * alpha / 2 + 1 - alpha * L / 2)
    room = proof.conclude("(25), some θ serves", low < high, by=squared)
    proof.conclude(
        "(26), with an explicit rate and constant",
        implies(admissible, below_one.claim & decay.claim),
        by=[below_one, decay],
        note="The text gives no formula. This is what its proof yields, with Lemma 1 repaired.",
    )
    some_theta = proof.step(
        "(25), the choice of θ", exists(theta, admissible), by=Take(midpoint, room)
    )
    doubled = _doubled(F.gap(x[k]), a1, q, k, F.gap(x[0]))
    known = [positive, below_one, decay, F.minimality(x[0]), doubled]
    _statement(proof, run, k, Obtain(some_theta, Take(q, known)))


def _statement(proof: Proof, run: Any, k: Term, by: Any) -> None:
    """The theorem as it is worded. `by` proves (26) with the constant 2."""
    F, x, (L, mu) = run.objective, run.x, (run.objective.f_class.L, run.objective.f_class.mu)
    q, u, gap = variable("q"), variable("u", "vector"), F.gap(x[0])

    def linearly(bound: Term) -> Term:
        return exists(q, all_of(q >= 0, q < 1, for_all(k, implies(k >= 0, bound))))

    def at(index: Any, statement: Term) -> Fact:
        return pieces(hypothesis(statement.args[1]))[-1].of(index)

    printed = linearly(F.gap(x[k]) <= q**k * gap)
    alpha, beta = run.method.step_size, run.method.momentum
    s26 = proof.conclude(
        "(26)",
        printed,
        repair=linearly(F.gap(x[k]) <= 2 * q**k * gap),
        repair_by=by,
        disproof=Disproof(
            [F(x[2]) > F(x[0])], Obtain(hypothesis(printed), [at(2, printed), F.minimality(x[0])])
        ),
        example={L: 1, mu: 1, alpha: number(3) / 2, beta: number(9) / 10, x[0]: 1},
        finding=findings.MISSING_CONSTANT,
        reading="x₋₁ = x₀",
        note="Lemma 1 gives the constant q − a₁ + 1, which (26) leaves out. It is at most 2.",
    )
    proof.conclude(
        "Theorem 4, linear convergence",
        linearly(norm2(x[k] - F.minimiser) <= 4 / mu * q**k * gap),
        by=Obtain(s26, Take(q, [at(k, s26.claim), _growth(F, x[k])])),
    )
    proof.conclude(
        "Theorem 4, the optimiser is unique",
        implies(F(u) <= F.minimum, norm2(u - F.minimiser) <= 0),
        by=_growth(F, u),
    )


def _identified(run: Any, A: Any, B: Any, constants: Coefficients, s30: Fact) -> list[Any]:
    """What shows that A and B meet the hypotheses of Lemma 1."""
    F, x, j = run.objective, run.x, variable("j", "integer")
    signs, recurrence, at_rest = hypotheses_on_sequences(A, B, constants).args
    move = Have(equal(B[j], norm2(x[j] - x[j - 1])), Induction(j, base=B.start, step=B.step(j)))
    earlier = Have(equal(A[j - 1], F.gap(x[j - 1])), Induction(j, base=A.start, step=A.step(j - 1)))
    return [
        Have(signs, [move, A.step(j - 1), F.minimality(x[j])]),
        Have(recurrence, [move, earlier, A.step(j - 1), A.step(j), B.step(j), s30.at(k=j)]),
        Have(at_rest, [A.start, A.step(-1), run.start]),
    ]


def _doubled(value: Term, a1: Term, q: Term, k: Term, gap: Term) -> Fact:
    """The constant q - a1 + 1 is at most 2. Plain numbers spare z3 the roots."""
    v, a, r, e = map(variable, ("value", "a_1", "q", "gap"))
    context = Context().assuming(
        v <= bounds.theorem4_bound(a, r, k) * e, a >= 0, r >= 0, r < 1, e >= 0, k >= 0
    )
    return prove(context, v <= 2 * r**k * e, power_sign(r, k)).at({v: value, a: a1, r: q, e: gap})


def _recurrence(
    proof: Proof, run: Any, constants: Coefficients, theta: Term, steps: Term, k: Term
) -> Fact:
    """(27) to (30)."""
    F, x, alpha, beta = run.objective, run.x, run.method.step_size, run.method.momentum
    L, mu, (a1, a2, b, c) = F.f_class.L, F.f_class.mu, constants
    g, gap = F.gradient(x[k]), F.gap(x[k])
    new, old, slope = norm2(x[k + 1] - x[k]), norm2(x[k] - x[k - 1]), g @ (x[k] - x[k - 1])
    s27 = proof.step(
        "(27)",
        equal(new, alpha**2 * norm2(g) + beta**2 * old - 2 * alpha * beta * slope),
        by=run.step(k),
    )
    right = gap - alpha * (1 - alpha * L / 2) * norm2(g) + L * beta**2 / 2 * old
    s28 = proof.step(
        "(28)",
        F.gap(x[k + 1]) <= right + beta * (1 - alpha * L) * slope,
        by=[run.step(k), F.smoothness(x[k + 1], x[k])],
    )
    left = F.gap(x[k + 1]) + L * theta / (2 * (1 - theta)) * new
    descent, lag = L / (2 * (1 - theta)) * alpha - 1, 1 - alpha * L / (1 - theta)
    inertia = L * beta**2 / (2 * (1 - theta)) * old
    with proof.assuming(theta > 0, theta < 1):
        s29 = proof.step(
            "(29)",
            left <= gap + alpha * descent * norm2(g) + inertia + beta * lag * slope,
            by=[s27, s28],
        )
    with proof.assuming(steps):
        right = gap + 2 * alpha * mu * descent * gap + inertia
        right += beta * lag * (F(x[k]) - F(x[k - 1])) + beta * mu / 2 * lag * old
        bounded = proof.step(
            "(29), with strong convexity",
            left <= right,
            by=[s29, _dominated(F, x[k]), F.strong_convexity(x[k - 1], x[k])],
        )
        return proof.step(
            "(30)",
            F.gap(x[k + 1]) + b * new <= a1 * gap + a2 * F.gap(x[k - 1]) + c * old,
            by=bounded,
        )


def _dominated(F: Objective, u: Term) -> Have:
    goal = 2 * F.f_class.mu * F.gap(u) <= norm2(F.gradient(u))
    return Have(goal, F.strong_convexity(F.minimiser, u))


def _elimination(proof: Proof, alpha: Term, L: Term, mu: Term, theta: Term, limit: Term) -> None:
    """From the conditions on θ to (25)."""
    lam = proof.define("λ", 1 - theta)

    def limit_at(lam: Term) -> Term:
        shift = alpha * L - lam
        return (mu / L * shift + sqrt(mu**2 / L**2 * shift**2 + 4 * (1 - lam))) / 2

    first_two = all_of(lam > 0, lam < 1, lam / L <= alpha, alpha < 2 * lam / L)
    proof.step("(30), the criteria in λ", implies(first_two, equal(limit, limit_at(lam))))
    above = all_of(alpha > 0, alpha < 2 / L, lam > alpha * L / 2)
    printed, closed = above & (lam < minimum(alpha * L, 1)), above & (lam <= alpha * L) & (lam < 1)
    proof.step(
        "(30), the first two conditions rewritten",
        implies(first_two, printed) & implies(printed, first_two),
        repair=implies(first_two, closed) & implies(closed, first_two),
        finding=findings.OPEN_INTERVAL,
        note="The open interval leaves out λ = αL, which the closing rate takes. This "
        "does no harm.",
    )
    proof.step(
        "(25), at λ = αL/2",
        equal(limit_at(alpha * L / 2), bounds.theorem4_momentum_limit(alpha, L, mu)),
        note="λ = αL/2 is itself excluded. That some λ above it serves is shown below.",
    )


@claim("ghadimi.closing-rate", "The rate 1 − αμ", SOURCE)
def closing_rate(proof: Proof) -> None:
    L, mu, alpha = proof.parameters("L μ α")
    proof.assume(mu > 0, mu <= L, bounds.short_step(alpha, L))
    F = proof.objective(SmoothStronglyConvex(L, mu))
    beta = proof.define("β", bounds.closing_momentum(alpha, L, mu))
    run = proof.run(HeavyBall(alpha, beta), F)
    x, k, q = run.x, proof.index("k"), proof.define("q", 1 - alpha * mu)
    constants = bounds.theorem4_coefficients(alpha, beta, L, mu, 1 - alpha * L)
    E = proof.define("E", lambda k: F.gap(x[k]) + constants.b * norm2(x[k] - x[k - 1]))

    proof.step(
        "Section 4, the closing β is in (25)", bounds.theorem4_conditions(alpha, beta, L, mu)
    )
    proof.step(
        "Section 4, Lemma 1 at θ = 1 − αL",
        implies(alpha < 1 / L, equal(constants.rate, q) & equal(constants.a1, q)),
        note="At α = 1/L, θ = 0 and b = 0 lie outside the lemma. The next step covers "
        "that case too.",
    )
    decrease = proof.step(
        "(30), at θ = 1 − αL",
        E[k + 1] <= q * E[k],
        by=[run.step(k), F.smoothness(x[k + 1], x[k]), _dominated(F, x[k])],
    )
    proof.conclude(
        "Section 4, the closing rate",
        F.gap(x[k]) <= bounds.closing_bound(alpha, mu, k) * F.gap(x[0]),
        by=[run.start, geometric(E, q, k, by=decrease)],
        reading="x₋₁ = x₀, and the factor is that of f − f*",
        note=f"The factor is read in the sense of (26), on f − f*. {AT_REST}",
    )
