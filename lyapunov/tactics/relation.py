"""One equation or inequality, from facts whose hypotheses are all in force."""

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import islice

from lyapunov.kernel import rules
from lyapunov.kernel.combination import check_combination, is_scalar_relation
from lyapunov.kernel.limits import TooLarge
from lyapunov.kernel.normal_form import Algebra, Rejected, Sign, Value
from lyapunov.kernel.ratio import Ratio
from lyapunov.kernel.rules import Fact, Weighted
from lyapunov.kernel.signs import Region, SignFails
from lyapunov.kernel.terms import FALSE, Term, bare, subterms, term, unfolded
from lyapunov.tactics.context import is_about_parameters, is_domain_condition
from lyapunov.tactics.linear import CONSTANT, by_quantity
from lyapunov.tactics.multipliers import best_effort, guesses
from lyapunov.tactics.readable import explanation, ratio_term, residual_term
from lyapunov.tactics.sampling import SampledRegion
from lyapunov.tactics.squares import prove_by_squares

MAX_REFUSALS = 12
SECONDS_FOR_AN_EMPTY_CASE = 2


class Stuck(Rejected):
    """No proof was found. `residual` is the goal's slack minus the best combination tried."""

    def __init__(self, reason: str, residual: Term | None = None) -> None:
        super().__init__(reason)
        self.residual = residual


def rewriting_equations(facts: Sequence[Fact]) -> list[Fact]:
    """The equations `atom = term` and `atom^2 = term`, each after those that rewrite its parts."""
    found: dict[Term, tuple[Fact, set[Term]]] = {}
    for fact in facts:
        if bare(fact.claim).op != "=":
            continue
        left, right = unfolded(fact.claim).args
        atom = left.args[0] if left.op == "power" and left.args[1] == term(2) else left
        parts = set(subterms(right, *atom.args))
        if atom.op in ("variable", "apply", "power") and atom not in parts:
            found.setdefault(left, (fact, parts))
    graph = {left: [other for other in found if other in found[left][1]] for left in found}
    try:
        return [found[left][0] for left in TopologicalSorter(graph).static_order()]
    except CycleError:
        return [fact for fact, _ in found.values()]


class Combination:
    """The search for multipliers that lead from the facts to the goal."""

    def __init__(self, goal: Term, facts: Sequence[Fact], fixed: Sequence[Weighted]) -> None:
        self.goal, self.fixed = goal, list(fixed)
        self.equations = rewriting_equations(facts)
        self.given = [fact for fact in facts if is_about_parameters(fact.claim)]
        self.algebra = algebra = Algebra(fact.claim for fact in self.equations)
        self.sampled = SampledRegion(algebra, [fact.claim for fact in self.given])
        self.target = algebra.slack(goal).ratio
        for multiplier, fact in fixed:
            self.target -= algebra.value(multiplier).ratio * algebra.slack(fact.claim).ratio
        self.target = algebra.reduced(self.target)
        self.facts = [fact for fact in facts if self._has_quantities(fact.claim)]
        self._formulas = [
            goal,
            *(fact.claim for fact in self.facts),
            *(w.fact.claim for w in fixed),
        ]
        norms = (node for node in subterms(*self._formulas) if node.op == "inner")
        squares = {
            algebra.value(node).ratio.key: node for node in norms if len(set(node.args)) == 1
        }
        self.squares = [rules.square(node.args[0]) for node in squares.values()]
        self._admitted: dict[str, bool] = {}
        self._nearest_miss: list[Ratio] | None = None

    def _has_quantities(self, formula: Term) -> bool:
        if not is_scalar_relation(formula) or is_about_parameters(formula):
            return False
        return bool(
            by_quantity(self.algebra, self.algebra.slack(formula).ratio).keys() - {CONSTANT}
        )

    def guesses(self, *, signed: bool) -> Iterator[list[Ratio]]:
        admissible = self._is_admissible if signed else lambda unknown, value: True
        squares = [] if bare(self.goal).op == "=" else self._slacks(self.squares)
        return guesses(self.algebra, self.target, self._slacks(self.facts), squares, admissible)

    def check(self, guess: list[Ratio], region: Region) -> None:
        weighted = [(self.algebra.value(m), fact.claim) for m, fact in self.fixed]
        for ratio, fact in self._used(guess):
            region.require(Sign(Ratio(ratio.bottom), "!=", "the denominator of a multiplier"))
            weighted.append((Value(ratio), fact.claim))
        check_combination(region, self.goal, weighted)

    def prove(self) -> Fact | None:
        refusals = 0
        for guess in self.guesses(signed=True):
            try:
                self.check(guess, self.sampled)
            except (Rejected, TooLarge, ZeroDivisionError):
                continue
            found = [Weighted(ratio_term(self.algebra, m), fact) for m, fact in self._used(guess)]
            try:
                return rules.combine(self.goal, [*self.fixed, *found], self.given, self.equations)
            except (Rejected, ZeroDivisionError) as error:
                self._nearest_miss = self._nearest_miss or guess
                timed_out = isinstance(error, SignFails) and error.answer.status == "unknown"
                refusals += MAX_REFUSALS // 2 if timed_out else 1
            if refusals >= MAX_REFUSALS:
                break
        return None

    def diagnosis(self) -> Stuck:
        """What is wrong with the most natural combination."""
        tried = [*islice(self.guesses(signed=False), 20)]
        tried.append(best_effort(self.algebra, self.target, self._slacks(self.facts)))
        count = len(self.facts)
        guess = self._nearest_miss or min(
            tried, key=lambda g: sum(not self._is_admissible(*m) for m in enumerate(g[:count]))
        )
        residual = self.target
        for multiplier, slack in zip(guess, self._slacks(self.facts), strict=False):
            residual = self.algebra.reduced(residual - multiplier * slack)
        reason = "no multipliers were found"
        try:
            self.check(guess, Region(self.algebra, (fact.claim for fact in self.given)))
        except (Rejected, ZeroDivisionError) as error:
            reason = explanation(error)
        return Stuck(reason, residual_term(self.algebra, residual, self._formulas))

    def _slacks(self, facts: Sequence[Fact]) -> list[Ratio]:
        return [self.algebra.slack(fact.claim).ratio for fact in facts]

    def _used(self, guess: list[Ratio]) -> list[tuple[Ratio, Fact]]:
        return [pair for pair in zip(guess, [*self.facts, *self.squares], strict=False) if pair[0]]

    def _is_admissible(self, unknown: int, value: Ratio) -> bool:
        if unknown < len(self.facts) and bare(self.facts[unknown].claim).op == "=":
            return True
        if value.key not in self._admitted:
            relation = "=" if bare(self.goal).op == "=" else ">="
            self._admitted[value.key] = self.sampled.proves(Sign(value, relation, "a multiplier"))
        return self._admitted[value.key]


