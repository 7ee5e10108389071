"""A solution of a differential equation from `solvers`, with its moving nearest minimiser."""

from collections.abc import Callable
from typing import Any

from lyapunov.calculus import derivative, differentiable_where
from lyapunov.errors import InputError
from lyapunov.kernel import rules
from lyapunov.kernel.normal_form import Algebra
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.signs import Region
from lyapunov.kernel.terms import Symbol, Term, free_variables, subterms, term, unfolded, variable
from lyapunov.language import equal, for_all, implies, named
from lyapunov.lemmas.monotone import from_then_on
from lyapunov.setting.base import Line, Structure
from lyapunov.setting.declarations import Declarations
from lyapunov.setting.objective import Objective
from lyapunov.setting.timeline import Timeline
from lyapunov.tactics.context import is_about_parameters
from lyapunov.witness.model import Model, Undefined
from solvers.equations import GradientFlow, HeavyBallFlow

_REGULAR = (
    "The set of minimisers is convex and second-order regular, as polyhedra and convex sets "
    "with a C² boundary are. x*(t) is the minimiser nearest to x(t), with right derivative ẋ*(t)."
)
# In an example the projection must be affine for this long, which gives its derivative exactly.
_INSTANT = term(1) / 1024


class Trajectory(Timeline, Structure):
    """Any solution on [start, ∞): `x(t)`, `velocity(t)`, `acceleration(t)` and `nearest(t)`.

    `nearest(t)` has the derivative `drift(t)` only under the hypothesis `regular_minimisers`.
    """

    def __init__(
        self,
        proof: Declarations,
        equation: GradientFlow | HeavyBallFlow,
        objective: Objective,
        *,
        start: Any = None,
        regular_minimisers: bool = False,
    ) -> None:
        if type(equation) not in (GradientFlow, HeavyBallFlow):
            raise InputError(f"{equation!r} is neither GradientFlow() nor HeavyBallFlow(friction)")
        if not isinstance(objective, Objective) or objective.h_class:
            raise InputError("a trajectory needs a differentiable objective, so h must be 0")
        super().__init__(proof, objective, start)
        self.objective, self._is_inertial = objective, isinstance(equation, HeavyBallFlow)
        t = self.t
        friction = term(equation.friction_at(t) if isinstance(equation, HeavyBallFlow) else 0)
        closure = tuple(each.head for each in free_variables(friction) if each != t)
        names = ("x", "ẋ", "ẍ", "ẋ*")
        self.symbols = [Symbol(name, "vector", "path", closure=closure) for name in names]
        self.x, self.velocity, self.acceleration, self.drift = self.symbols
        proof.setting.reserve(*names)

        gradient = objective.gradient(self.x(t))
        if isinstance(equation, HeavyBallFlow):
            self._require_continuous(friction, proof)
            law = equal(self.acceleration(t), equation.acceleration(t, self.velocity(t), gradient))
        else:
            law = equal(self.velocity(t), equation.velocity(gradient))
        self._law = law
        self._equation = named(
            Symbol("the differential equation", kind="definition"), from_then_on(t, self.start, law)
        )
        self.hypotheses = [self._equation]
        lines = [Line("The trajectory x satisfies", self._equation)]
        self._sliding: Term | None = None
        if regular_minimisers and not objective.unique:
            across = equal(self.offset(t) @ self.drift(t), 0)
            along = self.velocity(t) @ self.drift(t) >= 0
            self._sliding = named(
                "the derivative of the projection on a second-order regular convex set",
                from_then_on(t, self.start, across, along),
            )
            self.hypotheses.append(self._sliding)
            lines.append(Line(_REGULAR))
        proof.setting.add(self, lines)

    @property
    def at_start(self) -> dict[Term, Term]:
        """For `example=`: only there can a witness be evaluated."""
        return {self.t: self.start}

    def nearest(self, time: Any) -> Term:
        """x*(time), the projection of x(time) on the minimisers."""
        return self.objective.projection(self.x(time))

    def offset(self, time: Any) -> Term:
        return self.x(time) - self.nearest(time)

    def equation(self, time: Any) -> Fact:
        """The differential equation at this time, solved for the highest derivative."""
        return rules.assume(self._equation).of(time)

    def sliding(self, time: Any) -> Fact:
        """<x - x*, ẋ*> = 0 and <ẋ, ẋ*> >= 0."""
        return rules.assume(self._require_sliding()).of(time)

    def interpret(self, model: Model) -> dict[Symbol, Callable[..., Any]]:
        """An example knows a solution at its start only, where position and velocity are free."""
        start, highest = self.start, self._law.args[0].head

        def at_start(symbol: Symbol) -> Callable[..., Any]:
            def meaning(time: Any, *parameters: Any) -> Any:
                if time != model.value(start):
                    raise Undefined
                if symbol == highest:
                    given = dict(zip(symbol.parameters, parameters, strict=False))
                    return model.binding({**given, self.t: time}).value(self._law.args[1])
                if symbol == self.drift:
                    return model.value((self._ahead(_INSTANT) - self.nearest(start)) / _INSTANT)
                if symbol == self.acceleration:
                    raise Undefined
                return model.free_value(symbol(start))

            return meaning

        return {symbol: at_start(symbol) for symbol in self.symbols}

    def must_be_checked(self, model: Model) -> list[Term]:
        if any(symbol in model.hints for symbol in self.symbols):
            raise InputError(
                "an example gives a trajectory by its position and velocity at the start"
            )
        h = variable("time ahead")
        affine = equal(self._ahead(h), self.nearest(self.start) + h * self.drift(self.start))
        return [for_all(h, implies((h >= 0) & (h <= _INSTANT), affine))]

    def _ahead(self, h: Term) -> Term:
        return self.objective.projection(self.x(self.start) + h * self.velocity(self.start))

    def _derivative_of(self, atom: Term) -> Term:
        t, plain = self.t, unfolded(atom)
        if plain == self.x(t):
            return self.velocity(t)
        if plain == self.velocity(t) and self._is_inertial:
            return self.acceleration(t)
        if plain == self.objective.projector(self.x(t)):
            self._require_sliding()
            return self.drift(t)
        return super()._derivative_of(atom)

    def _meaning_of(self, slope: Term) -> list[Term]:
        slides = any(node.head == self.drift for node in subterms(slope))
        return self.hypotheses if slides else [self._equation]

    def _require_sliding(self) -> Term:
        if self._sliding is None:
            raise InputError(
                "x* is unique here, so it does not move"
                if self.objective.unique
                else "the projection has a derivative only with regular_minimisers=True"
            )
        return self._sliding

    def _require_continuous(self, friction: Any, proof: Declarations) -> None:
        """Otherwise a solution need not exist, and a claim about it could be empty."""
        friction, algebra = term(friction), Algebra()
        if friction.sort == "formula" or not is_about_parameters(friction):
            raise InputError(f"the friction must depend on the parameters and t alone: {friction}")
        derivative(friction, self.t)
        region = Region(algebra, filter(is_about_parameters, proof.setting.assumptions))
        for condition in [*differentiable_where(friction, self.t), equal(friction, friction)]:
            if not region.proves(condition):
                raise InputError(
                    f"the friction {friction} must be defined at every t ≥ {self.start}"
                )
