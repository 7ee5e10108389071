"""Tactics that follow the shape of an argument: induction, cases, and "there exists"."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from lyapunov.kernel import rules
from lyapunov.kernel.normal_form import Rejected
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.terms import RELATIONS, Term, bare, make, substitute, term
from lyapunov.tactics.context import Context
from lyapunov.tactics.prover import Tactic, gather, prove, settle
from lyapunov.tactics.relation import Stuck, rewriting_equations


def _settled(context: Context, fact: Fact, shared: list[Any]) -> Fact:
    fact = settle(context, fact)
    if context.open_hypotheses(fact):
        usable = [item for item in shared if not isinstance(item, Tactic)]
        fact = settle(gather(context, usable, fact.claim).context, fact)
    for hypothesis in context.open_hypotheses(fact):
        raise Stuck(f"it needs {hypothesis}, which does not follow here")
    return fact


def _part(name: str, context: Context, goal: Term, by: Any) -> Fact:
    try:
        return prove(context, goal, by)
    except Rejected as error:
        raise Stuck(f"in {name}, {error}", getattr(error, "residual", None)) from error


@dataclass(frozen=True)
class Induction(Tactic):
    """Prove the goal at n = start by `base`, and at n + 1 by `step` and the goal at n."""

    n: Term
    start: Any = 0
    base: Any = ()
    step: Any = ()

    def apply(self, context: Context, goal: Term, shared: list[Any]) -> Fact:
        n, start = term(self.n), term(self.start)
        general = context.forgetting(n)
        base = _part("the base case", general, substitute(goal, {n: start}), [self.base, shared])
        assumed = general.assuming(n >= start, goal)
        by = [self.step, shared, goal]
        step = _part("the induction step", assumed, substitute(goal, {n: n + 1}), by)
        return _settled(context, rules.induction(goal, n, start, base, step), shared)


@dataclass(frozen=True)
class Cases(Tactic):
    """Prove the goal under each condition: `Cases({a <= b: by, a > b: other})`.

    The conditions must cover everything, as a consequence of `exhaustive` if that is given.
    """

    branches: Mapping[Term, Any]
    exhaustive: Any = ()

    def apply(self, context: Context, goal: Term, shared: list[Any]) -> Fact:
        branches = {term(case): by for case, by in self.branches.items()}
        sides = [bare(case).args for case in branches if bare(case).op in RELATIONS]
        whole = [pair for pair in sides if {side.sort for side in pair} == {"integer"}]
        gaps = [rules.discreteness(*order) for pair in whole for order in (pair, pair[::-1])]
        cover = _part("covering the cases", context, make("or", *branches), [self.exhaustive, gaps])
        proofs = [
            _part(f"the case {case}", context.assuming(case), goal, [by, shared])
            for case, by in branches.items()
        ]
        return rules.join(cover, proofs)


@dataclass(frozen=True)
class Take(Tactic):
    """Prove "there exists" by naming the value."""

    value: Any
    by: Any = ()

    def apply(self, context: Context, goal: Term, shared: list[Any]) -> Fact:
        if goal.op != "exists":
            raise Stuck(f"Take needs a goal that begins with 'there exists', not {goal}")
        instance = substitute(goal.args[1], {goal.args[0]: self.value})
        return rules.exhibit(goal, self.value, prove(context, instance, [self.by, shared]))


@dataclass(frozen=True)
class Obtain(Tactic):
    """Use a fact "there exists c": assume its body for `name`, which is c itself by default."""

    existence: Fact
    by: Any = ()
    name: Term | None = None

    def apply(self, context: Context, goal: Term, shared: list[Any]) -> Fact:
        existence = self.existence
        while bare(existence.claim).op == "implies":
            existence = rules.detach(existence, rules.assume(bare(existence.claim).args[0]))
        existence = _settled(context, existence, shared)
        if bare(existence.claim).op != "exists":
            raise Stuck(
                f"Obtain needs a fact that begins with 'there exists', not {existence.claim}"
            )
        bound, body = bare(existence.claim).args
        chosen = bound if self.name is None else term(self.name)
        body = substitute(body, {bound: chosen})
        fact = prove(context.forgetting(chosen).assuming(body), goal, [self.by, shared, body])
        return rules.choose(existence, chosen, fact)


@dataclass(frozen=True)
class Arithmetic(Tactic):
    """Hand every fact to z3, with inner products and function values as plain unknowns."""

    by: Any = ()

    def apply(self, context: Context, goal: Term, shared: list[Any]) -> Fact:
        facts = gather(context, [self.by, shared], goal).context.facts
        return rules.deduce(goal, facts, rewriting_equations(facts))
