"""Guesses at the multipliers of the main rule, by exact linear algebra.

Function values must cancel, which usually fixes most multipliers. The rest are tried at the corners
of what is left, where a multiplier or an entry of the residual form is zero, and between them.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice

from lyapunov.kernel.limits import TooLarge
from lyapunov.kernel.normal_form import Algebra
from lyapunov.kernel.ratio import Ratio
from lyapunov.tactics.linear import CONSTANT, Equation, System, matching_equations

MAX_SYSTEMS = 400
MAX_CORNERS = 40

# Whether the unknown of this number may take this value.
Admissible = Callable[[int, Ratio], bool]


def guesses(
    algebra: Algebra,
    target: Ratio,
    facts: Sequence[Ratio],
    squares: Sequence[Ratio],
    admissible: Admissible,
) -> Iterator[list[Ratio]]:
    """Multipliers for the facts, followed by those of the squares where any are used."""
    seen = set()
    searches = (
        _exact(algebra, target, facts, admissible),
        _exact(algebra, target, [*facts, *squares], admissible) if squares else (),
        _leaving_a_form(algebra, target, facts, admissible),
    )
    for search in searches:
        # Elimination can outgrow the limits where another search does not.
        with suppress(TooLarge):
            for guess in search:
                key = tuple((i, value.key) for i, value in enumerate(guess) if value)
                if key not in seen:
                    seen.add(key)
                    yield guess


def best_effort(algebra: Algebra, target: Ratio, facts: Sequence[Ratio]) -> list[Ratio]:
    """Multipliers that cancel what they can, function values first."""
    equations = matching_equations(algebra, target, facts)
    system = System(algebra, len(facts))
    for position in sorted(equations, key=lambda p: (p == CONSTANT, p in algebra.inner_products)):
        system = system.plus(equations[position]) or system
    return system.solution()


def _exact(
    algebra: Algebra, target: Ratio, columns: Sequence[Ratio], admissible: Admissible
) -> Iterator[list[Ratio]]:
    """Combinations that leave no quantity."""
    equations = matching_equations(algebra, target, columns)
    optional = [equations.pop(CONSTANT)] if CONSTANT in equations else []
    if system := System(algebra, len(columns)).plus_all(equations.values()):
        optional += _plain_values(system, target)
        yield from _corners(system, optional, admissible)


def _leaving_a_form(
    algebra: Algebra, target: Ratio, facts: Sequence[Ratio], admissible: Admissible
) -> Iterator[list[Ratio]]:
    equations = matching_equations(algebra, target, facts)
    pairs = algebra.inner_products
    entries = {pairs[position]: row for position, row in equations.items() if position in pairs}
    values = [row for position, row in equations.items() if position not in (CONSTANT, *pairs)]
    system = System(algebra, len(facts)).plus_all(values)
    system = system and _without_empty_rows(system, entries)
    if system is None:
        return
    optional = [equations[CONSTANT]] if CONSTANT in equations else []
    optional += [*entries.values(), *_plain_values(system, target)]
    optional += _widest_margins(system, entries)
    corners = []
    for corner in _corners(system, optional, admissible):
        corners.append(corner)
        yield corner
    # The feasible multipliers are a convex set, which may lie between two corners.
    for first, second in combinations(corners[:6], 2):
        yield [(a + b) / algebra.constant(2) for a, b in zip(first, second, strict=True)]


def _plain_values(system: System, target: Ratio) -> list[Equation]:
    """Each multiplier as 0; and as 1 first, where a contradiction leaves their scale open."""
    values = (1, 0) if target.is_constant else (0,)
    return [system.fixing(i, value) for value in values for i in reversed(range(system.size))]


def _widest_margins(system: System, entries: dict[tuple[int, int], Equation]) -> list[Equation]:
    """With one multiplier m left, where each minor ac - b^2 of the form is stationary in m."""
    free = [i for i in range(system.size) if i not in system.rows]
    if len(free) != 1:
        return []
    # An entry is right - slope * m. That of a cross term is twice the matrix's.
    lines = {pair: system.remainder(row) for pair, row in entries.items()}
    equations, two = [], system.algebra.constant(2)
    for i, j in lines:
        if i != j and (i, i) in lines and (j, j) in lines:
            (a1, a0), (b1, b0), (c1, c0) = (
                (lines[p][free[0]], lines[p][-1]) for p in ((i, i), (i, j), (j, j))
            )
            equation = system.fixing(free[0])
            equation[free[0]] = system.algebra.reduced(two * two * a1 * c1 - b1 * b1)
            equation[-1] = system.algebra.reduced(two * (a0 * c1 + a1 * c0) - b0 * b1)
            equations.append(equation)
    return equations


def _without_empty_rows(system: System, entries: dict[tuple[int, int], Equation]) -> System | None:
    """A semidefinite form with a zero on its diagonal has zeros in that whole row."""
    remaining = {vector for pair in entries for vector in pair}
    while empty := {
        a for a in remaining if (a, a) not in entries or not any(system.remainder(entries[a, a]))
    }:
        remaining -= empty
        extended = system.plus_all(row for pair, row in entries.items() if empty.intersection(pair))
        if extended is None:
            return None
        system = extended
    return system


def _corners(
    system: System, optional: list[Equation], admissible: Admissible
) -> Iterator[list[Ratio]]:
    def visit(current: System, start: int) -> Iterator[System]:
        if not all(admissible(i, value) for i, value in current.fixed_values().items()):
            yield system
            return
        yield current
        for i in range(start, len(optional)) if not current.is_determined else ():
            extended = current.plus(optional[i])
            if extended is not None and extended is not current:
                yield from visit(extended, i + 1)

    visited = islice(visit(system, 0), MAX_SYSTEMS)
    solutions = (each.solution() for each in visited if each.is_determined)
    seen: set[tuple[str, ...]] = set()
    for solution in solutions:
        key = tuple(value.key for value in solution)
        if key not in seen and len(seen) < MAX_CORNERS:
            seen.add(key)
            if all(admissible(i, value) for i, value in enumerate(solution)):
                yield solution
