"""sympy collects a one-step inequality. Nothing here is trusted: a step must check the result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import sympy
from sympy.polys.matrices import DomainMatrix

from lyapunov.errors import InputError
from lyapunov.kernel import rules
from lyapunov.kernel.combination import is_scalar_relation
from lyapunov.kernel.rules import Fact, Weighted
from lyapunov.kernel.terms import Term, bare, subterms, term
from lyapunov.language import all_of, implies
from lyapunov.symbolic.exchange import to_sympy
from lyapunov.symbolic.source import Source
from lyapunov.symbolic.standalone.algebra import Algebra, Failure, Ratio, expanding, generators
from lyapunov.tactics.context import is_about_parameters, is_quantity, pieces
from lyapunov.tactics.prover import flattened
from lyapunov.tactics.relation import rewriting_equations

_ONE = term(1)


@dataclass(frozen=True)
class Derivation:
    """left - right <= sum(coefficient * quantity), where the goal is left <= right.

    multipliers    for each fact, as sympy expressions. One that nothing fixes is a symbol in `free`
    coefficients   for each quantity that is left, as sympy expressions
    needs          sympy relations under which the facts, so weighted, give `inequality`
    conditions     `needs`, and relations that make the sum at most 0, so that the goal follows
    inequality     the collected inequality, as a term
    by             the weighted facts, for the step that checks it
    """

    goal: Term
    multipliers: dict[Fact, Any]
    coefficients: dict[Term, Any]
    free: list[Any]
    needs: list[Any]
    conditions: list[Any]
    inequality: Term
    by: list[Fact | Weighted]

    @property
    def claim(self) -> Term:
        """The conditions imply the goal: a formula for a step, to be proved by `by`."""
        parts = [term(each) for each in self.conditions]
        return implies(all_of(*parts), self.goal) if parts else self.goal


def derive(goal: Term, by: Any, *, keep: Sequence[Term] | None = None) -> Derivation:
    """Collect an inequality such as E[n + 1] <= rate * E[n] from the facts in `by`.

    Facts without a multiplier get one that cancels everything but the quantities in `keep`, which
    should be non-negative. Without `keep`, function values cancel and a quadratic form is left.
    """
    goal = term(goal)
    if bare(goal).op not in ("<=", ">="):
        raise InputError(f"derive takes an inequality such as E[n + 1] <= rate * E[n], not {goal}")
    kept = [term(each) for each in keep or ()]
    equations, fixed, open_facts = _sorted_facts(by)
    left, right = bare(goal).args[:: 1 if bare(goal).op == "<=" else -1]
    target = reduce(lambda rest, each: rest + each[0] * _slack(each[1]), fixed, left - right)
    columns = _collected([target, *map(_slack, open_facts), *kept], equations)
    rows = list(dict.fromkeys(quantity for column in columns for quantity in column))
    # Function values first: they must cancel, while a square may be left.
    rows.sort(key=lambda quantity: (quantity == _ONE, quantity.op == "inner"))
    cancelled = [row for row in rows if row != _ONE and (keep is not None or row.op != "inner")]

    # target + sum(multiplier * slack) - sum(coefficient * kept) has none of the cancelled rows.
    count = len(open_facts)
    signs = [1] * count + [-1] * len(kept)
    system = [
        [s * column.get(row, 0) for s, column in zip(signs, columns[1:], strict=True)]
        + [-columns[0].get(row, 0)]
        for row in cancelled
    ]
    values, free = _solved(system, len(signs), _names(goal, *(f.claim for f in open_facts)))
    weights = [1, *(sign * value for sign, value in zip(signs, values, strict=True))]
    rest = {
        row: _tidy(sum(w * column.get(row, 0) for w, column in zip(weights, columns, strict=True)))
        for row in rows
    }
    rest = {row: value for row, value in rest.items() if value != 0}

    pairs = [(to_sympy(m), fact) for m, fact in fixed] + [*zip(values, open_facts, strict=False)]
    multipliers = {f: sum(m for m, other in pairs if other is f) for _, f in pairs}
    needs = [
        sympy.Ge(m, 0, evaluate=False) for f, m in multipliers.items() if bare(f.claim).op != "="
    ]
    signed = dict(zip(kept, values[count:], strict=True))
    signed |= {row: value for row, value in rest.items() if row == _ONE}
    conditions = [sympy.Le(value, 0, evaluate=False) for value in signed.values()]
    unwanted = (rest[row].as_coeff_Mul()[1] for row in cancelled if row in rest)
    conditions += [sympy.Eq(value, 0, evaluate=False) for value in unwanted]
    conditions += _form_conditions({row: rest[row] for row in rest if row not in cancelled})
    coefficients = {quantity: c for quantity, c in (signed | rest).items() if c != 0}
    parts = [term(c) if each == _ONE else term(c) * each for each, c in coefficients.items()]
    return Derivation(
        goal,
        multipliers,
        coefficients,
        free,
        _informative(needs),
        _informative([*needs, *conditions]),
        (left if right == term(0) else left - right) <= reduce(_plus, parts or [term(0)]),
        [*equations, *(Weighted(term(m), fact) for fact, m in multipliers.items() if m != 0)],
    )


def _sorted_facts(by: Any) -> tuple[list[Fact], list[Weighted], list[Fact]]:
    """The equations that substitute, the facts with a multiplier, and those without."""
    fixed: list[Weighted] = []
    plain: list[Fact] = []
    for item in flattened(by):
        if isinstance(item, Weighted):
            fixed += [Weighted(item.multiplier, fact) for fact in _relations(item.fact)]
        elif isinstance(item, Fact):
            plain += _relations(item)
        else:
            raise InputError(f"derive takes facts and their multiples, not a {type(item).__name__}")
    plain = list({fact.claim: fact for fact in plain}.values())
    equations = rewriting_equations(plain)
    plain = [f for f in plain if f not in equations and not is_about_parameters(f.claim)]
    for fact in (*plain, *(each.fact for each in fixed)):
        if not is_scalar_relation(fact.claim):
            raise InputError(
                f"{fact.claim} is no relation between numbers, and substitutes nothing"
            )
    return equations, fixed, plain


def _relations(fact: Fact) -> Iterator[Fact]:
    """The parts of a fact. A condition becomes a hypothesis, for the checking step to meet."""
    for piece in pieces(fact):
        if bare(piece.claim).op == "implies":
            yield from _relations(rules.detach(piece, rules.assume(bare(piece.claim).args[0])))
        else:
            yield piece


def _slack(fact: Fact) -> Term:
    left, right = bare(fact.claim).args
    return right - left if bare(fact.claim).op in ("<=", "<") else left - right


def _collected(terms: list[Term], equations: list[Fact]) -> list[dict[Term, Any]]:
    """Each term's coefficients of the inner products, of the function values and of 1."""
    source = Source(())
    with sympy.evaluate(False):
        trees = [source.tree(each) for each in terms]
        rewrite = [source.tree(each.claim) for each in equations]

    def collect(algebra: Algebra) -> list[dict[Term, Any]]:
        ratios = [algebra.value(tree) for tree in trees]
        atoms = [
            source.term(atom.args[0]) @ source.term(atom.args[1])
            if position in algebra.products
            else source.term(atom)
            for position, atom in enumerate(algebra.atoms)
        ]
        return [_by_quantity(ratio, atoms) for ratio in ratios]

    try:
        return expanding(collect, rewrite)
    except Failure as failure:
        raise InputError(f"derive cannot expand the inequality: {failure}") from None


