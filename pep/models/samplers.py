"""The samples that a model's functions and operators have at the points where they are asked."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import permutations, product
from typing import Any, Protocol

from lyapunov import classes
from lyapunov.certificates.forms import Scalar, Vector
from lyapunov.certificates.sampled import Sampled, SampledMap, constraint_at
from lyapunov.classes import Sample, geometry, reading
from lyapunov.errors import InputError
from lyapunov.kernel.terms import Term, substitute
from lyapunov.language import equal
from lyapunov.setting.class_reading import formula_of
from lyapunov.setting.maps import Map
from lyapunov.setting.objective import Objective
from lyapunov.tactics.context import pieces
from pep.models.names import Names, short


class Reader(Protocol):
    problem: Sampled
    names: Names

    def value(self, root: Term) -> Any: ...
    def fresh(self, wanted: str, is_vector: bool) -> Any: ...
    def remember(self, node: Term, value: Any) -> None: ...
    def assume(self, name: str, formula: Term) -> None: ...
    def with_numbers(self, kind: Any) -> Any: ...


class Graph:
    """The samples of one map. The inequalities of a user's class become stated hypotheses."""

    def __init__(self, reader: Reader, name: str, kinds: Sequence[Any], is_function: bool) -> None:
        self._reader, self.name = reader, reader.names.new(name, "f" if is_function else "T")
        self.kinds = [*map(reader.with_numbers, kinds)]
        table = reading.OF_FUNCTIONS if is_function else reading.OF_OPERATORS
        known = {type(each): each for each in self.kinds if type(each) in table.values()}
        self._own = [each for each in self.kinds if known.get(type(each)) is not each]
        self.map = reader.problem.maps[self.name] = SampledMap(is_function, [*known.values()])
        self._is_single = reading.is_single_valued(kinds)
        self._places: dict[Any, int] = {}

    def has(self, point: Vector) -> bool:
        return point.key() in self._places

    def at(self, point: Vector) -> Sample:
        """A sample there, which has a gradient if every point has one."""
        if not self.has(point):
            self.add(point, self.new_gradient() if self._is_single else None)
        return self.map.samples[self._places[point.key()]]

    def gradient(self, point: Vector) -> Vector:
        if self._is_single:
            return self.at(point).gradient
        self.add(point, chosen := self.new_gradient())
        return chosen

    def new_gradient(self) -> Vector:
        stem = ("∇" if self._is_single else "∂") * self.map.is_function + self.name
        return self._reader.fresh(f"{stem}_{len(self.map.samples) + 1}", True)

    def add(self, point: Vector, gradient: Vector | None) -> int:
        samples, place = (
            self.map.samples,
            self._places.setdefault(point.key(), len(self.map.samples)),
        )
        if place == len(samples):
            value = (
                self._reader.fresh(f"{self.name}_{place + 1}", False)
                if self.map.is_function
                else None
            )
            samples.append(Sample(point, value, gradient))
        elif samples[place].gradient is None:
            samples[place] = samples[place]._replace(gradient=gradient)
        else:
            samples.append(samples[place]._replace(gradient=gradient))
            return len(samples) - 1
        return place

    def state_own_inequalities(self) -> None:
        indices = range(len(self.map.samples))
        for number, law in enumerate((law for kind in self._own for law in reading.laws(kind)), 1):
            is_anywhere = law.samples in reading.ANYWHERE
            for place in (
                permutations(indices, len(law.samples))
                if is_anywhere
                else product(indices, self.map.minimisers)
            ):
                if constraint := constraint_at(law.write, *(self.map.samples[i] for i in place)):
                    where = ", ".join(str(i + 1) for i in place)
                    self._reader.problem.hypotheses[f"{self.name}.{number} {law.name}({where})"] = (
                        constraint
                    )


class Sampler(ABC):
    is_reading_metric = False

    @abstractmethod
    def answer(self, node: Term) -> Any:
        """The value of an application, or None if its symbol is another's."""

    @abstractmethod
    def assume_finite(self, condition: Term) -> None:
        """Take in the hypothesis that a function is finite at a point, if it is this one's."""

    @abstractmethod
    def finish(self) -> None:
        """Add what depends on all the samples."""


