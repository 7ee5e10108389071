"""From multipliers in floating point to exact ones that meet every equation."""

from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat
from scipy import linalg

from lyapunov.certificates.model import write_certificate
from lyapunov.certificates.rationals import exact, rational, rounded_up
from lyapunov.certificates.sampled import Sampled
from pep import sdp
from pep.models.program import Program

BOUND_DIGITS = 9
Row = dict[int, fmpq]


def certificate(problem: Sampled, program: Program, weights: np.ndarray) -> dict[str, Any] | None:
    """A candidate for the exact checker, unless floating point already shows that it would fail."""
    weights, freedom = _projected(program, weights)
    size = len(program.face.live)
    if size and np.linalg.eigvalsh(sdp.unpack(program.form @ weights, size))[0] <= 0:
        return None
    values = [exact(Fraction(f"{each:.15e}")) for each in weights * program.units]
    if not _corrected(values, program.exact_equations, freedom * program.units):
        return None
    total = sum(values[column] for column in program.shares)
    if total <= 0:
        return None
    # The equations are homogeneous, so the metrics' shares can be made to sum to 1 last.
    values = [each / total for each in values]
    shares, multipliers = [fmpq(0)] * len(problem.metrics), {}
    for i, block in enumerate(program.face.blocks):
        given = iter(values[program.span(i)])
        rows = [[next(given) for _ in range(length)] for length in range(1, block.size + 1)]
        if isinstance(block.name, int):
            shares[block.name] = rows[0][0]
        elif any(map(any, rows)):
            multipliers[block.name] = rows if block.basis is None else _spread(rows, block.basis)
    bound = sum(value * constant for value, constant in zip(values, program.constants, strict=True))
    upper = rounded_up(rational(bound, "the bound", 10**5), BOUND_DIGITS)
    return write_certificate(problem, upper, shares, multipliers, program.face.shears)


def _projected(program: Program, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The nearest weights that meet the equations, where a small one may move only a little."""
    weights, freedom = weights.copy(), np.full(len(weights), abs(weights).max())
    signed = program.starts[program.signed]
    weights[signed] = freedom[signed] = np.maximum(weights[signed], 1e-14 * freedom[signed])
    for i in program.matrices:
        rows, columns, _ = sdp.triangle(program.face.blocks[i].size)
        diagonal = abs(weights[program.span(i)][rows == columns])
        freedom[program.span(i)] = np.sqrt(diagonal[rows] * diagonal[columns]) / 10
    if program.equations.shape[0]:
        scaled = program.equations.toarray() * freedom
        lengths = np.maximum(np.linalg.norm(scaled, axis=1), 1e-300)
        errors = program.equations @ weights / lengths
        moves = linalg.lstsq(scaled / lengths[:, None], errors, cond=1e-13, lapack_driver="gelsy")[
            0
        ]
        weights -= freedom * moves
    weights[signed] = np.maximum(weights[signed], 0)
    return weights, freedom


def _corrected(values: list[fmpq], equations: list[Row], freedom: np.ndarray) -> bool:
    """Solve each equation for the unknown that can best afford to move. False past the digits."""
    solved: list[tuple[int, Row]] = []
    for given in sorted(equations, key=len):
        row = dict(given)
        for pivot, other in solved:
            if factor := row.pop(pivot, None):
                for column, coefficient in other.items():
                    if entry := row.pop(column, 0) + factor * coefficient:
                        row[column] = entry
        if row:
            pivot = max(row, key=lambda column: abs(float(row[column])) * freedom[column])
            lead = -row.pop(pivot)
            if lead.height_bits() > 6000:
                return False
            solved.append((pivot, {column: c / lead for column, c in row.items()}))
    for pivot, row in reversed(solved):
        values[pivot] = sum((c * values[column] for column, c in row.items()), fmpq(0))
    return all(each.height_bits() < 6000 for each in values)


def _spread(rows: list[list[fmpq]], basis: Any) -> list[list[fmpq]]:
    size = range(len(rows))
    whole = (
        basis.transpose()
        * fmpq_mat([[rows[max(i, j)][min(i, j)] for j in size] for i in size])
        * basis
    )
    return [row[: i + 1] for i, row in enumerate(whole.tolist())]
