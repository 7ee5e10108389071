"""A model at finitely many points: samples of functions and operators, hypotheses and metrics.

Its atoms are any vectors of a real Hilbert space, and its values any real numbers, for which each
sample is a true one and each hypothesis holds.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import permutations, product
from typing import Any, NamedTuple

from lyapunov.certificates.forms import Scalar, Vector
from lyapunov.classes import Equality, Inequality, Sample, geometry, reading
from lyapunov.classes.linear import adjointness
from lyapunov.errors import InputError


class Constraint(NamedTuple):
    """The symmetric matrix, given by its lower rows, is positive semidefinite, or is 0."""

    rows: Sequence[Sequence[Scalar]]
    is_equation: bool = False

    @staticmethod
    def of(inequality: Inequality) -> "Constraint":
        return Constraint([[Scalar() + inequality.slack]], isinstance(inequality, Equality))


@dataclass
class SampledMap:
    """A function, whose samples have values, or an operator. `minimisers` index the samples."""

    is_function: bool
    classes: Sequence[Any]
    samples: list[Sample] = field(default_factory=list)
    minimisers: list[int] = field(default_factory=list)
    adjoint_of: str | None = None


@dataclass
class Sampled:
    """The quantity to bound is the least of the `metrics`."""

    maps: dict[str, SampledMap] = field(default_factory=dict)
    hypotheses: dict[str, Constraint] = field(default_factory=dict)
    metrics: list[Scalar] = field(default_factory=list)

    def substituted(self, images: Mapping[str, Vector], limit: float = math.inf) -> "Sampled":
        """With these vectors in place of those atoms."""
        put = Substitution(images, limit)

        def sample(each: Sample) -> Sample:
            value = None if each.value is None else put.scalar(each.value)
            gradient = None if each.gradient is None else put.vector(each.gradient)
            return Sample(put.vector(each.point), value, gradient)

        return Sampled(
            {name: replace(m, samples=[*map(sample, m.samples)]) for name, m in self.maps.items()},
            {name: put.constraint(each) for name, each in self.hypotheses.items()},
            [*map(put.scalar, self.metrics)],
        )


class Substitution:
    def __init__(self, images: Mapping[str, Vector], limit: float = math.inf) -> None:
        self._images, self._limit, self._work = images, limit, 0

    def vector(self, vector: Vector) -> Vector:
        moved = [atom for atom in vector.terms if atom in self._images]
        if not moved:
            return vector
        self._work += sum(len(self._images[atom].terms) for atom in moved)
        if self._work > self._limit:
            raise InputError(f"a change of basis is past the limit of {self._limit} terms")
        rest = Vector({a: c for a, c in vector.terms.items() if a not in self._images})
        return sum((self._images[atom] * vector.terms[atom] for atom in moved), rest)

    def scalar(self, scalar: Scalar) -> Scalar:
        products = tuple((c, self.vector(u), self.vector(v)) for c, u, v in scalar.products)
        return Scalar(products, scalar.values, scalar.constant)

    def constraint(self, constraint: Constraint) -> Constraint:
        return constraint._replace(rows=[[*map(self.scalar, row)] for row in constraint.rows])


class Grant(NamedTuple):
    """An inequality of a class at some samples. `build` gives None if one lacks a gradient."""

    owner: str
    law: str
    places: tuple[int, ...]
    build: Callable[[], Constraint | None]


def grants(problem: Sampled) -> Iterator[tuple[str, Grant]]:
    """All that the classes grant, under the names that a certificate uses."""
    for owner, each in problem.maps.items():
        found = [
            (f"{type(kind).__name__}.{law}" if len(each.classes) > 1 else law, law, places, build)
            for kind in each.classes
            for law, places, build in grants_of(kind, each)
        ]
        least = reading.Law("minimality", geometry.minimality, reading.AT_MINIMISERS)
        found += [(law, law, places, build) for law, places, build in _at_samples(least, each)]
        if each.adjoint_of is not None:
            pairs = product(
                enumerate(problem.maps[each.adjoint_of].samples), enumerate(each.samples)
            )
            for (i, a), (j, b) in pairs:
                found.append(
                    (
                        "adjointness",
                        "adjointness",
                        (i, j),
                        partial(constraint_at, adjointness, a, b),
                    )
                )
        for title, law, places, build in found:
            name = " ".join([f"{owner}:", title, *(str(place + 1) for place in places)])
            yield name, Grant(owner, law, places, build)


def grants_of(kind: Any, of: SampledMap) -> Iterator[tuple[str, tuple[int, ...], Any]]:
    for law in reading.laws(kind):
        yield from _at_samples(law, of)
        if law.name == getattr(kind, "spectral", None) and reading.is_in_library(kind):
            yield law.name, (), partial(_polarised, law, of)


def _at_samples(law: reading.Law, of: SampledMap) -> Iterator[tuple[str, tuple[int, ...], Any]]:
    indices = range(len(of.samples))
    if law.samples == reading.AT_MINIMISERS:
        places: Any = (pair for pair in product(indices, of.minimisers) if pair[0] != pair[1])
    elif law.name == "skewness":
        places = product(indices, repeat=2)
    else:
        places = permutations(indices, len(law.samples))
    for place in places:
        yield law.name, place, partial(constraint_at, law.write, *(of.samples[i] for i in place))


def constraint_at(write: Callable[..., Inequality], *samples: Sample) -> Constraint | None:
    try:
        return Constraint.of(write(*samples))
    except TypeError:
        if all(each.gradient is not None for each in samples):
            raise
        return None


def _polarised(law: reading.Law, of: SampledMap) -> Constraint | None:
    """The law's quadratic form as a matrix, on differences from the first sample or from 0."""
    origin = Sample(Vector(), None, Vector())
    base, *others = of.samples if of.is_function else [origin, *of.samples]
    if not others or any(each.gradient is None for each in (base, *others)):
        return None

    def entry(a: Sample, b: Sample) -> Scalar:
        return (law.write(a, base).slack + law.write(b, base).slack - law.write(a, b).slack) / 2

    return Constraint([[entry(a, b) for b in others[: i + 1]] for i, a in enumerate(others)])