class MapSampler(Sampler):
    def __init__(self, reader: Reader, declared: Map) -> None:
        self._reader, self._declared = reader, declared
        self._graph = Graph(reader, declared.name, declared.classes, declared.is_function)
        self._backward: Graph | None = None

    def answer(self, node: Term) -> Any:
        reader, graph = self._reader, self._graph
        roles = (
            role for role, each in self._declared.oracles.items() if each.answer.head == node.head
        )
        if (role := next(roles, None)) is None:
            return None
        if role in ("value", "image", "adjoint"):
            return getattr(self, f"_{role}")(reader.value(node.args[0]), node)
        oracle = self._declared.oracles[role]
        given = dict(zip(oracle.answer.args, node.args, strict=True))
        answer = reader.fresh(f"{role}_{graph.name}", True)
        reader.remember(node, answer)
        if oracle.point is not None and oracle.gradient is not None and role != "line_search":
            place = graph.add(answer, reader.value(substitute(oracle.gradient, given)))
            graph.map.minimisers += [place] * (role == "zero" and graph.map.is_function)
        for formula in (*oracle.guards, *oracle.laws):
            name = f"{len(reader.problem.hypotheses) + 1}. {role.replace('_', ' ')} of {graph.name}"
            reader.assume(name, substitute(formula, given))
        return answer

    def assume_finite(self, condition: Term) -> None:
        if condition.args[0].head.name == self._declared.name:
            self._graph.at(self._reader.value(condition.args[0].args[0]))

    def finish(self) -> None:
        if "zero" in self._declared.oracles:
            self._reader.value(self._declared.oracles["zero"].answer)
        self._graph.state_own_inequalities()

    def _value(self, point: Vector, node: Term) -> Scalar:
        graph = self._graph
        is_indicator = any(isinstance(each, classes.Indicator) for each in graph.kinds)
        if self.is_reading_metric and is_indicator and not graph.has(point):
            raise InputError(f"{short(node)} may be +∞: leave it out, or assume `in_domain` there")
        sample = graph.at(point)
        # With a subgradient everywhere, the inequalities that need one hold here too.
        if sample.gradient is None and "image" in self._declared.oracles:
            graph.gradient(point)
        return sample.value

    def _image(self, point: Vector, node: Term) -> Vector:
        return self._graph.gradient(point)

    def _adjoint(self, point: Vector, node: Term) -> Vector:
        if self._backward is None:
            bound = next(c.L for c in self._declared.classes if isinstance(c, reading.LINEAR))
            self._backward = Graph(
                self._reader, f"{self._graph.name}*", [classes.Linear(bound)], False
            )
            self._backward.map.adjoint_of = self._graph.name
        return self._backward.gradient(point)


class ObjectiveSampler(Sampler):
    """f and h are two maps. Minimisers of their sum and conditions on it become hypotheses."""

    def __init__(self, reader: Reader, objective: Objective) -> None:
        self._reader, self._objective = reader, objective
        parts = ((objective.f, objective.f_class), (objective.h, objective.h_class))
        self._graphs = {
            symbol: Graph(reader, symbol.name, [kind], True) for symbol, kind in parts if kind
        }
        self._points: dict[Any, Term] = {}
        self._minimisers: dict[Any, Term] = {}

    def answer(self, node: Term) -> Any:
        reader, F = self._reader, self._objective
        if node.head in (F.minimiser.head, F.projector):
            return self._minimiser(node)
        if node.head not in (*self._graphs, F.gradient, F.proximal_map):
            return None
        point = reader.value(node.args[0])
        if node.head == F.proximal_map:
            reader.assume("step", node.args[1] > 0)
            answer = reader.fresh("prox", True)
            self._graphs[F.h].add(answer, (point - answer) / reader.value(node.args[1]))
            self._points[answer.key()] = node
            return answer
        self._points.setdefault(point.key(), node.args[0])
        if node.head == F.gradient and not F.f_class:
            raise InputError("this objective has no smooth part f, so it has no gradient")
        graph = self._graphs[F.f if node.head == F.gradient else node.head]
        if node.head != F.h and graph.at(point).gradient is None:
            graph.gradient(point)
        return graph.at(point).gradient if node.head == F.gradient else graph.at(point).value

    def assume_finite(self, condition: Term) -> None:
        """A sample with a value alone bounds nothing."""

    def finish(self) -> None:
        reader, F = self._reader, self._objective
        reader.value(F.minimiser)
        points = [node for key, node in self._points.items() if key not in self._minimisers]
        laws = {law.name: law.samples for shape in F.shapes for law in reading.laws(shape)}
        laws.pop("descent", None)
        for name, samples in {"minimality": reading.AT_MINIMISERS, **laws}.items():
            count = len(samples) if samples in reading.ANYWHERE else 1
            facts = (f for at in permutations(points, count) for f in pieces(getattr(F, name)(*at)))
            for number, fact in enumerate(facts, 1):
                reader.assume(f"{name} {number}", fact.claim)
        for number, (nearest, other) in enumerate(permutations(self._minimisers.values(), 2), 1):
            if nearest.args and F.has_convex_minimisers:
                obtuse = geometry.projection(nearest.args[0], nearest, other)
                reader.assume(f"projection {number}", formula_of(obtuse))
        for graph in self._graphs.values():
            graph.state_own_inequalities()

    def _minimiser(self, node: Term) -> Vector:
        reader, F = self._reader, self._objective
        answer = reader.fresh("x*", True)
        reader.remember(node, answer)
        self._minimisers[answer.key()] = node
        slope = self._graphs[F.f].new_gradient() if len(self._graphs) == 2 else Vector()
        for graph, gradient in zip(self._graphs.values(), (slope, -slope), strict=False):
            graph.add(answer, gradient)
        if node.args:
            reader.assume(f"minimiser {len(self._minimisers)}", equal(F(node), F.minimum))
        return answer
