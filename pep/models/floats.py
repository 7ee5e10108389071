"""Exact vectors and forms from coefficients that were computed in floating point.

Rounding leaves traces of 1e-17 in directions that should cancel. If such a direction is unbounded,
the rounded problem has no finite bound. So what is dependent up to rounding is made dependent.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np
from flint import fmpq

from lyapunov.certificates.forms import Product, Vector
from lyapunov.certificates.rationals import exact, rational
from lyapunov.certificates.sampled import Substitution

# A coefficient counts as 0 if it is this small beside the terms that were summed to make it. Its
# size beside other coefficients says nothing, since atoms come in any scale.
NOISE = 1e-12


def simplest(number: float) -> fmpq:
    """A short fraction within rounding of the number, or else its decimal."""
    decimal = rational(number, "a coefficient")
    short = decimal.limit_denominator(100_000)
    return exact(short if abs(short - decimal) <= abs(decimal) * Fraction(1, 2**49) else decimal)


def vector_of(coefficients: Mapping[str, float]) -> Vector:
    return Vector({atom: simplest(c) for atom, c in coefficients.items() if c})


class Span:
    """The span of the vectors so far. One that is nearly in it is moved into it."""

    def __init__(self) -> None:
        self._rows: dict[str, Vector] = {}

    def snapped(self, vector: Vector, base: Vector) -> Vector:
        """The vector, moved so that its difference from the base is in the span if it nearly is."""
        rest, summed = vector - base, [vector, base]
        for pivot, row in self._rows.items():
            if pivot in rest.terms:
                summed.append(row * rest.terms[pivot])
                rest -= summed[-1]
        sizes = {a: sum(abs(float(each.terms.get(a, 0))) for each in summed) for a in rest.terms}
        if all(abs(float(c)) <= NOISE * sizes[atom] for atom, c in rest.terms.items()):
            return vector - rest
        # A late atom, if it is not tiny: each step of a method brings one, so rows stay short.
        pivot = [a for a, c in rest.terms.items() if abs(float(c)) > 1e-3 * length(rest)][-1]
        new = rest / rest.terms[pivot]
        for other, row in self._rows.items():
            if pivot in row.terms:
                self._rows[other] = row - new * row.terms[pivot]
        self._rows[pivot] = new
        return vector

    def products(self, matrix: np.ndarray, atoms: Sequence[str]) -> Iterator[Product]:
        """A quadratic form, exactly free of each direction outside the span that it nearly is."""
        basis = [self._rows.get(atom, Vector.atom(atom)) for atom in atoms]
        outside = [*dict.fromkeys(a for row in basis for a in row.terms if a not in atoms)]
        names, basis = [*atoms, *outside], [*basis, *map(Vector.atom, outside)]
        # An atom is its row less that row's other atoms, none of which has a row.
        change = np.array(
            [[-float(row.terms.get(a, 0)) for a in names] for row in basis[: len(atoms)]]
        )
        np.fill_diagonal(change, 1)
        put = Substitution(dict(zip(names, basis, strict=True)))
        for weight, left, right in _factored(
            change.T @ matrix @ change, abs(change.T) @ abs(matrix) @ abs(change)
        ):
            u, v = (
                put.vector(vector_of(dict(zip(names, row.tolist(), strict=True))))
                for row in (left, right)
            )
            yield simplest(float(weight)), u, v


def length(vector: Vector) -> float:
    return max((abs(float(c)) for c in vector.terms.values()), default=0)


def _factored(
    matrix: np.ndarray, sizes: np.ndarray
) -> Iterator[tuple[float, np.ndarray, np.ndarray]]:
    """Few squares and products, so that the rank and the zeros of the diagonal survive rounding."""
    while (matrix := matrix * (abs(matrix) > NOISE * sizes)).any():
        diagonal = abs(np.diag(matrix))
        linear = (matrix != 0).sum(axis=1) * (diagonal == 0)
        i = int(linear.argmax() if linear.any() else diagonal.argmax())
        # A square that made the other entries grow would bury them in its own rounding.
        if not linear.any() and (matrix[i] ** 2 <= 100 * diagonal[i] * diagonal).all():
            weight, row = matrix[i, i], matrix[i] / matrix[i, i]
            other = row
        else:
            other = np.eye(len(matrix))[i]
            row = 2 * matrix[i] - matrix[i, i] * other
            weight = row[abs(row).argmax()]
            row = row / weight
        taken = weight * (np.outer(row, other) + np.outer(other, row)) / 2
        matrix, sizes = matrix - taken, sizes + abs(taken)
        yield weight, other, row
