"""The conditions on the parameters under which a step goes through."""

from itertools import islice
from typing import Any

from lyapunov.kernel.limits import factored, product
from lyapunov.kernel.normal_form import Rejected, Sign
from lyapunov.kernel.ratio import Ratio
from lyapunov.kernel.signs import Region
from lyapunov.kernel.terms import FALSE, Term, make
from lyapunov.language import equal
from lyapunov.tactics.context import Context, is_about_parameters
from lyapunov.tactics.prover import gather
from lyapunov.tactics.readable import ratio_term
from lyapunov.tactics.relation import Combination, Stuck

MAX_GUESSES = 40


class _Collector(Region):
    """A region that notes what is asked of it, and does not refuse."""

    def __init__(self, search: Combination) -> None:
        super().__init__(search.algebra, (fact.claim for fact in search.given))
        self.needed: list[Term] = []

    def require(self, what: Sign | Term) -> None:
        if not self.proves(what):
            self.needed.append(self._simplest(what) if isinstance(what, Sign) else what)

    def _simplest(self, sign: Sign) -> Term:
        """The condition without its factors of known sign."""
        content, factors = factored(product(sign.ratio.top, sign.ratio.bottom))
        kept, flipped = self.algebra.constant(1), content < 0
        for factor, exponent in factors:
            if self.proves(Sign(Ratio(-factor), ">", sign.role)):
                flipped ^= bool(exponent % 2)
            elif not self.proves(Sign(Ratio(factor), ">", sign.role)):
                kept *= Ratio(factor**exponent)
        left = ratio_term(self.algebra, kept)
        if sign.relation in ("=", "!="):
            return equal(left, 0) if sign.relation == "=" else ~equal(left, 0)
        return make(sign.relation.replace(">", "<") if flipped else sign.relation, left, 0)


def sufficient_conditions(context: Context, goal: Term, by: Any) -> list[Term]:
    """Of the combinations tried, the conditions of the first that no other improves on."""
    context, weighted, _ = gather(context, by, goal)
    search = Combination(goal, context.facts, weighted)
    premises = [fact.claim for fact in search.given]

    def follows(formula: Term, conditions: list[Term]) -> bool:
        return Region(search.algebra, [*premises, *conditions]).proves(formula)

    best: list[Term] | None = None
    for guess in islice(search.guesses(signed=False), MAX_GUESSES):
        collector = _Collector(search)
        try:
            search.check(guess, collector)
        except (Rejected, ZeroDivisionError):
            continue
        needed = list(dict.fromkeys(collector.needed))
        if not all(map(is_about_parameters, needed)) or follows(FALSE, needed):
            continue
        if best is None or (
            follows(make("and", *needed), best) and not follows(make("and", *best), needed)
        ):
            best = needed
    if best is None:
        raise Stuck("no conditions were found under which the facts named give the goal")
    for condition in sorted(best, key=lambda each: -len(str(each))):
        if follows(condition, others := [each for each in best if each != condition]):
            best = others
    return best
