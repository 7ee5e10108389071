"""A face in floating point: one unknown for each entry of each multiplier."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq
from scipy import linalg, sparse

from lyapunov.certificates.forms import Scalar
from pep import sdp
from pep.models.face import Face

TOLERANCE = 1e-10
_CHUNK = 2000


class Attempt(NamedTuple):
    """Multipliers, the worst Gram matrix, and the share of `value` that the margin costs."""

    solution: sdp.Solution
    weights: Any = None
    gram: Any = None
    value: float = np.inf
    cost: float = np.inf


class Program:
    """Each unknown is scaled by `units`, so that its column has length 1."""

    def __init__(self, face: Face) -> None:
        self.face = face
        self.starts = np.cumsum([0, *(b.size * (b.size + 1) // 2 for b in face.blocks)])
        forms = [
            entry if i == j else 2 * entry
            for block in face.blocks
            for i, row in enumerate(block.constraint.rows)
            for j, entry in enumerate(row)
        ]
        self.constants = [form.constant for form in forms]
        self.exact_equations = self._equations(forms)
        listed = [
            (r, c, float(v)) for r, row in enumerate(self.exact_equations) for c, v in row.items()
        ]
        rows, columns, values = np.array(listed).reshape(-1, 3).T
        shape = len(self.exact_equations), len(forms)
        equations = sparse.csr_array((values, (rows.astype(int), columns.astype(int))), shape=shape)
        form = -self._packed(forms)
        lengths = np.sqrt(form.power(2).sum(axis=0) + equations.power(2).sum(axis=0))
        if any(length != 1 for length in face.lengths.values()):
            # The values then have a scale of their own, which only the forms show.
            own = np.sqrt(form.power(2).sum(axis=0))
            lengths = np.where(
                own > 0, own, lengths * np.median(own[own > 0]) if own.any() else lengths
            )
        self.matrices = [i for i, block in enumerate(face.blocks) if block.size > 1]
        for i in self.matrices:
            lengths[self.span(i)] = lengths[self.span(i)].max()
        self.units = 1 / np.where(lengths > 0, lengths, 1)
        self.form, self.equations = (
            _scaled(form, self.units),
            _unit_rows(_scaled(equations, self.units)),
        )
        self.independent = _independent_rows(self.equations)
        self.cost = np.array([float(each) for each in self.constants]) * self.units
        self.signed = [
            i for i, b in enumerate(face.blocks) if b.size == 1 and not b.constraint.is_equation
        ]
        self.shares = [self.starts[i] for i, b in enumerate(face.blocks) if isinstance(b.name, int)]

    @property
    def size(self) -> float:
        """A guess at the size of the bound."""
        is_scaled = any(length != 1 for length in self.face.lengths.values())
        return float(1 / self.units[self.shares].max()) if is_scaled else 1.0

    def span(self, block: int) -> slice:
        return slice(self.starts[block], self.starts[block + 1])

    def attempt(self, lengths: np.ndarray, size: float, margin: float, solver: str) -> Attempt:
        """The least bound with that much room, scaled to these atoms' lengths and that size."""
        rows, columns, _ = sdp.triangle(len(lengths))
        cones, identity, blocks = self._cones(lengths[rows] * lengths[columns])
        room = margin * identity * (np.arange(len(identity)) >= len(self.signed))
        total = np.zeros((1, len(self.units)))
        total[0, self.shares] = self.units[self.shares] * size
        matrix = sparse.vstack([cones, self.independent, sparse.csr_array(total)])
        offset = np.concatenate([-room, np.zeros(self.independent.shape[0]), [-1]])
        count = self.independent.shape[0] + 1
        program = sdp.Program(self.cost, matrix, offset, len(self.signed), blocks, count)
        solution = _solved(program, solver)
        if solution.x is None or solution.dual is None:
            return Attempt(solution)
        gram = program.split(solution.dual)[1][0] if len(lengths) else np.zeros((0, 0))
        weights, paid = solution.x * size, room @ solution.dual[: len(room)] * size
        return Attempt(
            solution, weights, gram * np.outer(lengths, lengths), self.cost @ weights, paid
        )

    def widest(self, solver: str) -> tuple[sdp.Program, sdp.Solution]:
        """The multipliers with the most room. Where that is none, the dual says what blocks it."""
        cones, identity, blocks = self._cones(np.ones(self.form.shape[0]))
        width = sparse.csr_array(-identity[:, None])
        total = sparse.csr_array(-(identity @ cones)[None, :])
        matrix = sparse.block_array([[total, None], [cones, width], [self.independent, None]])
        offset = np.zeros(matrix.shape[0])
        offset[0] = identity.sum()
        cost = np.append(np.zeros(len(self.units)), -1)
        program = sdp.Program(
            cost, matrix, offset, 1 + len(self.signed), blocks, self.independent.shape[0]
        )
        return program, _solved(program, solver)

    def _cones(self, scale: np.ndarray) -> tuple[Any, np.ndarray, tuple[int, ...]]:
        """The rows of the signs, the form and the matrices; the identity in them; their sizes."""
        unknowns = sparse.eye_array(len(self.units), format="csr")
        parts = [unknowns[self.starts[self.signed]], sparse.diags_array(scale) @ self.form]
        sizes = [len(self.face.live), *(self.face.blocks[i].size for i in self.matrices)]
        for i, size in zip(self.matrices, sizes[1:], strict=True):
            parts.append(sparse.diags_array(sdp.triangle(size)[2]) @ unknowns[self.span(i)])
        identity = np.concatenate(
            [np.ones(len(self.signed)), *(sdp.pack(np.eye(s)) for s in sizes)]
        )
        return sparse.vstack(parts, format="csr"), identity, tuple(filter(None, sizes))

    def _packed(self, forms: list[Scalar]) -> Any:
        """The live part of each quadratic form, as a column."""
        size, parts = len(self.face.live), []
        for start in range(0, len(forms), _CHUNK):
            chunk = forms[start : start + _CHUNK]
            products: list[Any] = [
                (i, *each) for i, form in enumerate(chunk) for each in form.products
            ]
            left, right = (self.face.dense([each[side] for each in products]) for side in (2, 3))
            where = [each[0] for each in products], np.arange(len(products))
            factors = [float(each[1]) for each in products]
            gather = sparse.csr_array(
                (factors, where), shape=(len(chunk), len(products)), dtype=float
            )
            packed = gather @ sdp.packed_products(left, right).reshape(
                len(products), size * (size + 1) // 2
            )
            sizes = abs(gather) @ (np.linalg.norm(left, axis=1) * np.linalg.norm(right, axis=1))
            # What cancels exactly must not leave a trace with a sign.
            parts.append(sparse.csr_array(packed * (abs(packed) > 1e-14 * sizes[:, None])))
        return sparse.vstack(parts).T.tocsr()

    def _equations(self, forms: list[Scalar]) -> list[dict[int, fmpq]]:
        """That each value cancels, and each entry in the row of an atom that is not live."""
        rows: dict[Any, dict[int, fmpq]] = defaultdict(dict)
        for column, form in enumerate(forms):
            for key, coefficient in (*form.values.items(), *self._dead_entries(form)):
                rows[key][column] = rows[key].get(column, 0) + coefficient
        nonzero = ({column: c for column, c in row.items() if c} for row in rows.values())
        return [row for row in nonzero if row]

    def _dead_entries(self, form: Scalar) -> Iterator[tuple[tuple[str, str], fmpq]]:
        live = self.face.positions
        for factor, left, right in form.products:
            dead = [(b, c) for b, c in right.terms.items() if b not in live]
            for a, weight in left.terms.items():
                for b, other in dead if a in live else right.terms.items():
                    yield (min(a, b), max(a, b)), factor * weight * other


def _scaled(matrix: Any, units: np.ndarray) -> Any:
    return sparse.csr_array(matrix @ sparse.diags_array(units))


def _unit_rows(matrix: Any) -> Any:
    if not matrix.shape[0]:
        return matrix
    return sparse.csr_array(sparse.diags_array(1 / np.sqrt(matrix.power(2).sum(axis=1))) @ matrix)


def _independent_rows(matrix: Any) -> Any:
    """Equations that repeat each other cost a solver its last digits."""
    if not matrix.shape[0]:
        return matrix
    triangle, order = linalg.qr(matrix.toarray().T, mode="r", pivoting=True)
    return matrix[np.sort(order[: (abs(np.diag(triangle)) > 1e-10).sum()])]


def _solved(program: sdp.Program, solver: str) -> sdp.Solution:
    solution = sdp.solve(program, solver, TOLERANCE)
    if solution.status == "failed":
        return sdp.solve(program, solver, 10 * TOLERANCE, regularisation=1e-7)
    return solution
