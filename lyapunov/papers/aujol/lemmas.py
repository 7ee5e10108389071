"""Lemmas 2 and 3, with their proofs in appendices A.3 and A.4."""

from lyapunov import Proof, Term, claim, equal, norm2, number, variable
from lyapunov.papers.aujol import findings
from lyapunov.papers.aujol.setting import SOURCE, Iterates

FROM_ZERO = "Printed for n ≥ 1. The theorems use n = 0 too, with x_{−1} = x_0, so that is included."


@claim("lemma2", "Lemma 2", SOURCE)
def lemma2(proof: Proof) -> None:
    it = Iterates(proof, momentum=None)
    x, n, h, delta, gamma = it.x, it.n, it.h, it.delta, it.gamma
    half, p = number(1) / 2, it.nearest
    now, before, move, drift = it.offset(n), it.offset(n - 1), it.move(n), it.drift(n)

    rest = before + (p(n - 1) - p(n)) + now
    proof.step("A.3, display 1", equal(now, half * (move + rest)))
    proof.step("A.3, display 2", equal(now @ move, half * delta[n] + half * (rest @ move)))
    proof.step("A.3, in the text", equal(move, now + drift + (p(n - 1) - x[n - 1])))

    def expanded(seventh: Term) -> Term:
        first = delta[n] + before @ now + before @ drift - h[n - 1] - drift @ now + before @ drift
        return first - gamma[n] + seventh - before @ now + h[n]

    collected = h[n] - h[n - 1] + delta[n] - gamma[n] + 2 * it.behind(n)
    proof.step(
        "A.3, display 3, first equality",
        equal(2 * (now @ move), expanded(before @ drift)),
        repair=equal(2 * (now @ move), expanded(now @ drift)),
        example={n: 1},
        finding=findings.INDEX_IN_A3,
    )
    proof.step("A.3, display 3, last equality", equal(2 * (now @ move), collected))

    backwards = p(n - 1) - x[n - 1]
    proof.step(
        "A.3, display 4",
        equal(before, half * ((x[n - 1] - x[n]) + now + drift + backwards)),
        repair=equal(before, half * ((x[n - 1] - x[n]) + now + drift + before)),
        example={n: 1},
        finding=findings.SIGN_IN_A3,
    )
    proof.step(
        "A.3, display 5",
        equal(2 * (before @ move), -delta[n] + (now + drift + backwards) @ move),
        repair=equal(2 * (before @ move), -delta[n] + (now + drift + before) @ move),
        example={n: 1},
        finding=findings.SIGN_IN_A3,
    )
    second = half * (h[n] - h[n - 1] - delta[n] + gamma[n]) + it.ahead(n)
    last = proof.step("A.3, display 6", equal(before @ move, second))

    first = half * (h[n] - h[n - 1] + delta[n] - gamma[n]) + it.behind(n)
    proof.conclude("Lemma 2, claim 1", equal(now @ move, first), note=FROM_ZERO)
    proof.conclude("Lemma 2, claim 2", equal(before @ move, second), by=last)


@claim("lemma3", "Lemma 3", SOURCE)
def lemma3(proof: Proof) -> None:
    (alpha,) = proof.parameters("α")
    proof.assume(alpha > 0)
    it = Iterates(proof, alpha)
    F, L, run, x, n = it.F, it.L, it.run, it.x, it.n
    w, h, delta, gamma, p = it.w, it.h, it.delta, it.gamma, it.nearest
    y, u = run.gradient_point(n), variable("u", "vector")
    identity, _ = proof.use(lemma2)

    descent = proof.step(
        "A.4, the descent lemma",
        F(x[n + 1]) - F(u) <= L / 2 * (norm2(y - u) - norm2(x[n + 1] - u)),
        by=[
            run.step(n),
            F.smoothness(x[n + 1], y),
            F.convexity(u, y),
            F.prox_optimality(y - 1 / L * F.gradient(y), 1 / L, u),
        ],
        note="The text cites this lemma. Here it is derived.",
    )
    at_iterate = proof.step(
        "A.4, display 1",
        F(x[n + 1]) - F(x[n]) <= L / 2 * (norm2(y - x[n]) - norm2(x[n + 1] - x[n])),
        by=descent.at(u=x[n]),
    )
    at_projection = proof.step(
        "A.4, display 2",
        F.gap(x[n + 1]) <= L / 2 * (norm2(y - p(n)) - norm2(x[n + 1] - p(n))),
        by=[descent.at(u=p(n)), F.is_minimal(p(n))],
    )
    squares = norm2(x[n] + alpha * it.move(n) - p(n)) - norm2(it.offset(n + 1) + it.drift(n + 1))
    crossed = 2 * alpha * (it.offset(n) @ it.move(n))
    developed = h[n] + alpha**2 * delta[n] - h[n + 1] - gamma[n + 1] + crossed - 2 * it.ahead(n + 1)
    third = proof.step(
        "A.4, display 3",
        (w[n + 1] <= squares) & (squares <= developed),
        by=at_projection,
        note="The appendix's α_n is read as the constant α.",
    )
    recalled = proof.step("A.4, display 4", identity.claim, by=identity)
    bound = (1 + alpha) * h[n] + (alpha**2 + alpha) * delta[n] - alpha * h[n - 1] - h[n + 1]
    bound = bound - gamma[n + 1] - alpha * gamma[n] + 2 * alpha * it.behind(n) - 2 * it.ahead(n + 1)
    last = proof.step("A.4, display 5", w[n + 1] <= bound, by=[third, recalled])

    proof.step(
        "Section 5, the projection inequalities",
        (it.ahead(n) >= 0) & (it.behind(n) <= 0),
        by=it.projections(n),
    )
    proof.step("(42), w_n is a gap", w[n] >= 0, by=it.above_minimum(n))
    decrease = w[n + 1] - w[n] <= alpha**2 * delta[n] - delta[n + 1]
    proof.conclude("Lemma 3, claim 1", decrease, by=at_iterate, note=FROM_ZERO)
    proof.conclude("Lemma 3, claim 2", w[n + 1] <= bound, by=last)