def _by_quantity(ratio: Ratio, atoms: list[Term]) -> dict[Term, Any]:
    ring, bottom = ratio.top.ring, Ratio(ratio.top.ring.one).over(ratio.bottom)

    def expression(polynomial: Any) -> Any:
        values = [sympy.S.One] * ring.ngens
        for i in generators(polynomial):
            if is_quantity(bare(atoms[i])):
                raise InputError(f"derive needs an inequality that is linear in {atoms[i]}")
            values[i] = to_sympy(atoms[i])
        return polynomial.as_expr(*values)

    parts, rest = {}, ratio.top
    for i in generators(ratio.top):
        if is_quantity(bare(atoms[i])):
            parts[atoms[i]] = rest.coeff_wrt(i, 1)
            rest -= parts[atoms[i]] * ring.gens[i]
    parts[_ONE] = rest
    return {key: expression(part) / expression(bottom) for key, part in parts.items() if part}


def _names(*formulas: Term) -> Iterator[Any]:
    taken = {node.head.name for node in subterms(*formulas) if node.op in ("variable", "named")}
    names = (each.name for each in sympy.numbered_symbols("m", start=1))
    return (sympy.Symbol(name, real=True) for name in names if name not in taken)


def _solved(
    system: list[list[Any]], size: int, names: Iterator[Any]
) -> tuple[list[Any], list[Any]]:
    """Values that solve as many of the equations as can be, the first ones first."""
    if not system or not size:
        unknowns = [next(names) for _ in range(size)]
        return unknowns, unknowns
    matrix = DomainMatrix.from_list_sympy(len(system), size + 1, system).to_field()
    _, independent = matrix[:, :size].transpose().rref()
    echelon, pivots = matrix.extract(list(independent), list(range(size + 1))).rref()
    values = {j: next(names) for j in range(size) if j not in pivots}
    free = dict(values)
    for row, pivot in zip(echelon.to_Matrix().tolist(), pivots, strict=True):
        values[pivot] = _tidy(row[-1] - sum(row[j] * name for j, name in free.items()))
    return [values[j] for j in range(size)], list(free.values())


def _tidy(value: Any) -> Any:
    return sympy.factor(sympy.cancel(value))


def _form_conditions(form: dict[Term, Any]) -> list[Any]:
    """Conditions for a sum of inner products to be at most 0, from completing its squares."""
    products = {quantity.args: c for quantity, c in form.items() if quantity.op == "inner"}
    vectors = list(dict.fromkeys(vector for pair in products for vector in pair))
    matrix = {
        (u, v): _tidy(sympy.Add(products.get((u, v), 0), products.get((v, u), 0)) / 2)
        for u in vectors
        for v in vectors
    }
    conditions = []
    while vectors:
        u = min(vectors, key=lambda u: sympy.count_ops(matrix[u, u]))
        vectors.remove(u)
        if (pivot := matrix[u, u]) == 0:
            conditions += [sympy.Eq(matrix[u, v], 0, evaluate=False) for v in vectors]
            continue
        ratios = {v: _tidy(matrix[u, v] / pivot) for v in vectors}
        conditions.append(sympy.Le(pivot, 0, evaluate=False))
        conditions += [sympy.Ne(sympy.denom(each), 0, evaluate=False) for each in ratios.values()]
        for a in vectors:
            matrix |= {(a, b): _tidy(matrix[a, b] - matrix[a, u] * ratios[b]) for b in vectors}
    return conditions


def _informative(relations: list[Any]) -> list[Any]:
    """Each relation once, without those that hold whatever the parameters are."""
    return [each for each in dict.fromkeys(relations) if each.func(*each.args) is not sympy.true]


def _plus(total: Term, part: Term) -> Term:
    if part.op == "*" and part.args[0].op == "neg":
        return total - part.args[0].args[0] * part.args[1]
    return total + part
