"""The multipliers that a certificate can use, and the directions in which its form can be positive.

Rounding needs room in every direction. A model has none where a vector is unbounded, or where a
shift of all points changes nothing, so those directions are cut away exactly before any rounding.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpq_mat
from scipy import linalg

from lyapunov import classes
from lyapunov.certificates.forms import Scalar, Vector
from lyapunov.certificates.model import Shear, images_of
from lyapunov.certificates.rationals import exact
from lyapunov.certificates.sampled import (
    Constraint,
    Grant,
    Sampled,
    SampledMap,
    Substitution,
    grants,
)

# Each follows from `interpolation`.
_WEAKER = ("convexity", "strong_convexity", "smoothness", "cocoercivity")
_NEARLY_INSIDE = 1e-3


class Block(NamedTuple):
    """A constraint, or a metric if `name` is its number. A matrix is seen through `basis`."""

    name: str | int
    constraint: Constraint
    basis: Any = None

    @property
    def size(self) -> int:
        return len(self.constraint.rows)


@dataclass(frozen=True)
class Face:
    """The form must vanish on the rows of every atom that is not `live`.

    `landmarks` are exact vectors, from which a subspace found in floating point is rebuilt.
    In floating point each atom is measured in its expected length, which `lengths` gives.
    """

    blocks: Sequence[Block]
    live: Sequence[str]
    landmarks: Sequence[Vector]
    lengths: Mapping[str, float]
    shears: Sequence[Shear] = ()

    @cached_property
    def positions(self) -> dict[str, int]:
        return {atom: i for i, atom in enumerate(self.live)}

    def dense(self, vectors: Sequence[Vector]) -> np.ndarray:
        """Their live coordinates, a row for each."""
        array = np.zeros((len(vectors), len(self.live)))
        for row, vector in zip(array, vectors, strict=True):
            for atom, coefficient in vector.terms.items():
                if (position := self.positions.get(atom)) is not None:
                    row[position] = float(coefficient) * self.lengths[atom]
        return array

    def without_directions(self, kernel: np.ndarray) -> "Face":
        """The face on which the form also vanishes at the columns of `kernel`."""
        rows = [[v.terms.get(atom, 0) for atom in self.live] for v in self._inside(kernel)]
        reduced = _echelon(
            rows, linalg.null_space(kernel.T).T / [self.lengths[a] for a in self.live]
        )
        pivots = {next(i for i, c in enumerate(row) if c): row for row in reduced}
        shear = {
            self.live[p]: Vector({self.live[q]: -c for q, c in enumerate(row) if c and q != p})
            for p, row in pivots.items()
        }
        shear = {atom: added for atom, added in shear.items() if added.terms}
        live = [self.live[p] for p in pivots]
        if not shear:
            return replace(self, live=live)
        put = Substitution(images_of(shear))
        blocks = [each._replace(constraint=put.constraint(each.constraint)) for each in self.blocks]
        return Face(
            blocks, live, [*map(put.vector, self.landmarks)], self.lengths, [*self.shears, shear]
        )

    def _inside(self, kernel: np.ndarray) -> list[Vector]:
        """Independent landmarks at right angles to the kernel, the nearest to that first."""
        array = self.dense(self.landmarks)
        lengths = np.linalg.norm(array, axis=1)
        array /= np.where(lengths > 0, lengths, 1)[:, None]
        errors = np.linalg.norm(array @ kernel, axis=1)
        chosen: list[Vector] = []
        span = np.zeros((0, len(self.live)))
        for i in np.argsort(np.maximum(errors, 1e-12), kind="stable"):
            if errors[i] > _NEARLY_INSIDE or len(chosen) == len(self.live) - kernel.shape[1]:
                break
            rest = array[i] - span.T @ (span @ array[i])
            rest -= span.T @ (span @ rest)
            if (length := np.linalg.norm(rest)) > 1e-7:
                chosen.append(self.landmarks[i])
                span = np.vstack([span, rest / length])
        return chosen


def narrowed(block: Block, kernel: np.ndarray) -> list[Block]:
    """The block, if anything is left of it, with a multiplier that vanishes on the kernel."""
    if kernel.shape[1] == block.size:
        return []
    basis, rows = _echelon([], linalg.null_space(kernel.T).T), block.constraint.rows

    def entry(u: list[fmpq], v: list[fmpq]) -> Scalar:
        pairs = ((i, a, j, b) for i, a in enumerate(u) if a for j, b in enumerate(v) if b)
        return Scalar.combination((a * b, rows[max(i, j)][min(i, j)]) for i, a, j, b in pairs)

    seen = Constraint([[entry(u, v) for v in basis[: i + 1]] for i, u in enumerate(basis)])
    through = fmpq_mat(basis) if block.basis is None else fmpq_mat(basis) * block.basis
    return [Block(block.name, seen, through)]


def _echelon(known: list[list[Any]], approximate: np.ndarray) -> list[list[fmpq]]:
    """An exact basis, in reduced echelon form, of a subspace that these rows nearly span.

    What the known vectors do not span is guessed to have small rational coordinates.
    """
    rank = len(approximate)
    if len(known) < rank:
        order = linalg.qr(approximate, pivoting=True)[2][:rank]
        for row in np.linalg.solve(approximate[:, order], approximate):
            guess = [exact(Fraction(c).limit_denominator(200)) for c in row]
            if len(known) < rank and fmpq_mat([*known, guess]).rank() > len(known):
                known = [*known, guess]
    return fmpq_mat(known).rref()[0].tolist() if known else []


def whole_face(problem: Sampled) -> Face:
    blocks = [Block(i, Constraint([[metric]])) for i, metric in enumerate(problem.metrics)]
    blocks += [Block(name, each) for name, each in problem.hypotheses.items()]
    for name, grant in grants(problem):
        if _is_needed(grant, problem.maps[grant.owner]) and (constraint := grant.build()):
            blocks.append(Block(name, constraint))
    given = [*problem.metrics, *(e for each in problem.hypotheses.values() for e in entries(each))]
    landmarks = [v for scalar in given for _, *pair in scalar.products for v in pair]
    for each in problem.maps.values():
        landmarks += _differences([sample.point for sample in each.samples])
        landmarks += _differences([s.gradient for s in each.samples if s.gradient is not None])
    products = (p for each in blocks for e in entries(each.constraint) for p in e.products)
    atoms = [*dict.fromkeys(atom for _, u, v in products for atom in (*u.terms, *v.terms))]
    # A guess at the lengths is rough, and worth making only where the units are far from 1.
    kinds = (kind for each in problem.maps.values() for kind in each.classes)
    units = [getattr(kind, name, None) for kind in kinds for name in ("L", "M", "diameter")]
    is_far = any(not 1 / 300 < float(unit) < 300 for unit in units if unit)
    lengths = _lengths(blocks, atoms) if is_far else dict.fromkeys(atoms, 1.0)
    return Face(blocks, atoms, [*map(Vector.atom, atoms), *landmarks], lengths)


def _lengths(blocks: list[Block], atoms: list[str]) -> dict[str, float]:
    """Those that make the entries of each form alike in size, by least squares."""
    places, rows, sizes = {atom: i for i, atom in enumerate(atoms)}, [], []
    for block in blocks[:20] + blocks[20 :: 1 + len(blocks) // 300]:
        form = block.constraint.rows[-1][-1]
        given: list[Any] = sorted(form.matrix().items(), key=lambda pair: pair[0][0] != pair[0][1])[
            :8
        ]
        given += [((), form.constant)] * bool(form.constant)
        if len(given) > 1:
            counts = np.array(
                [
                    np.bincount(np.array([places[a] for a in pair], int), minlength=len(atoms))
                    for pair, _ in given
                ]
            )
            logs = np.log10([abs(float(c)) for _, c in given])
            rows.append(counts - counts.mean(axis=0))
            sizes.append(logs.mean() - logs)
    powers = (
        np.linalg.lstsq(np.vstack(rows), np.concatenate(sizes))[0] if rows else np.zeros(len(atoms))
    )
    return dict(zip(atoms, 10.0**powers, strict=True))


def entries(constraint: Constraint) -> Iterator[Scalar]:
    return (entry for row in constraint.rows for entry in row)


def _differences(vectors: list[Vector]) -> list[Vector]:
    """The vectors, and each less the first, the last and the one before."""
    pairs = ((i, j) for i in range(len(vectors)) for j in {0, i - 1, len(vectors) - 1} if j != i)
    return [*vectors, *(vectors[i] - vectors[j] for i, j in pairs)]


def _is_needed(grant: Grant, of: SampledMap) -> bool:
    """False for what the other inequalities imply, which would only slow the solver."""
    spectral = [each.spectral for each in of.classes if hasattr(each, "spectral")]
    if grant.law in spectral:
        return not grant.places
    is_symmetric = not of.is_function or grant.law in ("bounded_domain", "trapezoid")
    if is_symmetric and grant.law != "adjointness":
        return list(grant.places) == sorted(grant.places)
    if grant.law in ("descent", "minimality"):
        return not any(isinstance(each, classes.Convex) for each in of.classes)
    if spectral and of.is_function:
        return grant.law not in ("interpolation", *_WEAKER)
    # With mu = L, `interpolation` no longer speaks of values.
    is_round = any(getattr(each, "mu", 0) == getattr(each, "L", None) for each in of.classes)
    return grant.law not in _WEAKER or (is_round and grant.law == "strong_convexity")
