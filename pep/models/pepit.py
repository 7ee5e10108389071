"""A problem of PEPit as a sampled model. Its samples and its own constraints are taken over."""

import copy
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from lyapunov import classes
from lyapunov.certificates.forms import Scalar, Vector
from lyapunov.certificates.sampled import Constraint, Sampled, SampledMap
from lyapunov.classes import Sample, reading
from lyapunov.errors import InputError
from pep.models.floats import Span, simplest, vector_of
from pep.models.names import Names

# For each class of PEPit, ours, and the attributes that hold their constants.
_CLASSES: dict[str, list[tuple[Any, ...]]] = {
    "ConvexFunction": [(classes.Convex,)],
    "ConvexIndicatorFunction": [(classes.Indicator, "D")],
    "ConvexLipschitzFunction": [(classes.LipschitzConvex, "M")],
    "ConvexQGFunction": [(classes.QuadraticallyBounded, "L")],
    "ConvexSupportFunction": [(classes.Support,), (classes.LipschitzConvex, "M")],
    "RsiEbFunction": [(classes.RestrictedSecant, "mu"), (classes.ErrorBound, "L")],
    "SmoothConvexFunction": [(classes.SmoothConvex, "L")],
    "SmoothConvexLipschitzFunction": [(classes.SmoothConvex, "L"), (classes.LipschitzConvex, "M")],
    "SmoothFunction": [(classes.Smooth, "L")],
    "SmoothQuadraticLojasiewiczFunctionCheap": [
        (classes.Smooth, "L"),
        (classes.PolyakLojasiewicz, "mu"),
    ],
    "SmoothStronglyConvexFunction": [(classes.SmoothStronglyConvex, "L", "mu")],
    "SmoothStronglyConvexQuadraticFunction": [(classes.Quadratic, "L", "mu")],
    "StronglyConvexFunction": [(classes.StronglyConvex, "mu")],
    "CocoerciveOperator": [(classes.Cocoercive, "beta")],
    "CocoerciveStronglyMonotoneOperatorCheap": [
        (classes.Cocoercive, "beta"),
        (classes.StronglyMonotone, "mu"),
    ],
    "LinearOperator": [(classes.Linear, "L")],
    "LipschitzOperator": [(classes.Lipschitz, "L")],
    "LipschitzStronglyMonotoneOperatorCheap": [
        (classes.Lipschitz, "L"),
        (classes.StronglyMonotone, "mu"),
    ],
    "MonotoneOperator": [(classes.Monotone,)],
    "NegativelyComonotoneOperator": [(lambda rho: classes.Comonotone(-rho), "rho")],
    "NonexpansiveOperator": [(classes.Nonexpansive,)],
    "SkewSymmetricLinearOperator": [(classes.SkewLinear, "L")],
    "StronglyMonotoneOperator": [(classes.StronglyMonotone, "mu")],
    "SymmetricLinearOperator": [(classes.SymmetricLinear, "L", "mu")],
}
# What is left of a class whose first constant is infinite.
_WITHOUT_BOUND: dict[Any, Any] = {
    classes.Indicator: classes.Indicator,
    classes.LipschitzConvex: classes.Convex,
    classes.SmoothConvex: classes.Convex,
    classes.SmoothStronglyConvex: classes.StronglyConvex,
}
_AROUND_MINIMISERS = (
    classes.QuadraticallyBounded,
    classes.RestrictedSecant,
    classes.PolyakLojasiewicz,
)
# Options of those classes that add constraints of their own, and the names that these get.
_OPTIONS = {"R": "_radius(", "v": "_infimal_displacement_vector(", "alpha": "_combined_smoothness_"}


