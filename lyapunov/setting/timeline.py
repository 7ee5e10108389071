"""Continuous time: derivatives of terms, and the step from a derivative to a bound."""

from dataclasses import dataclass
from typing import Any

from lyapunov.calculus import derivative, differentiable_where
from lyapunov.errors import InputError
from lyapunov.kernel import rules
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.terms import Symbol, Term, bare, substitute, term, variable
from lyapunov.language import equal, exp, named
from lyapunov.lemmas.exponentials import exp_laws
from lyapunov.lemmas.monotone import does_not_increase
from lyapunov.printing import HIDDEN
from lyapunov.setting.declarations import Declarations
from lyapunov.setting.objective import Objective
from lyapunov.tactics.context import Context
from lyapunov.tactics.prover import Have, Tactic, prove

_SLOPE = Symbol("d/dt", notation=("d⁺/dt (#0)", r"\frac{d^+}{dt}\left(#0\right)"))


@dataclass(frozen=True)
class _ForAllTimes(Tactic):
    """Prove the premise of the lemma, which speaks of all times, and use its consequence at t."""

    lemma: Fact
    t: Term
    by: Any

    def apply(self, context: Context, goal: Term, shared: list[Any]) -> Fact:
        premise = prove(context, bare(self.lemma.claim).args[0], [self.by, shared])
        return prove(context, goal, rules.detach(self.lemma, premise).of(self.t))


class Timeline:
    """An arbitrary time `t` from `start` on. A subclass says how its own symbols vary with it."""

    def __init__(
        self, proof: Declarations, objective: Objective | None = None, start: Any = None
    ) -> None:
        self._differentiable = objective if objective and objective.f_class else None
        self.start = proof.parameters("t_0")[0] if start is None else term(start)
        (self.t,) = proof.parameters("t")
        self._require_constant(self.start, "the start")
        proof.assume(self.t >= self.start)

    def derivative(self, value: Term) -> Term:
        """The right derivative in t. That of an abbreviation E(t) is printed E′(t)."""
        value = term(value)
        if any(HIDDEN in each.name and each.sort != "integer" for each in value.free):
            raise InputError(
                f"{value} depends on the argument of a definition, which may stand for t: "
                "take the derivative outside `define`"
            )
        slope = derivative(value, self.t, self._derivative_of)
        if value.op == "named" and value.args[1:] == (self.t,) and not value.head.notation:
            # The value stays in the term, so that it has to be defined.
            primed = Symbol(value.head.name + "′", display=lambda t, _: (t,))
            return named(primed, slope, self.t, value)
        return named(_SLOPE, slope, value)

    def nonincreasing(self, value: Term, by: Any = (), since: Any = None) -> Have:
        """The value at t is at most that at `since`, where `by` gives derivative(value) <= 0."""
        value, since = term(value), self._since(since)
        if value.sort in ("vector", "formula"):
            raise InputError(f"{value} is not a number")
        slope, smooth = self.derivative(value), differentiable_where(value, self.t)
        lemma = does_not_increase(value, slope, smooth, self.t, since)
        # The lemma is about these very functions, so it keeps the hypotheses that define them.
        reasons = map(rules.assume, [since >= self.start, *self._meaning_of(slope)])
        lemma = rules.conjuncts(rules.conjoin(lemma, *reasons))[0]
        return Have(value <= substitute(value, {self.t: since}), _ForAllTimes(lemma, self.t, by))

    def gronwall(self, energy: Term, rate: Any, by: Any = (), since: Any = None) -> Have:
        """E(t) <= E(since) exp(-rate (t - since)), where `by` gives E′(t) <= -rate E(t)."""
        energy, rate, since = term(energy), term(rate), self._since(since)
        self._require_constant(rate, "the rate")
        growth, first = rate * (self.t - since), substitute(energy, {self.t: since})
        decay = -rate * (self.t - since)
        falls = Have(self.derivative(energy) <= -rate * energy, by)
        scaled = self.nonincreasing(exp(growth) * energy, [falls, exp_laws(growth)], since)
        now, then, up, down = map(variable, ("now", "then", "up", "down"))
        context = Context().assuming(up * now <= then, equal(up * down, 1), down > 0)
        divided = prove(context, now <= then * down)
        values = {now: energy, then: first, up: exp(growth), down: exp(decay)}
        known = [scaled, exp_laws(growth, decay), 1 * divided.at(values)]
        return Have(energy <= first * exp(decay), known)

    def _since(self, since: Any) -> Term:
        since = self.start if since is None else term(since)
        self._require_constant(since, "the first time")
        return since

    def _require_constant(self, value: Term, role: str) -> None:
        if value.sort in ("vector", "formula") or self.t.head in value.free:
            raise InputError(f"{role} must be a number that does not depend on t, not {value}")

    def _derivative_of(self, atom: Term) -> Term:
        """The right derivative of an application that is continuous in t. Others are refused."""
        if self._differentiable is None or atom.head != self._differentiable.f:
            raise InputError(f"{atom} is not known to have a derivative")
        (point,) = atom.args
        return self._differentiable.gradient(point) @ derivative(point, self.t, self._derivative_of)

    def _meaning_of(self, slope: Term) -> list[Term]:
        """The hypotheses under which `slope`, a result of `derivative`, is what it claims to be."""
        return []
