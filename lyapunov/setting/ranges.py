"""What the variables of a formula range over, said in the formula itself.

A function that may be +∞ is a number only on its domain, and a variable named √κ is not negative.
The checker knows neither, so each becomes a condition like any other.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from lyapunov.kernel.normal_form import Algebra, Rejected
from lyapunov.kernel.terms import (
    BINDERS,
    Term,
    apart_from,
    bare,
    free_variables,
    has_quantifier,
    make,
    subterms,
    term,
    variable,
)
from lyapunov.language import all_of, equal, for_all, implies
from lyapunov.setting.base import Structure


class Ranged(NamedTuple):
    """A formula with a condition at each quantifier that needs one, and those that remain."""

    formula: Term
    # About its free variables.
    conditions: list[Term]
    # About whole sequences.
    standing: list[Term]


def ranged(formula: Term, structures: Sequence[Structure]) -> Ranged:
    standing: list[Term] = []
    binders = _bound_in(formula)

    def visit(node: Term) -> tuple[Term, list[Term]]:
        if node.op in BINDERS:
            bound = node.args[0]
            body, conditions = visit(node.args[1])
            own = [
                *root_signs([equal(bound, bound)]),
                *(each for each in conditions if bound.head in each.free),
            ]
            if own:
                body = implies(all_of(*own), body) if node.op == "forall" else all_of(*own, body)
            return make(node.op, bound, body), [each for each in conditions if each not in own]
        if node.args and node.args[0].sort == "formula":
            formulas = [visit(arg) for arg in node.args if arg.sort == "formula"]
            rebuilt = make(
                node.op,
                *(each for each, _ in formulas),
                *node.args[len(formulas) :],
                head=node.head,
            )
            return rebuilt, list(dict.fromkeys(each for _, found in formulas for each in found))
        points, sequences = _finiteness(node, structures, binders)
        standing.extend(sequences)
        return node, points

    return Ranged(*visit(formula), list(dict.fromkeys(standing)))


def finite_everywhere(hypothesis: Term, structures: Sequence[Structure]) -> list[Term]:
    """That each value in a hypothesis is finite, whatever its bound variables are."""
    if _only_bounds_below(hypothesis, structures):
        return []
    bound = _bound_in(hypothesis)
    points, sequences = _finiteness(hypothesis, structures, bound)
    general = [for_all(*(v for v in bound if v.head in p.free), p) for p in points]
    return [*general, *sequences]


def _only_bounds_below(hypothesis: Term, structures: Sequence[Structure]) -> bool:
    """Whether it reads "∀u: h(u) ≥ ...", which any large number meets as +∞ does."""
    if bare(hypothesis).op != "forall" or bare(hypothesis).args[0].sort != "vector":
        return False
    u, law = map(bare, bare(hypothesis).args)
    conditions, law = (law.args[:1], bare(law.args[1])) if law.op == "implies" else ((), law)
    if law.op not in ("<=", "<", ">=", ">") or has_quantifier(*conditions):
        return False
    uncertain = [each for part in _finiteness(law, structures) for each in part]
    if len(uncertain) != 1 or any(any(_finiteness(each, structures)) for each in conditions):
        return False
    values = {f(u) for each in structures for f, at in each.domains.items() if [at(u)] == uncertain}
    algebra = Algebra()
    with suppress(Rejected):
        slack = algebra.slack(law).ratio
        holders = [
            i for i, atom in enumerate(algebra.atoms) if not values.isdisjoint(subterms(atom))
        ]
        if len(holders) == 1 and slack.bottom.is_one():
            weight = slack.top.derivative(holders[0])
            return bool(weight.is_constant() and weight != 0 and weight.leading_coefficient() > 0)
    return False


def with_root_signs(hypothesis: Any) -> Term:
    """The hypothesis, in which a bound √κ is not negative."""
    formula = term(hypothesis)
    return ranged(formula, ()).formula if has_quantifier(formula) else formula


def root_signs(formulas: Iterable[Term]) -> list[Term]:
    """√κ >= 0, for each free variable with such a name."""
    unknowns = free_variables(all_of(*formulas))
    roots = (each for each in unknowns if each.head.name[0] == "√" and each.sort != "vector")
    return [root >= 0 for root in roots]


def _bound_in(formula: Term) -> list[Term]:
    return list(dict.fromkeys(node.args[0] for node in subterms(formula) if node.op in BINDERS))


def _is_declared_sequence(point: Term, bound: Sequence[Term]) -> bool:
    if point.op != "apply" or not point.head.subscript:
        return False
    parameters = list(point.args[1:])
    return parameters in ([], point.head.parameters) and set(parameters).isdisjoint(bound)


def _finiteness(
    root: Term, structures: Sequence[Structure], bound: Sequence[Term] = ()
) -> tuple[list[Term], list[Term]]:
    """That the values in view are finite, where that is not certain: at points, along sequences."""
    domains = {f: formula for each in structures for f, formula in each.domains.items()}
    certain = {symbol for each in structures for symbol in each.finite_points}
    granted = {bare(each) for structure in structures for each in structure.hypotheses}
    points, sequences = [], []

    def visit(within: Term, running: list[Term]) -> None:
        for node in subterms(within):
            if node.op == "apply" and node.head.display:
                _, i, summand = node.head.display(*node.args)
                visit(summand, [*running, i])
            elif node.op == "apply" and node.head in domains:
                point, in_domain = _simplest(node.args[0]), domains[node.head]
                if (node.head, point.head) in certain or in_domain(point) in granted:
                    continue
                if _is_declared_sequence(point, bound):
                    k = apart_from(variable("k", "integer"), frozenset(point.head.closure))
                    sequences.append(for_all(k, in_domain(point.head[k])))
                else:
                    points.append(
                        for_all(
                            *(i for i in running if i.head in point.free), in_domain(node.args[0])
                        )
                    )

    if domains:
        visit(root, [])
    return list(dict.fromkeys(points)), list(dict.fromkeys(sequences))


def _simplest(point: Term) -> Term:
    """The point as the atom that it reduces to, if any, as u − s (u − p)/s does to p."""
    if bare(point).op not in ("apply", "variable"):
        algebra = Algebra()
        with suppress(Rejected):
            key = algebra.value(point).ratio.key
            same = (atom for atom in algebra.atoms if algebra.value(atom).ratio.key == key)
            return next(same, bare(point))
    return bare(point)
