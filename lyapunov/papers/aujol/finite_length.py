"""The remark after Theorem 1: the path of the iterates has finite length, and they settle."""

from typing import Any

from lyapunov import (
    Have,
    Induction,
    Obtain,
    Proof,
    Take,
    Term,
    claim,
    exists,
    exp,
    for_all,
    hypothesis,
    implies,
    maximum,
    norm,
    sqrt,
    variable,
)
from lyapunov.lemmas.exponentials import big_o, exp_laws, exponential_order
from lyapunov.lemmas.norms import triangle
from lyapunov.lemmas.scalars import instance
from lyapunov.papers.aujol import bounds
from lyapunov.papers.aujol.setting import SOURCE, Iterates, root_of_kappa
from lyapunov.papers.aujol.theorem1 import theorem1


@claim("finite-length", "The trajectory has finite length", SOURCE)
def finite_length(proof: Proof) -> None:
    q, kappa = root_of_kappa(proof)
    proof.assume(bounds.theorem1_conditions(q))
    alpha = proof.define("α", bounds.theorem1_momentum(q))
    it = Iterates(proof, alpha, kappa)
    x, n, m, K = it.x, it.n, proof.index("m"), variable("K")
    length = proof.total(lambda k: norm(it.move(k + 1)))
    s17, s18 = proof.use(theorem1, {variable("α"): alpha})
    decay = q / (3 * sqrt(3))
    constant = maximum(K, 0) * (1 + 1 / decay)
    steps = hypothesis(s18.claim.args[1].args[1])

    def left(index: Any) -> Term:
        """What the steps from this index on can add up to."""
        return constant * exp(-decay * index)

    def spends(index: Any) -> Have:
        a, b, c, d = map(variable, "abcd")
        share = maximum(K, 0) * (1 + 1 / d)
        premises = [a <= K * b, c > 0, (1 + d) * c <= b, d > 0]
        now, then = exp(-decay * index), exp(-decay * (index + 1))
        step = norm(it.move(index + 1))
        fact = instance(a + share * c <= share * b, premises, step, now, then, decay)
        by = [1 * fact, steps.of(index), exp_laws(decay, -decay * (index + 1))]
        return Have(step + left(index + 1) <= left(index), by)

    summed = Induction(n, base=[length.start, exp_laws(0)], step=[length.step(n - 1), spends(n)])
    so_far = Have(length[n - 1] + left(n) <= constant, summed)
    proof.conclude(
        "Section 3, the length is finite",
        exists(K, for_all(n, implies(n >= 0, length[n - 1] <= K))),
        by=Obtain(s18, Take(constant, [so_far, exp_laws(-decay * n)])),
        note="The series is read through its partial sums, which have a common bound.",
    )

    apart = norm(x[n + m] - x[n])
    further = [triangle(1, x[n + m] - x[n], 1, it.move(n + m + 1)), spends(n + m)]
    within = Have(apart + left(n + m) <= left(n), Induction(m, step=further))
    order = big_o(apart, exp(-decay * n), n)
    proof.conclude(
        "Section 3, the iterates are a Cauchy sequence",
        exists(K, for_all(m, implies(m >= 0, order.args[1]))),
        by=Obtain(s18, Take(constant, [within, exp_laws(-decay * (n + m))])),
    )
    first = 8 / (3 * kappa * it.L) * it.F.gap(x[0])
    proof.conclude(
        "Section 3, they approach the minimisers",
        big_o(it.h[n], exp(-2 * decay * n), n),
        by=exponential_order(
            it.h[n], first, bounds.theorem1_rate(q), 2 * decay, n, [s17, it.growth(n)]
        ),
        reading="to converge is to be a Cauchy sequence that nears the minimisers",
        note="So they converge to a minimiser, as the space is complete and the minimisers form a "
        "closed set. That last inference is not checked.",
    )