def prove_relation(goal: Term, facts: Sequence[Fact], fixed: Sequence[Weighted] = ()) -> Fact:
    """Prove a formula without quantifiers, by the main rule where it applies and else by z3."""
    if not any(map(is_domain_condition, subterms(goal))):
        facts = [fact for fact in facts if not is_domain_condition(fact.claim)]
    relevant = linked_to(facts, [goal, *(part for m, fact in fixed for part in (m, fact.claim))])
    equations = rewriting_equations(relevant)
    region = [fact for fact in facts if is_about_parameters(fact.claim)]
    choices = [[fact for fact in region if fact in relevant]]
    choices.append([fact for fact in relevant if not _has_inner_product(fact.claim)])
    if not fixed and (fact := prove_by_squares(goal, choices[0], equations)):
        return fact
    search = None
    if is_scalar_relation(goal) and (fixed or not is_about_parameters(goal)):
        search = Combination(goal, relevant, fixed)
        if fact := search.prove():
            return fact
        # z3 knows nothing of inner products, and is slow among many of them.
        if by_quantity(search.algebra, search.target).keys() & search.algebra.inner_products.keys():
            choices = []
    failure = Stuck("it does not follow from the facts named")
    for given in dict.fromkeys(map(tuple, choices)):
        try:
            return rules.deduce(goal, given, equations)
        except Rejected as error:
            failure = Stuck(explanation(error))
    if Region(Algebra(), (fact.claim for fact in region), SECONDS_FOR_AN_EMPTY_CASE).proves(FALSE):
        return rules.deduce(goal, [rules.deduce(FALSE, region)])
    if bare(goal).op == "exists":
        raise Stuck("no value was given for what is said to exist")
    if search:
        raise search.diagnosis()
    if bare(goal).op == "=":
        algebra = Algebra(fact.claim for fact in equations)
        failure.residual = residual_term(algebra, algebra.slack(goal).ratio, [])
    raise failure


def _has_inner_product(formula: Term) -> bool:
    return any(node.op == "inner" for node in subterms(formula))


def linked_to(facts: Sequence[Fact], formulas: list[Term]) -> list[Fact]:
    """The facts, less those about parameters that nothing links to the formulas.

    A result inherits the hypotheses of all that it is given, so it should be given no more.
    """

    def names(*roots: Term) -> set[object]:
        return {node.head for node in subterms(*roots) if node.op in ("variable", "apply")}

    apart = {fact: names(fact.claim) for fact in facts if is_about_parameters(fact.claim)}
    linked = names(*formulas, *(fact.claim for fact in facts if fact not in apart))
    while joining := [fact for fact, own in apart.items() if not own or own & linked]:
        linked = linked.union(*(apart.pop(fact) for fact in joining))
    return [fact for fact in facts if fact not in apart]
