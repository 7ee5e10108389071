"""Statements that hold for n large enough, and the thresholds from which signs hold."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, reduce
from itertools import count
from typing import Any

from lyapunov.kernel import rules
from lyapunov.kernel.normal_form import Algebra, Sign
from lyapunov.kernel.ratio import Ratio, coefficients
from lyapunov.kernel.rules import Fact, Weighted
from lyapunov.kernel.signs import Region
from lyapunov.kernel.terms import Term, bare, subterms, term, variable
from lyapunov.language import equal, exists, for_all, implies, maximum
from lyapunov.tactics.context import Context, cut, is_about_parameters
from lyapunov.tactics.prover import Have, Tactic, flattened, gather, prove
from lyapunov.tactics.readable import ratio_term
from lyapunov.tactics.relation import Stuck


def eventually(n: Term, formula: Term) -> Term:
    """There is a threshold N such that the formula holds for all n >= N."""
    threshold = next(fresh_variables("N", [formula]))
    return exists(threshold, for_all(n, implies(n >= threshold, formula)))


def eventual_parts(formula: Term) -> tuple[Term, Term] | None:
    """The index and the body of a formula made by `eventually`."""
    formula = bare(formula)
    if formula.op != "exists" or formula.args[1].op != "forall":
        return None
    threshold, (n, guarded) = formula.args[0], formula.args[1].args
    if guarded.op != "implies" or guarded.args[0] != (n >= threshold):
        return None
    return None if threshold.head in guarded.args[1].free else (n, guarded.args[1])


def fresh_variables(stem: str, formulas: Iterable[Term]) -> Iterator[Term]:
    """Real variables stem, stem_1, stem_2, ... that are free in none of the formulas."""
    taken = {symbol.name for formula in formulas for symbol in formula.free}
    names = (f"{stem}_{i}" if i else stem for i in count())
    return (variable(name) for name in names if name not in taken)


def body_at(eventual: Fact, index: Term) -> Term:
    """What an eventual fact says at this index."""
    return rules.assume(bare(eventual.claim).args[1]).of(index).claim.args[1]


def from_some_index_on(n: Term, fact: Fact, eventuals: Sequence[tuple[Fact, int]]) -> Fact:
    """The fact for n large enough. It may assume n >= 1, and each eventual fact at n + shift."""
    spoken = [fact.claim, *fact.hypotheses]
    spoken += [each for eventual, _ in eventuals for each in (eventual.claim, *eventual.hypotheses)]
    names = list(zip(fresh_variables("N", spoken), eventuals, strict=False))
    threshold = reduce(maximum, (name - shift for name, (_, shift) in names), term(1))
    beyond = rules.assume(n >= threshold)
    for name, (eventual, shift) in names:
        law = rules.assume(_chosen(eventual, name)).of(n + shift if shift else n)
        fact = cut(fact, rules.detach(law, rules.deduce(law.claim.args[0], [beyond])))
    fact = cut(fact, rules.deduce(n >= 1, [beyond]))
    general = rules.generalize(n, rules.discharge(beyond.claim, fact))
    fact = rules.exhibit(eventually(n, fact.claim), threshold, general)
    for name, (eventual, _) in names:
        fact = rules.choose(eventual, name, fact)
    return fact


@dataclass(frozen=True)
class LargeEnough(Tactic):
    """Prove `eventually(n, goal)`: prove the goal by `by`, for an n beyond every threshold.

    Facts in `by` that hold eventually are used at n + shift, for each shift in `at`. Each of
    `signs` is an inequality between rational functions of n, whose threshold is found.
    An eventual fact may have a multiplier. With 0 it serves only to meet other facts' hypotheses.
    """

    by: Any = ()
    signs: Sequence[Term] = ()
    at: Sequence[int] = (0,)

    def apply(self, context: Context, goal: Term, shared: list[Any]) -> Fact:
        items = list(flattened([self.by, shared]))
        outer = [item for item in items if any(map(eventual_parts, _said(item)))]
        if goal.op == "and":
            parts = [
                prove(context, part, [self, shared] if eventual_parts(part) else shared)
                for part in goal.args
            ]
            return rules.conjoin(*parts)
        if (found := eventual_parts(goal)) is None:
            raise Stuck(f"LargeEnough needs a goal that holds for n large enough, not {goal}")
        n, body = found
        weights = {w.fact.claim: w.multiplier for w in outer if isinstance(w, Weighted)}
        named = {part for item in outer for part in _said(item)}
        facts = [item.fact if isinstance(item, Weighted) else item for item in outer]
        context, _, lacking = gather(context, facts, goal)
        if lacking:
            raise Stuck(f"a fact that it uses needs {lacking[0]}, which does not follow here")
        known = [f for f in context.facts if f.claim in named and eventual_parts(f.claim)]
        context = context.forgetting(n)
        eventuals = [(fact, shift) for fact in known for shift in self.at]
        eventuals += [(eventual_sign(context, n, sign), 0) for sign in self.signs]

        context = context.assuming(n >= 1)
        inner = [item for item in items if not any(item is other for other in outer)]
        for fact, shift in eventuals:
            said = body_at(fact, n + shift if shift else n)
            if fact.claim in weights:
                context = replace(context, accepted=(*context.accepted, said))
                inner.append(Weighted(weights[fact.claim], rules.assume(said)))
            else:
                context = context.assuming(said)
                inner.append(said)
        fact = from_some_index_on(n, prove(context, body, inner), eventuals)
        return _with_bound_names(fact, goal)


def eventual_sign(context: Context, n: Term, inequality: Term) -> Fact:
    """The inequality for n large enough, by the leading coefficient of its slack.

    The slack is a rational function of n whose denominator keeps one sign for n >= 1. Where the
    leading coefficient vanishes, the next one decides.
    """
    if bare(inequality).op not in ("<", "<=", ">", ">="):
        raise Stuck(f"a threshold is found only for an inequality, not for {inequality}")
    algebra = Algebra()
    algebra.value(n)
    slack = algebra.slack(inequality).ratio
    for atom in algebra.atoms[1:]:
        if n.head in atom.free:
            raise Stuck(f"{atom} is not a rational function of {n}, so no threshold is found")
    given = [f for f in context.assuming(n >= 1).facts if is_about_parameters(f.claim)]
    region = Region(algebra, (fact.claim for fact in given))
    top, bottom = slack.top, slack.bottom
    if not region.proves(Sign(Ratio(bottom), ">", "the denominator")):
        top, bottom = -top, -bottom
    factors = [ratio_term(algebra, Ratio(each)) for each in reversed(coefficients(top, 0))]
    weight = 1 / ratio_term(algebra, Ratio(bottom))

    def decided(factors: list[Term], given: list[Fact]) -> Fact:
        if len(factors) <= 1:
            return from_some_index_on(n, rules.deduce(inequality, given), [])
        leading, region = factors[0], Region(Algebra(), (fact.claim for fact in given))
        if not region.proves(leading >= 0):
            raise Stuck(f"{inequality} needs {leading} ≥ 0 for large {n}, which does not follow")
        positive, zero = rules.assume(leading > 0), rules.assume(equal(leading, 0))
        if region.proves(zero.claim):
            return decided(factors[1:], given)
        above, thresholds = _horner(n, factors)
        fact = rules.combine(inequality, [Weighted(weight, above)], [*given, positive])
        fact = from_some_index_on(n, fact, [(each, 0) for each in thresholds])
        fixed = [each for each in given if n.head not in each.claim.free]
        if region.proves(positive.claim):
            return cut(fact, rules.deduce(positive.claim, fixed))
        cover = rules.deduce(positive.claim | zero.claim, fixed)
        return rules.join(cover, [fact, decided(factors[1:], [*given, zero])])

    return decided(factors, given)


def _horner(n: Term, factors: list[Term]) -> tuple[Fact, list[Fact]]:
    """The polynomial is at least its leading coefficient, if that is positive and n is beyond
    1 - coefficient/leading for each other one. With it, that n is eventually beyond each."""
    leading, x = factors[0], variable("x")
    value, fact = leading, rules.deduce(x >= x, []).at(x=leading)
    thresholds = []
    for factor in factors[1:]:
        fact = cut(_horner_step().at(q=value, a=factor, e=leading, x=n), fact)
        value, beyond = n * value + factor, n >= 1 - factor / leading
        general = rules.generalize(n, rules.discharge(beyond, rules.assume(beyond)))
        thresholds.append(rules.exhibit(eventually(n, beyond), beyond.args[1], general))
    return fact, thresholds


@cache
def _horner_step() -> Fact:
    q, a, e, x = map(variable, "qaex")
    premises = e > 0, q >= e, x >= 1, x >= 1 - a / e
    return rules.deduce(x * q + a >= e, [*map(rules.assume, premises)])


def _said(item: Any) -> Iterator[Term]:
    """The parts of what an entry of `by` claims."""
    item = item.fact if isinstance(item, Weighted) else item
    item = item.claim if isinstance(item, Fact) else item.goal if isinstance(item, Have) else item
    return subterms(item) if isinstance(item, Term) else iter(())


def _chosen(eventual: Fact, name: Term) -> Term:
    bound, law = bare(eventual.claim).args
    return rules.assume(law).at({bound: name}).claim


def _with_bound_names(fact: Fact, goal: Term) -> Fact:
    """The eventual fact, with its threshold called as in the goal."""
    if fact.claim == goal:
        return fact
    name = next(fresh_variables("N", [goal, *fact.hypotheses]))
    return rules.choose(fact, name, rules.exhibit(goal, name, rules.assume(_chosen(fact, name))))
