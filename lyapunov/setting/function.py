"""A function of a model."""

from collections.abc import Callable, Sequence
from typing import Any

from lyapunov import classes
from lyapunov.classes import geometry, reading
from lyapunov.errors import InputError
from lyapunov.kernel.terms import Symbol, Term, variable
from lyapunov.language import INFINITY, for_all, named
from lyapunov.setting import oracles
from lyapunov.setting.base import Setting
from lyapunov.setting.maps import Map
from lyapunov.setting.oracles import Oracle
from lyapunov.witness.gradients import require_derivative
from lyapunov.witness.model import Model, Undefined
from lyapunov.witness.simple_maps import SimpleMap


class Function(Map):
    """`g(x)`, `g.gradient(x)`, `g.prox(x, step)`, `g.minimiser` and the other oracles below."""

    is_function = True

    def __init__(self, setting: Setting, name: str, kinds: Sequence[Any]) -> None:
        super().__init__(setting, Symbol(name), kinds)
        least = reading.Law("minimality", geometry.minimality, reading.AT_MINIMISERS)
        self.laws.append((classes.Convex(), least))
        self._slope = Symbol(("∇" if self.is_single_valued else "∂") + name, "vector")
        self._extent = Symbol(name, kind="domain")
        self.finite_points: list[tuple[Symbol, Symbol]] = []
        is_finite = any(
            isinstance(each, classes.Smooth | classes.LipschitzConvex) for each in kinds
        )
        self.domains = {} if is_finite else {self.symbol: self.in_domain}
        words = " and ".join(map(reading.in_words, kinds)) or "any"
        ending = "." if is_finite else "; it is proper and closed, and need not be finite."
        self._declare(f"The function {name} is {words}{ending}")
        self._open("value", oracles.value(self.symbol))
        if is_finite:
            self.gradient(variable("u", "vector"))
        if any(
            law.samples == reading.AT_MINIMISERS
            for _, law in self.laws[:-1]
            if law.name != "descent"
        ):
            self.gradient(self.minimiser)

    def __call__(self, u: Term) -> Term:
        return self._ask("value", self.oracles["value"], u)

    def in_domain(self, u: Term) -> Term:
        """The formula g(u) < +∞."""
        return self._extent(u) < INFINITY()

    def gradient(self, u: Term) -> Term:
        """The gradient, or one chosen subgradient if the function need not be smooth."""
        if any(isinstance(each, classes.Indicator) for each in self.classes):
            raise InputError(f"the indicator {self.name} has no subgradient outside its set")
        words = f"is one subgradient of {self.name} at u"
        words += (
            f", so {self.name} is taken to be finite, with one everywhere." if self.domains else "."
        )
        return self._ask(
            "image", oracles.image(self._slope, "" if self.is_single_valued else words), u
        )

    def prox(self, z: Term, step: Any) -> Term:
        return self._ask("resolvent", oracles.resolvent(self.name, True, self.classes), z, step)

    @property
    def minimiser(self) -> Term:
        return self._ask("zero", oracles.zero(self.name, True))

    def gap(self, u: Term) -> Term:
        return self(u) - self(self.minimiser)

    def linear_minimiser(self, direction: Term) -> Term:
        """A minimiser of ⟨direction, x⟩ + g(x): for an indicator, Frank and Wolfe's oracle."""
        self.may_be_empty |= not isinstance(self.classes[0], classes.Indicator)
        return self._ask("linear_minimiser", oracles.linear_minimiser(self.name), direction)

    def bregman_step(self, x: Term, direction: Term, step: Any) -> Term:
        """The point whose gradient is that at x, less step times the direction."""
        return self.linear_minimiser(step * direction - self.gradient(x))

    def line_search(self, x: Term, direction: Term) -> Term:
        if not self.is_single_valued:
            raise InputError(f"a line search needs {self.name} to be smooth")
        return self._ask("line_search", oracles.line_search(self.name, self._slope), x, direction)

    def inexact_gradient(self, x: Term, tolerance: Any, *, relative: bool = False) -> Term:
        """The gradient plus an error of at most the tolerance, or that share of its own norm."""
        exact = self.gradient(x)
        if relative:
            oracle = oracles.relative_error(self.name, self._slope)
            return exact + self._ask("relative_error", oracle, x, tolerance)
        return exact + self._ask("error", oracles.error(self.name), x, tolerance)

    def inexact_prox(self, z: Term, step: Any, tolerance: Any) -> Term:
        """The proximal point of a point within the tolerance of z."""
        oracle = oracles.error(self.name, of_step=True)
        return self.prox(z + self._ask("step_error", oracle, z, step, tolerance), step)

    def interpret(self, model: Model) -> dict[Symbol, Callable[..., Any]]:
        meanings = super().interpret(model)
        example = SimpleMap(model, self.name, self.classes, True)
        return meanings | ({self._extent: example.contains} if example.is_indicator else {})

    def must_be_checked(self, model: Model) -> list[Term]:
        if {self.symbol, self._slope} & model.hints.keys():
            # The hypotheses say of those two oracles only that their answers are stationary.
            if "image" not in self.oracles or {"line_search", "linear_minimiser"} & {*self.oracles}:
                raise Undefined
            require_derivative(model, self.symbol, self._slope)
        return super().must_be_checked(model)

    def _open(self, role: str, oracle: Oracle) -> None:
        super()._open(role, oracle)
        if self.domains and oracle.gradient is not None and oracle.point is not None:
            finite = for_all(*oracle.answer.args, self.in_domain(oracle.point))
            self.hypotheses.append(
                named(Symbol("a point of the domain", kind="definition"), finite)
            )
            self.finite_points.append((self.symbol, oracle.point.head))

    def _open_for(self, name: str, point: Term) -> None:
        needs_minimiser = any(
            law.name == name and "minimiser" in law.samples for _, law in self.laws
        )
        if needs_minimiser and "zero" not in self.oracles:
            self._open("zero", oracles.zero(self.name, True))
        else:
            self.gradient(point)