def sampled_from_pepit(problem: Any) -> Sampled:
    try:
        import PEPit
    except ImportError:
        raise InputError("from_pepit needs PEPit: install lyapunov[pepit]") from None
    if not isinstance(problem, PEPit.PEP):
        raise InputError(f"from_pepit takes a PEPit.PEP, not a {type(problem).__name__}")
    if not problem.list_of_performance_metrics:
        raise InputError("the problem has no performance metric")
    functions, partitions = (
        [*PEPit.Function.list_of_functions],
        PEPit.BlockPartition.list_of_partitions,
    )
    if not all(any(each is other for other in functions) for each in problem.list_of_functions):
        raise InputError(
            "PEPit has forgotten this problem's functions: a later PEP() replaced them"
        )
    registries = PEPit.Point, PEPit.Expression, PEPit.Constraint, PEPit.PSDMatrix, PEPit.Function
    with _restoring([*registries, *functions, *partitions]):
        return _Reader().read(problem, functions, partitions)


@contextmanager
def _restoring(owners: Sequence[Any]) -> Iterator[None]:
    """Asking PEPit for a class's constraints changes its objects and its counters."""
    saved = [
        (owner, name, value, copy.copy(value))
        for owner in owners
        for name, value in vars(owner).items()
        if type(value) in (int, list, dict) and not name.startswith("__")
    ]
    try:
        yield
    finally:
        for owner, name, value, content in saved:
            if not isinstance(value, int):
                value.clear()
                (value.extend if isinstance(value, list) else value.update)(content)
            setattr(owner, name, value)


def _classes_of(function: Any) -> list[Any] | None:
    """None if we have no such class, or none with such constants."""
    kind, found = type(function), []
    if kind.__name__ not in _CLASSES or not kind.__module__.startswith("PEPit."):
        return None
    for build, *names in _CLASSES[kind.__name__]:
        given = [getattr(function, name) for name in names]
        if given and math.isinf(given[0]) and build in _WITHOUT_BOUND:
            build, given = _WITHOUT_BOUND[build], given[1:]
        if not all(map(math.isfinite, given)):
            return None
        found.append(build(*map(simplest, given)))
    found = list({type(each): each for each in found}.values())
    return found if all(all(reading.signs_of_constants([each])) for each in found) else None


