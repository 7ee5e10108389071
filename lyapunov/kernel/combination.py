"""The main rule: slack of the goal = sum(multiplier * slack of a fact) + a form + a number.

The identity is exact by construction, for the last two are what is left over. It remains to show
that each multiplier, the quadratic form and the number are non-negative on the region.
"""

from collections.abc import Sequence
from itertools import combinations

from lyapunov.kernel.normal_form import Algebra, Rejected, Sign, Value
from lyapunov.kernel.ratio import Ratio
from lyapunov.kernel.signs import Region
from lyapunov.kernel.terms import RELATIONS, Term, bare

# Without a safe pivot every principal minor is checked, and there are 2^size of them.
MAX_SIZE_WITHOUT_PIVOT = 5

Matrix = list[list[Ratio]]


def is_scalar_relation(formula: Term) -> bool:
    formula = bare(formula)
    return formula.op in RELATIONS and formula.args[0].sort != "vector"


def check_combination(region: Region, goal: Term, weighted: Sequence[tuple[Value, Term]]) -> None:
    """Raise `Rejected` unless the goal follows from the relations, on the region."""
    algebra = region.algebra
    if not all(map(is_scalar_relation, [goal, *(relation for _, relation in weighted)])):
        raise Rejected("only equations and inequalities between numbers can be combined")
    remainder, conditions = algebra.slack(goal)
    for multiplier, relation in weighted:
        slack = algebra.slack(relation)
        conditions |= multiplier.conditions | slack.conditions
        remainder = algebra.reduced(remainder - multiplier.ratio * slack.ratio)
    region.require_defined(conditions)

    is_equation = bare(goal).op == "="
    for multiplier, relation in weighted:
        if bare(relation).op != "=":
            sign = "=" if is_equation else ">="
            region.require(Sign(multiplier.ratio, sign, f"the multiplier of {relation}"))
    _, form, number = split(algebra, remainder)
    if is_equation:
        for entry in [number, *(entry for row in form for entry in row)]:
            region.require(Sign(entry, "=", "a coefficient of the residual"))
        return
    needs_margin = _is_strict(goal) and not any(
        _is_strict(relation) and region.proves(Sign(multiplier.ratio, ">", "a multiplier"))
        for multiplier, relation in weighted
    )
    region.require(Sign(number, ">" if needs_margin else ">=", "the residual's scalar part"))
    _require_semidefinite(region, form)


def _is_strict(relation: Term) -> bool:
    return bare(relation).op in ("<", ">")


def split(algebra: Algebra, ratio: Ratio) -> tuple[list[int], Matrix, Ratio]:
    """Vector atoms v, M and c with ratio = sum(M[i][j] * <v[i], v[j]>) + c."""
    entries, rest = {}, ratio.top
    for atom, (a, b) in algebra.inner_products.items():
        coefficient = rest.derivative(atom)
        if not coefficient.is_zero() and coefficient.derivative(atom).is_zero():
            rest -= coefficient * algebra.ring.gen(atom)
            entry = Ratio(coefficient if a == b else coefficient / 2, ratio.bottom)
            entries[a, b] = entries[b, a] = entry
    vectors, zero = sorted({a for a, _ in entries}), algebra.constant(0)
    form = [[entries.get((a, b), zero) for b in vectors] for a in vectors]
    return vectors, form, Ratio(rest, ratio.bottom)


def _require_semidefinite(region: Region, form: Matrix) -> None:
    """Complete squares while there is a pivot whose ratios are defined on the whole region."""
    reduced = region.algebra.reduced
    while form := _submatrix(form, [i for i, row in enumerate(form) if any(row)]):
        for i in sorted(range(len(form)), key=lambda i: len(form[i][i])):
            pivot, others = form[i][i], [j for j in range(len(form)) if j != i]
            if not pivot:
                for entry in form[i]:
                    region.require(Sign(entry, "=", "a cross term that no square covers"))
                form = _submatrix(form, others)
                break
            region.require(Sign(pivot, ">=", "the coefficient of a square"))
            ratios = [reduced(entry / pivot) for entry in form[i]]
            if all(region.proves(Sign(Ratio(each.bottom), "!=", "a pivot")) for each in ratios):
                form = [
                    [reduced(form[a][b] - form[a][i] * ratios[b]) for b in others] for a in others
                ]
                break
        else:
            return _require_minors(region, form)
    return None


def _require_minors(region: Region, form: Matrix) -> None:
    if len(form) > MAX_SIZE_WITHOUT_PIVOT:
        raise Rejected("every pivot of the residual form can vanish: split the region into cases")
    for size in range(1, len(form) + 1):
        for rows in combinations(range(len(form)), size):
            minor = region.algebra.reduced(_determinant(_submatrix(form, rows)))
            region.require(Sign(minor, ">=", "a minor of the residual form"))


def _submatrix(form: Matrix, rows: Sequence[int]) -> Matrix:
    return [[form[a][b] for b in rows] for a in rows]


def _determinant(matrix: Matrix) -> Ratio:
    if len(matrix) == 1:
        return matrix[0][0]
    parts = [
        entry * _determinant([row[:j] + row[j + 1 :] for row in matrix[1:]])
        for j, entry in enumerate(matrix[0])
    ]
    return sum((-part if j % 2 else part for j, part in enumerate(parts[1:], 1)), parts[0])
