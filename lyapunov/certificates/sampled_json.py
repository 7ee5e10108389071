"""A sampled model as JSON, which is untrusted input when it is read."""

import dataclasses
import math
import re
from typing import Any

from flint import fmpq

from lyapunov.certificates import document
from lyapunov.certificates.forms import Scalar, Vector
from lyapunov.certificates.rationals import exact, shown
from lyapunov.certificates.sampled import Constraint, Sampled, SampledMap
from lyapunov.classes import Sample, reading
from lyapunov.errors import InputError

MAX_DIGITS = 2000
MAX_MAPS = 64
MAX_CLASSES = 4
MAX_ATOMS = 400
MAX_PAIRS = 70_000
MAX_MATRIX = 100
_NAME = re.compile(r"[∇∂]?[^\W\d][\w*′\u0300-\u036f]{0,39}")
_LABEL = re.compile(r"[\w*′∇∂ .,()-]{1,120}")


def problem_json(problem: Sampled) -> dict[str, Any]:
    return {
        "maps": {name: _map_json(each) for name, each in problem.maps.items()},
        "hypotheses": {
            name: {
                "equation": each.is_equation,
                "rows": [[*map(_scalar_json, r)] for r in each.rows],
            }
            for name, each in problem.hypotheses.items()
        },
        "metrics": [*map(_scalar_json, problem.metrics)],
    }


def vector_json(vector: Vector) -> dict[str, str]:
    return {atom: str(coefficient) for atom, coefficient in vector.terms.items()}


def _scalar_json(scalar: Scalar) -> dict[str, Any]:
    return {
        "products": [[str(c), vector_json(u), vector_json(v)] for c, u, v in scalar.products],
        "values": {name: str(coefficient) for name, coefficient in scalar.values.items()},
        "constant": str(scalar.constant),
    }


def _map_json(each: SampledMap) -> dict[str, Any]:
    def kind(instance: Any) -> dict[str, Any]:
        given = reading.constants(instance).items()
        return {"class": type(instance).__name__} | {
            k: None if v is None else str(v) for k, v in given
        }

    def sample(at: Sample) -> dict[str, Any]:
        return {
            "point": vector_json(at.point),
            "value": None if at.value is None else _scalar_json(at.value),
            "gradient": None if at.gradient is None else vector_json(at.gradient),
        }

    return {
        "function": each.is_function,
        "classes": [*map(kind, each.classes)],
        "samples": [*map(sample, each.samples)],
        "minimisers": [index + 1 for index in each.minimisers],
        "adjoint_of": each.adjoint_of,
    }


