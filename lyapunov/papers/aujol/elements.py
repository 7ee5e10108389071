"""Section 4.2.2: the derivative of an energy whose minimiser moves, and Lemma 1."""

from collections.abc import Callable
from typing import Any

from lyapunov import (
    Convex,
    Disproof,
    Have,
    Obtain,
    Proof,
    Take,
    Term,
    all_of,
    claim,
    equal,
    exists,
    for_all,
    hypothesis,
    implies,
    norm2,
    variable,
)
from lyapunov.kernel.terms import Symbol
from lyapunov.papers.aujol import findings
from lyapunov.papers.aujol.flow_setting import Solution
from lyapunov.papers.aujol.setting import SOURCE
from lyapunov.setting.base import Line, Structure
from lyapunov.setting.timeline import Timeline
from lyapunov.witness.model import Model


@claim("moving-projection", "Section 4.2.2", SOURCE)
def moving_projection(proof: Proof) -> None:
    alpha, lam, xi = proof.parameters("α λ ξ")
    proof.assume(alpha > 0, lam > 0)
    F = proof.objective(Convex())
    path = Solution(proof, F, alpha)
    t, x, v, p, drift = path.t, path.x, path.velocity(path.t), path.nearest, path.drift(path.t)

    def energy(time: Term, first: Term, second: Term) -> Term:
        kinetic = norm2(lam * (x(time) - first) + path.velocity(time)) / 2
        return path.gap(time) + kinetic + xi / 2 * norm2(x(time) - second)

    def slope(minimiser: Term) -> Term:
        d = x(t) - minimiser
        return (
            F.gradient(x(t)) @ v + (lam * d + v) @ (lam * v + path.acceleration(t)) + xi * (d @ v)
        )

    star, D = F.minimiser, proof.define("D(t)", slope(p(t)))
    fixed = proof.define("E", lambda t: energy(t, star, star))
    proof.step(
        "(35), its derivative is D",
        equal(path.derivative(fixed(t)), slope(star)),
        note="With x* for x*(t), as for a unique minimiser.",
    )
    mixed = proof.define("Ẽ*", lambda t: energy(t, p(t), star))
    moving = proof.define("E*", lambda t: path.energy(t, lam, xi / 2))
    change = D - (lam**2 + xi) * (path.offset(t) @ drift) - lam * (v @ drift)
    proof.step(
        "(36)",
        equal(path.derivative(mixed(t)), change),
        repair=equal(path.derivative(moving(t)), change),
        example=path.at_start,
        finding=findings.FIXED_MINIMISER,
        note="The formula is (37), with the energy (36) as printed. From here on it has x*(t).",
    )
    s37 = proof.step("(37)", equal(path.derivative(moving(t)), change))

    u, z, h = variable("u", "vector"), variable("z", "vector"), variable("h")
    proof.step(
        "Section 4.2.2, the projection inequality",
        (u - F.projection(u)) @ (F.projection(z) - F.projection(u)) <= 0,
        by=F.obtuse(u, F.projection(z)),
    )
    moved, slid = x(t + h) - x(t), p(t + h) - p(t)
    parts = path.offset(t + h) @ slid + norm2(slid) + path.offset(t) @ (p(t) - p(t + h))
    proof.step(
        "Section 4.2.2, the difference quotient",
        equal(moved @ slid, parts) & (parts >= 0),
        by=[F.obtuse(x(t + h), p(t)), F.obtuse(x(t), p(t + h))],
    )
    signs = proof.step(
        "Section 4.2.2, the two terms in ẋ*",
        (v @ drift >= 0) & equal(path.offset(t) @ drift, 0),
        by=path.sliding(t),
        note="The limit h → 0 and the formula of Bonnans, Cominetti and Shapiro are trusted.",
    )
    proof.conclude(
        "Section 4.2.2, E*′ ≤ D",
        path.derivative(moving(t)) <= D,
        by=[s37, signs],
        reading="(36) has x*(t) in its last term",
    )


class _Functions(Timeline, Structure):
    """φ and Ψ, continuous on the whole line, with the right derivatives φ₊ and ψ."""

    def __init__(self, proof: Proof) -> None:
        super().__init__(proof)
        symbols = [Symbol(name, kind="path") for name in ("φ", "φ₊", "Ψ", "ψ")]
        self.phi, self.phi_plus, self.integral, self.psi = symbols
        self._slopes = {self.phi: self.phi_plus, self.integral: self.psi}
        self.hypotheses: list[Term] = []
        proof.setting.reserve(*(symbol.name for symbol in symbols))
        words = "φ and Ψ are continuous, with the right derivatives φ₊ and ψ."
        proof.setting.add(self, [Line(words)])

    def interpret(self, model: Model) -> dict[Symbol, Callable[..., Any]]:
        """|s| + s², for s >= 0. It has no derivative at 0, as the second case of A.2 asks."""
        meanings: dict[Symbol, Callable[..., Any]] = {}
        for function, slope in self._slopes.items():
            meanings |= {function: lambda s: s + s * s, slope: lambda s: 1 + 2 * s}
        return meanings

    def must_be_checked(self, model: Model) -> list[Term]:
        return [self.start >= 0]

    def describe(self, model: Model) -> list[str]:
        return ["φ(s) = Ψ(s) = |s| + s²", "φ₊(s) = ψ(s) = 1 + 2s for s ≥ 0"]

    def _derivative_of(self, atom: Term) -> Term:
        if atom.head in self._slopes and atom.args == (self.t,):
            return self._slopes[atom.head](self.t)
        return super()._derivative_of(atom)


@claim("lemma1", "Lemma 1", SOURCE)
def lemma1(proof: Proof) -> None:
    time = _Functions(proof)
    t, t0, phi, psi, Psi = time.t, time.start, time.phi, time.psi, time.integral
    s, h, H = variable("s"), variable("h"), variable("H")
    below = proof.assume(for_all(s, implies(s >= t0, time.phi_plus(s) <= psi(s))))
    s38 = proof.step("(38)", time.derivative(phi(t)) <= psi(t), by=below.of(t))
    s39 = proof.conclude(
        "(39)",
        phi(t) <= phi(t0) + (Psi(t) - Psi(t0)),
        by=time.nonincreasing(phi(t) - Psi(t), by=s38),
        added="ψ is the right derivative of a continuous function",
        note="The text asks nothing of ψ. Here its integral is Ψ(t) − Ψ(t_0), as for any "
        "continuous ψ. The case ψ = 0 is trusted. Appendix A.2 lists the points without a "
        "derivative in increasing order, which a countable set need not allow.",
    )

    def for_small_h(increment: Term) -> Term:
        bound = implies((h > 0) & (h <= H), phi(t0 + h) <= phi(t0) + increment)
        return exists(H, (H > 0) & for_all(h, bound))

    printed, later = for_small_h(h * psi(t0)), s39.at(t=t0 + h)
    body = printed.args[1].args[1]
    convex = for_all(s, implies(s > 0, phi(t0 + s) > phi(t0) + s * psi(t0)))
    absurd = Obtain(hypothesis(printed), [hypothesis(body).of(H), hypothesis(convex).of(H)])
    proof.step(
        "A.2, display 2",
        printed,
        repair=for_small_h(Psi(t0 + h) - Psi(t0)),
        repair_by=Take(1, Have(for_all(h, implies(h > 0, later.claim)), later)),
        disproof=Disproof([all_of(equal(t0, 0), convex)], absurd),
        finding=findings.LITTLE_O,
        note="(38) gives this only up to o(h), which is enough for the limit that follows.",
    )
