"""Theorem 3 (appendix A.1) with its constant, and Remark 3."""

from dataclasses import dataclass
from typing import Any

from lyapunov import (
    Convex,
    Fact,
    Have,
    Proof,
    QuadraticGrowth,
    Take,
    Term,
    claim,
    equal,
    exp,
    for_all,
    implies,
    maximum,
    norm,
    norm2,
    number,
    sqrt,
    variable,
)
from lyapunov.lemmas.exponentials import big_o, exp_laws
from lyapunov.papers.aujol import findings
from lyapunov.papers.aujol.elements import moving_projection
from lyapunov.papers.aujol.flow_bounds import theorem3_decay
from lyapunov.papers.aujol.flow_setting import Decaying, root_of_mu
from lyapunov.papers.aujol.setting import SOURCE
from lyapunov.papers.aujol.slow_velocity import cannot_decay_at
from lyapunov.tactics.context import Context
from lyapunov.tactics.prover import prove

_SPEED_WEIGHT = 4 * (1 + 1 / (sqrt(2) - 1))


@dataclass(frozen=True)
class Differentiable:
    """A class that grants no inequality."""


class _Solution(Decaying):
    """The setting of Theorem 3, with the energy (86) as repaired."""

    def __init__(self, proof: Proof, f_class: Any) -> None:
        root, self.mu = root_of_mu(proof)
        F = proof.objective(f_class, None, QuadraticGrowth(self.mu))
        super().__init__(proof, F, root, theorem3_decay(root), F.growth)
        self.lam = proof.define("λ", root)
        self.xi = proof.define("ξ", -(1 - sqrt(2) / 2) * self.mu)
        self.delta = proof.define("δ", self.decay.rate)
        self.E = proof.define("E", lambda t: self.energy(t, self.lam, self.xi / 2))

    def shrinking(self) -> Term:
        """(91)."""
        return self.E(self.t) <= self.E(self.start) * self.factor

    def speed_order(self, exponent: Term) -> Term:
        return big_o(norm(self.velocity(self.t)), exp(-exponent * self.t), self.t, self.start)

    def speed_decays(self, by: Any) -> Take:
        """Proves (33), where `by` gives (91) and (97)."""
        v, c, p, shift, e = map(variable, "vcpse")
        context = Context().assuming(v >= 0, v <= c * p, equal(p, shift * e * e), e > 0)
        root = prove(context, sqrt(v) <= maximum(c * shift, 1) * e)
        half, late = -self.decay.rate / 2 * self.t, self.decay.rate * self.start
        constant = _SPEED_WEIGHT * self.E(self.start)
        values = {v: norm2(self.velocity(self.t)), c: constant, p: self.factor}
        values |= {shift: exp(late), e: exp(half)}
        laws = [exp_laws(half, half), exp_laws(late, 2 * half)]
        return Take(maximum(constant * exp(late), 1), [by, laws, 1 * root.at(values)])


@claim("theorem3", "Theorem 3", SOURCE)
def theorem3(proof: Proof) -> None:
    from lyapunov.papers.aujol.derived import rate_from_energy

    it = _Solution(proof, Convex())
    F, t, E, root, mu = it.objective, it.t, it.E, it.root_mu, it.mu
    alpha, lam, xi, delta = it.alpha, it.lam, it.xi, it.delta
    x, d, v, gap = it.x(t), it.offset(t), it.velocity(t), it.gap(t)
    tangent = [F.convexity(it.nearest(t), x), F.is_minimal(it.nearest(t))]
    growth, r2 = F.growth(x), sqrt(2)
    values = {variable("α"): alpha, variable("λ"): lam, variable("ξ"): xi}
    (at_most_d,) = proof.use(moving_projection, values)

    printed = proof.define("Ẽ", lambda t: it.energy(t, lam, xi))
    proof.step(
        "(86), against (36)",
        equal(printed(t), E(t) + xi / 2 * norm2(d)),
        note="(86) is a definition, written Ẽ here. E is the energy (36), which its proof uses.",
    )
    right = -lam * (F.gradient(x) @ d) + (lam - alpha) * norm2(v)
    right = right + (xi + lam * (lam - alpha)) * (d @ v)
    s87 = proof.step(
        "(87)",
        it.derivative(printed(t)) <= right,
        by=[at_most_d, it.motion()],
        repair=it.derivative(E(t)) <= right,
        example=it.at_start,
        finding=findings.HALF_XI,
        note="The displays that follow are read with E.",
    )
    change = it.derivative(E(t))
    s88 = proof.step(
        "(88)",
        change <= -root * gap - (1 - r2 / 2) * root * norm2(v) - (2 - r2) * mu * (d @ v),
        by=[s87, tangent],
    )
    s89 = proof.step(
        "(89)",
        change + delta * E(t) <= (1 - r2) * root * gap + (r2 - 1) / 2 * root**3 * norm2(d),
        by=s88,
    )
    right = ((1 - r2) * root * mu / 2 + (r2 - 1) / 2 * root**3) * norm2(d)
    s90 = proof.step("(90)", (change + delta * E(t) <= right) & (right <= 0), by=[s89, growth])
    rate_from_energy(proof, it, [*tangent, growth])
    s91 = proof.step("(91)", it.shrinking(), by=it.gronwall(E(t), delta, by=s90))

    s92 = proof.step("(92)", gap + xi * norm2(d) >= (r2 - 1) * gap, by=growth)
    kinetic = norm2(lam * d + v)
    s93 = proof.step("(93)", E(t) >= (r2 - 1) * gap + kinetic / 2, by=s92)
    s94 = proof.step("(94)", gap <= 1 / (r2 - 1) * E(t), by=s93)
    s95 = proof.step("(95)", kinetic <= 2 * E(t), by=[s93, F.minimality(x)])
    first = _first_energy(proof, it)
    proof.step(
        "(32), what (91) and (94) give",
        it.below(gap, 3 + 2 * r2),
        by=[s91, s94, first, it.positive_factor()],
        note="This constant is about 5.83, and the printed one 2.67, for which the text refers to "
        "an earlier paper. The next steps, which are not in the text, prove it.",
    )
    sharper = _constant(proof, it, [s91, first], tangent)
    proof.conclude(
        "(32)",
        it.below(gap, it.decay.printed),
        by=[sharper, F.minimality(it.x(it.start)), it.positive_factor()],
    )

    a, b = variable("u", "vector"), variable("v", "vector")
    proof.step("(96), the inequality quoted", norm2(a) <= 2 * norm2(a + b) + 2 * norm2(b))
    middle = 2 * kinetic + 2 * mu * norm2(d)
    s96 = proof.step("(96)", (norm2(v) <= middle) & (middle <= 2 * kinetic + 4 * gap), by=growth)
    s97 = proof.step("(97)", norm2(v) <= _SPEED_WEIGHT * E(t), by=[s96, s94, s95])
    order, unscaled = it.speed_order((1 - r2 / 2) * root), it.speed_order(1 - r2 / 2)
    ceiling = 11 * E(it.start)
    mechanical = Have(it.U(t) <= ceiling * it.factor, [s91, s94, s97, F.minimality(x)])
    s98 = proof.step(
        "(98)",
        unscaled,
        repair=order,
        repair_by=it.speed_decays([s91, s97]),
        disproof=cannot_decay_at(it, unscaled, 1 - r2 / 2, ceiling, mechanical),
        example=it.at_start,
        finding=findings.EXPONENT_IN_98,
    )
    proof.conclude("(33)", order, by=s98)