class Reader:
    """It limits the denominator common to all that it reads, so that sums stay short."""

    def __init__(self) -> None:
        self.atoms: dict[str, None] = {}
        self._values: set[str] = set()
        self._common, self._limit = 1, 10 ** (2 * MAX_DIGITS)

    def number(self, data: Any, name: str) -> fmpq:
        number = document.number(data, name, MAX_DIGITS)
        if self._common % number.denominator:
            self._common = math.lcm(self._common, number.denominator)
            if self._common > self._limit:
                raise InputError(f"the common denominator is past {2 * MAX_DIGITS} digits")
        return exact(number)

    def vector(self, data: Any) -> Vector:
        terms = self._terms(data, "a vector")
        self.atoms.update(dict.fromkeys(terms))
        if len(self.atoms) > MAX_ATOMS:
            raise InputError(f"the model is past the limit of {MAX_ATOMS} vectors")
        return Vector(terms)

    def triangle(self, data: Any, name: str, read: Any) -> list[list[Any]]:
        """The lower rows of a symmetric matrix."""
        rows = [document.typed(row, name, list) for row in _at_most(data, name, MAX_MATRIX)]
        if not rows or any(len(row) != i for i, row in enumerate(rows, 1)):
            raise InputError(f"{name} must be rows of 1, 2, 3, ... entries")
        return [[*map(read, row)] for row in rows]

    def problem(self, data: Any) -> Sampled:
        document.record(data, "the model", ("maps", "hypotheses", "metrics"))
        maps = _at_most(data["maps"], "the functions and operators", MAX_MAPS, dict)
        hypotheses = document.typed(data["hypotheses"], "the hypotheses", dict)
        problem = Sampled(
            {_name(name): self._map(each) for name, each in maps.items()},
            {_label(name): self._constraint(each) for name, each in hypotheses.items()},
            [*map(self._scalar, document.typed(data["metrics"], "the metrics", list))],
        )
        require_within_limits(problem)
        for name, each in problem.maps.items():
            if each.adjoint_of is not None:
                other = problem.maps[document.choice(each.adjoint_of, "operator", problem.maps)]
                if each.is_function or not any(
                    isinstance(c, reading.LINEAR) for c in other.classes
                ):
                    raise InputError(f"{name} cannot be the adjoint of {each.adjoint_of}")
        names = [*self.atoms, *self._values, *problem.maps]
        if len(set(names)) < len(names):
            raise InputError("one name stands for two things in the model")
        return problem

    def _terms(self, data: Any, name: str) -> dict[str, fmpq]:
        given = document.typed(data, name, dict).items()
        terms = {_name(key): self.number(text, "a coefficient") for key, text in given}
        return {key: coefficient for key, coefficient in terms.items() if coefficient}

    def _scalar(self, data: Any) -> Scalar:
        document.record(data, "a form", ("products", "values", "constant"))
        products = []
        for each in document.typed(data["products"], "the products", list):
            if len(document.typed(each, "a product", list)) != 3:
                raise InputError("a product must be a coefficient and two vectors")
            products.append((self.number(each[0], "a coefficient"), *map(self.vector, each[1:])))
        values = self._terms(data["values"], "the values")
        self._values.update(values)
        return Scalar(tuple(products), values, self.number(data["constant"], "a constant"))  # type: ignore[arg-type]

    def _constraint(self, data: Any) -> Constraint:
        document.record(data, "a hypothesis", ("equation", "rows"))
        rows = self.triangle(data["rows"], "a hypothesis", self._scalar)
        if document.typed(data["equation"], "equation", bool) and len(rows) > 1:
            raise InputError("an equation must have one entry")
        return Constraint(rows, data["equation"])

    def _map(self, data: Any) -> SampledMap:
        keys = "function", "classes", "samples", "minimisers", "adjoint_of"
        document.record(data, "a function or an operator", keys)
        is_function = document.typed(data["function"], "function", bool)
        table = reading.OF_FUNCTIONS if is_function else reading.OF_OPERATORS
        kinds = [
            self._class(each, table)
            for each in _at_most(data["classes"], "the classes", MAX_CLASSES)
        ]
        if len({type(each) for each in kinds}) < len(kinds):
            raise InputError("a function or an operator has one class twice")
        given = document.typed(data["samples"], "the samples", list)
        samples = [self._sample(each, is_function) for each in given]
        places = _at_most(data["minimisers"], "the minimisers", len(samples) * is_function)
        minimisers = [document.integer(each, "a minimiser", 1, len(samples)) - 1 for each in places]
        return SampledMap(is_function, kinds, samples, minimisers, data["adjoint_of"])

    def _class(self, data: Any, table: dict[str, Any]) -> Any:
        kind = table[
            document.choice(document.typed(data, "a class", dict).get("class"), "class", table)
        ]
        names = [each.name for each in dataclasses.fields(kind)]
        document.record(data, f"the class {kind.__name__}", ["class", *names])
        absent = "diameter" if data.get("diameter", 0) is None else None
        instance = kind(
            *(None if name == absent else self.number(data[name], name) for name in names)
        )
        if not all(reading.signs_of_constants([instance])):
            raise InputError(f"a constant of the class {kind.__name__} is out of its range")
        return instance

    def _sample(self, data: Any, is_function: bool) -> Sample:
        document.record(data, "a sample", ("point", "value", "gradient"))
        if not is_function and (data["value"] is not None or data["gradient"] is None):
            raise InputError("the sample of an operator has an image and no value")
        return Sample(
            self.vector(data["point"]),
            self._scalar(data["value"]) if is_function else None,
            None if data["gradient"] is None else self.vector(data["gradient"]),
        )


def require_within_limits(problem: Sampled) -> None:
    if (
        sum(len(each.samples) ** 2 * max(1, len(each.classes)) for each in problem.maps.values())
        > MAX_PAIRS
    ):
        raise InputError(f"the model is past the limit of {MAX_PAIRS} pairs of samples")
    for name, each in problem.maps.items():
        if len(each.samples) > MAX_MATRIX and any(hasattr(c, "spectral") for c in each.classes):
            raise InputError(f"{name} is past the limit of {MAX_MATRIX} samples of a linear class")
    if not problem.metrics:
        raise InputError("the model has no metric")


def is_name(text: str) -> bool:
    return bool(_NAME.fullmatch(text))


def _name(text: str) -> str:
    """Such a name cannot be mistaken for a part of a formula."""
    if not is_name(text):
        raise InputError(
            f"a name must be a letter and up to 39 more letters or digits: {shown(text)}"
        )
    return text


def _label(text: str) -> str:
    if not _LABEL.fullmatch(text):
        raise InputError(f"the name of a hypothesis must be a few plain words: {shown(text)}")
    return text


def _at_most(data: Any, name: str, limit: int, kind: Any = list) -> Any:
    if len(document.typed(data, name, kind)) > limit:
        raise InputError(f"{name} are past the limit of {limit}")
    return data
