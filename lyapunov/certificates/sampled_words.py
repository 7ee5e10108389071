"""The statement of a model's certificate, written from its data alone."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from lyapunov.certificates.forms import Scalar, Vector
from lyapunov.certificates.rationals import written
from lyapunov.certificates.sampled import Constraint, Sampled, SampledMap
from lyapunov.classes import reading


def statement(problem: Sampled, bound: Fraction) -> str:
    lines = ["For all vectors of a real Hilbert space and all real numbers such that:"]
    for name, each in problem.maps.items():
        lines += _map(name, each)
    lines += [f"[{name}] {_constraint(each)}." for name, each in problem.hypotheses.items()]
    metrics = ", ".join(map(_scalar, problem.metrics))
    metric = f"min({metrics})" if len(problem.metrics) > 1 else metrics
    return "\n".join([*lines, f"Then {metric} ≤ {written(bound)}."])


def _map(name: str, each: SampledMap) -> Iterator[str]:
    words = [*map(reading.in_words, each.classes)]
    words += [] if each.adjoint_of is None else [f"the adjoint of {each.adjoint_of}"]
    noun = "function" if each.is_function else "operator"
    yield f"The {noun} {name} is {' and '.join(words) or 'any'}."
    is_single = reading.is_single_valued(each.classes)
    slope = ("∇" if is_single else "∂") * each.is_function + name
    for index, sample in enumerate(each.samples):
        said = [] if sample.value is None else [f"{name} = {_scalar(sample.value)}"]
        if sample.gradient is not None:
            said.append(f"{slope} {'=' if is_single else '∋'} {_vector(sample.gradient)}")
        least = ", a minimiser" * (index in each.minimisers)
        yield f"({index + 1}) At {_vector(sample.point)}{least}: {' and '.join(said)}."


def _constraint(constraint: Constraint) -> str:
    if len(constraint.rows) == 1:
        return f"{_scalar(constraint.rows[0][0])} {'=' if constraint.is_equation else '≥'} 0"
    rows = "; ".join(", ".join(map(_scalar, row)) for row in constraint.rows)
    return f"the symmetric matrix with the lower rows [{rows}] is positive semidefinite"


def _scalar(scalar: Scalar) -> str:
    def product(u: Vector, v: Vector) -> str:
        return f"‖{_vector(u)}‖²" if u.terms == v.terms else f"⟨{_vector(u)}, {_vector(v)}⟩"

    products = [(product(u, v), c) for c, u, v in scalar.products]
    return _sum([("", scalar.constant), *scalar.values.items(), *products])


def _vector(vector: Vector) -> str:
    return _sum(vector.terms.items())


def _sum(parts: Iterable[tuple[str, Any]]) -> str:
    text = ""
    for name, coefficient in (part for part in parts if part[1]):
        size = written(Fraction(abs(int(coefficient.p)), int(coefficient.q)))
        sign = (" − " if coefficient < 0 else " + ") if text else "−" * (coefficient < 0)
        text += sign + (name if size == "1" and name else f"{size} {name}".strip())
    return text or "0"