def _first_energy(proof: Proof, it: _Solution) -> Fact:
    return proof.step(
        "(32), the first energy",
        it.E(it.start) <= (1 + sqrt(2)) * it.M0,
        by=it.growth(it.x(it.start)),
    )


def _constant(proof: Proof, it: _Solution, decay_of_energy: Any, tangent: Any) -> Fact:
    """E does not bound the gap closely enough, so its bound is handed on through two more energies.

    Their weights are a rounded solution of a small semidefinite program.
    """
    constant, speed = it.decay.proved, number(3) / 2 * it.root_mu
    bound = proof.step(
        "(32), the decay of E",
        it.below(number("1.075") * it.E(it.t), constant),
        by=[decay_of_energy, it.objective.minimality(it.x(it.start)), it.positive_factor()],
    )
    for name, *weights in (("G", "0.88", "0.4", "0.92"), ("H", "0.72", "0.26")):
        energy = it.follower(name, *map(number, weights))
        bound = it.follows("(32)", energy, bound, speed, tangent)
    return proof.step("(32), with the constant 13/5", it.below(it.gap(it.t), constant), by=bound)


@claim("remark3", "Remark 3", SOURCE)
def remark3(proof: Proof) -> None:
    it = _Solution(proof, Differentiable())
    F, t, E = it.objective, it.t, it.E
    u, z, x, nearest = variable("u", "vector"), variable("z", "vector"), it.x(t), it.nearest(t)
    below_tangent = implies(equal(F(z), F.minimum), F(u) - F(z) <= (u - z) @ F.gradient(u))
    star_convex = proof.assume(for_all(u, z, below_tangent))
    tangent = proof.step(
        "Remark 3, the one use of convexity",
        it.gap(t) <= F.gradient(x) @ it.offset(t),
        by=[star_convex.of(x, nearest), F.is_minimal(nearest)],
        note="The text's regular sets are closed and convex, so that stays among the hypotheses.",
    )
    s90 = proof.step(
        "(90), for a star-convex F",
        it.derivative(E(t)) + it.delta * E(t) <= 0,
        by=[it.motion(), tangent, F.growth(x)],
    )
    s91 = proof.step("(91), for a star-convex F", it.shrinking(), it.gronwall(E(t), it.delta, s90))
    sharper = _constant(proof, it, [s91, _first_energy(proof, it)], tangent)
    proof.conclude(
        "Remark 3, (32)",
        it.below(it.gap(t), it.decay.printed),
        by=[sharper, F.minimality(it.x(it.start)), it.positive_factor()],
        reading="the set of minimisers is closed and convex",
    )
    s97 = proof.step(
        "(97), for a star-convex F", norm2(it.velocity(t)) <= _SPEED_WEIGHT * E(t), by=F.growth(x)
    )
    order = it.speed_order((1 - sqrt(2) / 2) * it.root_mu)
    proof.conclude("Remark 3, (33)", order, by=it.speed_decays([s91, s97]))
