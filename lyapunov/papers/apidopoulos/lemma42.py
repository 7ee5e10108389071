"""Lemma 4.2: the growth of the energy. Its proof is in `energy_growth`."""

from lyapunov import (
    Induction,
    Proof,
    Take,
    Term,
    claim,
    exists,
    for_all,
    implies,
    number,
    variable,
)
from lyapunov.lemmas.orders import Constant, shifted_power
from lyapunov.papers.apidopoulos import bounds, findings
from lyapunov.papers.apidopoulos.energy_growth import EnergyGrowth
from lyapunov.papers.apidopoulos.lemma41 import for_energy, lemma41
from lyapunov.papers.apidopoulos.locality import NEEDS_A_LEVEL, Reach
from lyapunov.papers.apidopoulos.products import Running
from lyapunov.papers.apidopoulos.setting import SOURCE, Iterates, subcritical_energy
from lyapunov.tactics.eventually import LargeEnough


class Regimes:
    """The setting of Lemma 4.2 and of Theorem 3.1."""

    def __init__(self, proof: Proof) -> None:
        self.it = it = Iterates(proof)
        self.K, self.level = proof.parameters("K_2 ρ")
        proof.assume(self.K > 0, self.level > 0)
        self.critical = bounds.critical_friction(it.beta)
        self.on_a_level, self.growth = it.flatness_below(self.level, it.beta), it.growth(self.K, 2)
        self.example = it.quadratic() | {it.beta: 2, self.K: number(1) / 2}


@claim("apidopoulos.lemma4.2", "Lemma 4.2", SOURCE)
def lemma42(proof: Proof) -> None:
    regimes = Regimes(proof)
    it, a = regimes.it, variable("a")
    n, b, t = it.n, it.b, it.t[it.n]
    (start,) = proof.parameters("n_0", "integer")
    E = subcritical_energy(proof, it)
    (s416,) = proof.use(lemma41)
    reach = Reach(proof, it, regimes.K, 2)
    known = EnergyGrowth(proof, it, E, for_energy(s416, E))
    first, second = known.first_case(), known.second_case(regimes.K)
    c = known.c

    def factor(k: Term) -> Term:
        return 1 + c / it.t[k] + 4 * known.A / it.t[k] ** 2

    product = Running(proof.product, factor, start)
    s30 = for_all(n, implies(n >= start, (factor(n) >= 0) & (E[n + 1] <= factor(n) * E[n])))
    with proof.assuming(start >= 1, s30, n >= start):
        proof.step(
            "(B.31)",
            E[n] <= E[start] * product[n - 1],
            by=Induction(n, start, base=product.start, step=[s30, product.step(n - 1)]),
            note="n_0 is taken so large that (B.30) holds and its factors are non-negative.",
        )

    one_step = E[n + 1] - E[n] <= (a / (n + b - 1) ** 2 + c / (n + b - 1)) * E[n]
    s17, s18 = exists(a, (a >= 0) & it.for_large_n(one_step)), it.order(E[n], n**c)
    below, above = b < regimes.critical, (b >= regimes.critical) & regimes.growth
    flat, reached = reach.from_sublevel_set(regimes.level), reach.from_growth()
    for case, condition, facts, control, repair in (
        ("i", below, flat, first, below & regimes.on_a_level),
        ("ii", above, reached, second, None),
    ):
        order = Constant(lambda K: 2 * K, [control.order], shifted_power(n, t, c))
        for label, formula, by in (
            ("(4.17)", s17, Take(4 * known.A, LargeEnough(1 * control.one_step))),
            ("(4.18)", s18, order),
        ):
            proof.conclude(
                f"{label}, case {case}",
                implies(condition, formula),
                by=[facts, by],
                repair=None if repair is None else implies(repair, formula),
                example=regimes.example,
                finding=findings.REACHING_THE_BALL,
                note="" if repair is None else NEEDS_A_LEVEL,
            )
