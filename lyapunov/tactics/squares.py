"""Long sums of squares, summand by summand. z3 is slow on many unknowns at once."""

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from operator import add

from lyapunov.kernel import rules
from lyapunov.kernel.combination import is_scalar_relation
from lyapunov.kernel.normal_form import MAX_EXPONENT, Algebra, Rejected
from lyapunov.kernel.rules import Fact, Weighted
from lyapunov.kernel.terms import Term, bare, subterms, term, variable
from lyapunov.tactics.readable import ratio_term

MIN_SQUARES = 8
MAX_PARTS = 20_000
# Larger groups would be as hard for z3 as the whole.
MAX_UNKNOWNS_OF_A_GROUP = 6


def prove_by_squares(
    goal: Term, given: Sequence[Fact], equations: Sequence[Fact] = ()
) -> Fact | None:
    """The inequality, if its slack is many squares with weights of the right sign, and a rest that
    the main rule accepts. `given` are the facts about parameters."""
    relation = bare(goal)
    if not is_scalar_relation(goal) or relation.op == "=":
        return None
    summands = _summands(relation)
    if sum(map(_is_square, summands)) < MIN_SQUARES:
        return None
    algebra = Algebra(fact.claim for fact in equations)
    try:
        algebra.slack(goal)
        weights = {
            part: ratio_term(algebra, algebra.value(w).ratio) for part, w in summands.items()
        }
        weighted = _nonnegative_parts(weights, given, is_strict=relation.op in ("<", ">"))
        return rules.combine(goal, weighted, given, equations)
    except (Rejected, ZeroDivisionError):
        return None


def _summands(relation: Term) -> dict[Term, Term]:
    """The slack as a sum of terms, each with its weight. A number is a weight of 1."""
    sign = 1 if relation.op in (">=", ">") else -1
    stack = [(relation.args[1], term(-sign)), (relation.args[0], term(sign))]
    found: dict[Term, Term] = {}
    for _ in range(MAX_PARTS):
        if not stack:
            return found
        node, weight = stack.pop()
        node = bare(node)
        first, last = (node.args[0], node.args[-1]) if node.args else (node, node)
        if node.op in ("+", "-"):
            stack += [(last, weight if node.op == "+" else -weight), (first, weight)]
        elif node.op == "neg":
            stack.append((first, -weight))
        elif node.op == "/":
            stack.append((first, weight / last))
        elif node.op == first.op == "*" and first.args[1] == last:
            stack.append((last * last, weight * first.args[0]))
        elif node.op == "*" and first != last:
            if _preference(first) > _preference(last):
                first, last = last, first
            stack.append((last, weight * first))
        else:
            node, weight = (term(1), weight * node) if node.op == "number" else (node, weight)
            found[node] = found[node] + weight if node in found else weight
    return {}


def _preference(factor: Term) -> tuple[int, int]:
    """Of two factors, the one with more squares is taken apart, and the other is its weight."""
    return sum(map(_is_square, subterms(factor))), len(factor.free)


def _is_square(node: Term) -> bool:
    if node.op == "power":
        exponent = node.args[1]
        return exponent.op == "number" and exponent.head in range(2, MAX_EXPONENT + 1, 2)
    return node.op in ("*", "inner") and node.args[0] == node.args[1]


def _square_fact(node: Term) -> Fact:
    if node.op == "inner":
        return rules.square(node.args[0])
    # Proved for a variable, so that z3 never sees the base.
    base = variable("base")
    exponent = node.args[1] if node.op == "power" else 2
    return rules.deduce(base**exponent >= 0, []).at({base: node.args[0]})


def _nonnegative_parts(
    weights: dict[Term, Term], given: Sequence[Fact], is_strict: bool
) -> list[Weighted]:
    """Squares stand alone, unless they share unknowns with a summand that is no square."""
    constant = weights.pop(term(1), term(0))
    squares = {
        part: weight
        for part, weight in weights.items()
        if _is_square(part) and _deduced(weight >= 0, given)
    }
    groups: list[Term] = []
    for part, weight in weights.items():
        if part not in squares and weight != term(0):
            group = weight * part
            joined = [each for each in groups if _unknowns(each) & _unknowns(group)]
            groups = [each for each in groups if each not in joined] + [reduce(add, joined, group)]
    for position, group in enumerate(groups):
        unknowns = _unknowns(group)
        covering = [part for part in squares if _unknowns(part) <= unknowns]
        groups[position] = reduce(add, (squares.pop(part) * part for part in covering), group)
    is_owed = not _deduced(constant >= 0, given)
    if is_owed and not groups:
        groups = [squares.pop(part) * part for part in [*squares]]
    found = []
    for group in (each for each in groups if len(_unknowns(each)) <= MAX_UNKNOWNS_OF_A_GROUP):
        # Each may need its share of the constant, as in the sum of x² − 2x + 1.
        shared = group + constant / len(groups)
        bounds = [*[shared > 0] * is_strict, shared >= 0]
        bounds.insert(len(bounds) if is_owed else 0, group >= 0)
        if fact := next(filter(None, (_deduced(each, given) for each in bounds)), None):
            found.append(Weighted(term(1), fact))
    if is_strict and not _deduced(constant > 0, given):
        positive = (_deduced(weight * part > 0, given) for part, weight in squares.items())
        for part, fact in zip([*squares], positive, strict=True):
            if fact:
                del squares[part]
                found.append(Weighted(term(1), fact))
                break
    return found + [Weighted(weight, _square_fact(part)) for part, weight in squares.items()]


def _unknowns(root: Term) -> set[Term]:
    """The variables and the values of functions and sequences."""
    found, seen, stack = set(), set(), [root]
    while stack:
        node = bare(stack.pop())
        if node.op in ("variable", "apply"):
            found.add(node)
        elif node not in seen:
            seen.add(node)
            stack += node.args
    return found


def _deduced(formula: Term, given: Sequence[Fact]) -> Fact | None:
    """The formula, from the facts that share a variable with it or with those."""
    near = formula.free.union(
        *(each.claim.free for each in given if each.claim.free & formula.free)
    )
    with suppress(Rejected):
        return rules.deduce(formula, [each for each in given if each.claim.free & near])
    return None