class _Reader:
    def __init__(self) -> None:
        self._names, self._span, self._result = Names(), Span(), Sampled()
        self._leaves: dict[int, str] = {}
        self._seen: dict[Any, Vector] = {}

    def read(self, problem: Any, functions: list[Any], partitions: list[Any]) -> Sampled:
        conditions = [*problem.list_of_constraints, *problem.list_of_psd]
        adjoints = [each.T for each in functions if type(each).__name__ == "LinearOperator"]
        leaves = [f for f in functions if f.get_is_leaf() and not any(f is a for a in adjoints)]
        kinds = [*map(_classes_of, leaves)]
        for function, known in zip(leaves, kinds, strict=True):
            conditions += self._class_conditions(function, known)
        for partition in partitions:
            partition.add_partition_constraints()
            conditions += partition.list_of_constraints
        conditions += [c for f in functions for c in (*f.list_of_constraints, *f.list_of_psd)]
        everything = [each.list_of_points for each in (*leaves, *adjoints)]
        for part in (1, 0):
            for samples in everything:
                self._align([sample[part] for sample in samples])
        for function, known in zip(leaves, kinds, strict=True):
            if known is not None:
                self._add_map(function, known)
        self._result.metrics = [*map(self._scalar, problem.list_of_performance_metrics)]
        for condition in conditions:
            if getattr(condition, "activated", True):
                self._add_condition(condition)
        return self._result

    def _class_conditions(self, function: Any, known: list[Any] | None) -> list[Any]:
        """The constraints of its class that ours do not rebuild."""
        is_needed = any(isinstance(each, _AROUND_MINIMISERS) for each in known or ())
        if is_needed and not function.list_of_stationary_points:
            function.stationary_point()
        extras = [mark for name, mark in _OPTIONS.items() if _is_set(getattr(function, name, None))]
        if known is not None and not extras:
            return []
        function.list_of_class_psd = []
        try:
            function.set_class_constraints()
        except NotImplementedError:
            raise InputError(f"{type(function).__name__} is no class with constraints") from None
        found = [*function.list_of_class_constraints, *function.list_of_class_psd]
        return [c for c in found if known is None or any(mark in c.get_name() for mark in extras)]

    def _align(self, points: list[Any]) -> None:
        """Fix these vectors so that a shift cancels exactly from their differences."""
        vectors = sorted(map(self._raw, points), key=lambda each: bool(each.terms))
        base = self._seen.setdefault(vectors[0].key(), vectors[0]) if vectors else Vector()
        for vector in vectors:
            snapped = self._span.snapped(self._seen.get(vector.key(), vector), base)
            self._seen.setdefault(vector.key(), snapped)

    def _add_map(self, function: Any, known: list[Any], adjoint_of: str | None = None) -> None:
        is_function = type(known[0]) in reading.OF_FUNCTIONS.values()
        name = self._names.new(function.get_name(), "f" if is_function else "A")
        samples = [
            Sample(self._vector(x), self._scalar(value) if is_function else None, self._vector(g))
            for x, g, value in function.list_of_points
        ]
        is_needed = any(isinstance(each, _AROUND_MINIMISERS) for each in known)
        minimisers = [i for i, each in enumerate(samples) if is_needed and not each.gradient.terms]
        self._result.maps[name] = SampledMap(is_function, known, samples, minimisers, adjoint_of)
        if type(function).__name__ == "LinearOperator":
            self._add_map(function.T, known, name)

    def _add_condition(self, condition: Any) -> None:
        def add(rows: list[list[Scalar]], is_equation: bool) -> None:
            words = re.sub(r"[^\w .,()-]", " ", condition.get_name() or "a matrix")[:100]
            number = len(self._result.hypotheses) + 1
            self._result.hypotheses[f"{number}. {words}"] = Constraint(rows, is_equation)

        if hasattr(condition, "expression"):
            add(
                [[-self._scalar(condition.expression)]],
                condition.equality_or_inequality == "equality",
            )
            return
        matrix = condition.matrix_of_expressions
        add([[self._scalar(matrix[i, j]) for j in range(i + 1)] for i in range(len(matrix))], False)
        for i, j in zip(*np.tril_indices(len(matrix), -1), strict=True):
            if matrix[i, j] is not matrix[j, i]:
                skew = self._scalar(matrix[i, j] - matrix[j, i])
                if skew.products or skew.values or skew.constant:
                    add([[skew]], True)

    def _leaf(self, leaf: Any, stem: str) -> str:
        if id(leaf) not in self._leaves:
            self._leaves[id(leaf)] = self._names.new(leaf.get_name(), stem)
        return self._leaves[id(leaf)]

    def _raw(self, point: Any) -> Vector:
        terms = sorted(point.decomposition_dict.items(), key=lambda pair: pair[0].counter)
        return vector_of({self._leaf(leaf, "v"): c for leaf, c in terms})

    def _vector(self, point: Any) -> Vector:
        return self._seen[self._raw(point).key()]

    def _scalar(self, expression: Any) -> Scalar:
        terms = {key: c for key, c in expression.decomposition_dict.items() if c}
        pairs = {key: c for key, c in terms.items() if isinstance(key, tuple)}
        leaves = sorted({id(p): p for key in pairs for p in key}.values(), key=lambda p: p.counter)
        places, matrix = {id(p): i for i, p in enumerate(leaves)}, np.zeros((len(leaves),) * 2)
        for (left, right), coefficient in pairs.items():
            matrix[places[id(left)], places[id(right)]] += coefficient
        matrix = (matrix + matrix.T) / 2
        products = (
            self._span.products(matrix, [self._leaf(each, "v") for each in leaves])
            if leaves
            else ()
        )
        values = {
            self._leaf(k, "y"): simplest(c)
            for k, c in terms.items()
            if not isinstance(k, tuple | int)
        }
        constant = sum(
            c for key, c in expression.decomposition_dict.items() if isinstance(key, int)
        )
        return Scalar(tuple(products), values, simplest(constant))


def _is_set(option: Any) -> bool:
    return option is not None and not (isinstance(option, float) and math.isinf(option))
