"""What the main rule leaves over, written as squares. A re-check takes it as a hint only."""

from functools import reduce
from operator import add
from typing import NamedTuple

from lyapunov.kernel.combination import split
from lyapunov.kernel.normal_form import Algebra, Sign
from lyapunov.kernel.ratio import Ratio
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.signs import Region
from lyapunov.kernel.terms import Term, bare, term
from lyapunov.tactics.readable import ratio_term


class Residual(NamedTuple):
    """The parts of a `standalone.checks.Combination` that go by the same names."""

    squares: list[tuple[Term, Term]]
    rest: Term
    form: tuple[list[Term], list[list[Term]]]
    vanishing: list[tuple[Term, Term]]


def residual_of(fact: Fact) -> Residual:
    """The pivots are the checker's, so each sign that they ask for is one that it has shown."""
    _, given, weighted, equations = fact.reason
    algebra = Algebra(each.claim for each in equations)
    region = Region(algebra, (each.claim for each in given))
    multipliers = [algebra.value(multiplier).ratio for multiplier, _ in weighted]
    remainder = algebra.slack(fact.claim).ratio
    for multiplier, (_, used) in zip(multipliers, weighted, strict=True):
        remainder = algebra.reduced(remainder - multiplier * algebra.slack(used.claim).ratio)
    positions, matrix, number = split(algebra, remainder)
    vectors = [algebra.atoms[position] for position in positions]
    squares, vanishing, left = [], [], list(range(len(vectors)))

    def shown(ratio: Ratio) -> Term:
        return ratio_term(algebra, ratio)

    def is_safe(ratio: Ratio) -> bool:
        return region.proves(Sign(Ratio(ratio.bottom), "!=", "a pivot"))

    while left := [i for i in left if any(matrix[i][j] for j in left)]:
        for i in sorted(left, key=lambda i: len(matrix[i][i])):
            row = {j: matrix[i][j] for j in left if matrix[i][j]}
            if i not in row or bare(fact.claim).op == "=":
                for j, entry in row.items():
                    both = entry if i == j else entry + entry
                    vanishing.append((shown(both), vectors[i] @ vectors[j]))
                break
            ratios = {j: algebra.reduced(entry / row[i]) for j, entry in row.items()}
            if all(map(is_safe, ratios.values())):
                parts = (_scaled(shown(ratio), vectors[j]) for j, ratio in ratios.items())
                squares.append((shown(row[i]), reduce(add, parts)))
                for a in row:
                    for b in row:
                        matrix[a][b] = algebra.reduced(matrix[a][b] - row[a] * ratios[b])
                break
        else:
            break
        left.remove(i)
    form = [vectors[i] for i in left], [[shown(matrix[i][j]) for j in left] for i in left]
    return Residual(squares, shown(number), form, vanishing)


def _scaled(factor: Term, vector: Term) -> Term:
    if factor.op == "neg":
        return -_scaled(factor.args[0], vector)
    return vector if factor == term(1) else factor * vector
