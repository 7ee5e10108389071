"""The objective F = f + h of a proof, and the facts that its classes grant."""

from collections.abc import Callable, Sequence
from typing import Any

from lyapunov.classes import Convex, Flat, Sample, StronglyConvex, geometry
from lyapunov.classes.reading import (
    ANYWHERE,
    AT_MINIMISERS,
    AT_NEAREST,
    OF_OPERATORS,
    in_words,
    is_in_library,
    laws,
)
from lyapunov.errors import InputError
from lyapunov.kernel import rules
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.terms import (
    Sort,
    Symbol,
    Term,
    apart_from,
    bare,
    free_variables,
    term,
    variable,
)
from lyapunov.language import INFINITY, all_of, equal, for_all, implies, named, norm2
from lyapunov.printing import to_latex
from lyapunov.setting.base import Line, Structure
from lyapunov.setting.class_reading import (
    formula_of,
    holds_a_quadratic,
    inequalities_of,
    with_exact_constants,
)
from lyapunov.setting.grants import arity, within_domain
from lyapunov.setting.ranges import ranged
from lyapunov.tactics.context import Context, pieces
from lyapunov.tactics.prover import prove
from lyapunov.witness.gradients import require_derivative
from lyapunov.witness.instances import Instance
from lyapunov.witness.model import Model


class Objective(Structure):
    """F with a minimiser x*. Each inequality of its classes is a method: `F.convexity(u, v)`.

    Two-point inequalities speak of f, with the tangent taken at the second point.
    """

    def __init__(self, f: Any, h: Any, shapes: Sequence[Any], unique: bool, h_name: str) -> None:
        if f is None and h is None:
            raise InputError("an objective needs a class for f, for h, or for both")
        if h is not None and type(h) not in (Convex, StronglyConvex):
            raise InputError(f"the class of h must be Convex() or StronglyConvex(mu), not {h!r}")
        for each in (f, *shapes):
            if isinstance(each, tuple(OF_OPERATORS.values())):
                raise InputError(f"{type(each).__name__} is a class of operators, not of functions")
        self.f_class, self.h_class, self.unique = (
            with_exact_constants(f),
            with_exact_constants(h),
            unique,
        )
        self.shapes = tuple(map(with_exact_constants, shapes))
        self.f, self.h = Symbol("f"), Symbol(h_name)
        self.gradient = Symbol("∇f", "vector")
        prox = (
            f"prox_{{(#1){h_name}}}(#0)",
            rf"\mathrm{{prox}}_{{#1 {to_latex(self.h())}}}\left(#0\right)",
        )
        self.proximal_map = Symbol("prox", "vector", notation=prox)
        self.projector = Symbol("P", "vector")
        self.minimiser = Symbol("x*", "vector")()
        self.minimum = named("F*" if f and h else "f*" if f else f"{h_name}*", self(self.minimiser))
        # It prints as h does, and only "< +∞" is ever said of it.
        self._extent = Symbol(h_name, kind="domain")
        self.domains = {self.h: self.in_domain} if h else {}
        self.finite_points = [
            (self.h, each) for each in (self.proximal_map, self.projector, self.minimiser.head)
        ]
        self.may_be_empty = not all(map(holds_a_quadratic, filter(None, (f, *shapes))))
        self._granted: dict[str, list[Term]] = {}
        self._at_every_minimiser: list[Term] = []
        self._own_inequalities: list[Line] = []
        self.hypotheses: list[Term] = []
        self._grant_classes()
        self._grant_minimisers()

    def __call__(self, u: Term) -> Term:
        if self.f_class and self.h_class:
            return named("F", self.f(u) + self.h(u), u)
        return self.f(u) if self.f_class else self.h(u)

    def __getattr__(self, name: str) -> Callable[..., Fact]:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._granted:
            known = ", ".join(self._granted)
            raise InputError(f"this objective does not grant {name!r}; it grants {known}")

        def at(*points: Any) -> Fact:
            fitting = [each for each in self._granted[name] if arity(each) == len(points)]
            if not fitting:
                count = arity(self._granted[name][0])
                raise InputError(f"{name} takes {count} arguments, not {len(points)}")
            facts = [within_domain(rules.assume(each).of(*points)) for each in fitting]
            return facts[0] if len(facts) == 1 else rules.conjoin(*facts)

        return at

    def in_domain(self, u: Term) -> Term:
        """The formula h(u) < +∞."""
        return self._extent(u) < INFINITY()

    def conditions_of(self, node: Term) -> list[Term]:
        return [node.args[1] > 0] if node.head == self.proximal_map else []

    def gap(self, u: Term) -> Term:
        """F(u) - F*."""
        return self(u) - self.minimum

    def projection(self, u: Term) -> Term:
        """The minimiser nearest to u. That of x_n is printed x*_n."""
        if self.unique:
            return self.minimiser
        if u.op in ("apply", "named") and (u.head.subscript or u.head.kind == "path"):
            starred = Symbol(u.head.name + "*", subscript=u.head.subscript)
            return named(starred, self.projector(u), u.args[u.op == "named"])
        return self.projector(u)

    def prox(self, z: Term, step: Any) -> Term:
        return self.proximal_map(z, step) if self.h_class else z

    def forward_backward(self, y: Term, step: Any) -> Term:
        return self.prox(y - step * self.gradient(y) if self.f_class else y, step)

    def is_minimal(self, minimiser: Term) -> Fact:
        """F = F* at x* or at a projection."""
        if bare(minimiser).op == "apply" and bare(minimiser).head == self.projector:
            fact = self.value_at_projection(bare(minimiser).args[0])
            return rules.rename(fact, equal(self(minimiser), self.minimum))
        return rules.deduce(equal(self(minimiser), self.minimum), [])

    def obtuse(self, u: Term, minimiser: Term) -> Fact:
        """The projection inequality <u - P(u), minimiser - P(u)> <= 0."""
        if self.unique:
            raise InputError("with a unique minimiser there is no projection inequality to use")
        fact = rules.detach(self.projection_inequality(u, minimiser), self.is_minimal(minimiser))
        return rules.rename(fact, formula_of(geometry.projection(u, self.projection(u), minimiser)))

    def descent(self, y: Term, u: Term, step: Any, arrival: Term | None = None) -> Fact:
        """The proximal-gradient inequality, derived from the classes' inequalities.

        With z the forward-backward step from y: 2 step (F(z) - F(u)) is at most
        (1 - mu step)|y - u|^2 - |z - u|^2 - (1 - L step)|z - y|^2. With an `arrival`, the fact
        speaks of that in place of z, and has their equation as a hypothesis.
        """
        # Proved for variables, so that whatever y and u divide by is asked for where they are used.
        source, target, end = (
            variable(f"descent {role}", "vector") for role in ("from", "against", "to")
        )
        s, mu = variable("descent step"), getattr(self.f_class, "mu", None)
        z = self.forward_backward(source, s)
        shown = z if arrival is None else end
        bound = norm2(source - target) if mu is None else (1 - mu * s) * norm2(source - target)
        shortfall = 1 - self.f_class.L * s if hasattr(self.f_class, "L") else 1
        bound = bound - norm2(shown - target) - shortfall * norm2(shown - source)
        facts = []
        if self.f_class:
            # A condition on F may grant their namesakes, but those of f come first.
            tangent = "convexity" if mu is None else "strong_convexity"
            for name, point in (("smoothness", z), (tangent, target)):
                facts.append(2 * s * pieces(getattr(self, name)(point, source))[0])
        if self.h_class:
            facts.append(2 * s * self.prox_optimality(z.args[0], s, target))
        needed = [
            s > 0,
            *self.parameter_conditions(),
            *([self.in_domain(target)] if self.h_class else []),
            *([] if arrival is None else [equal(end, z)]),
        ]
        context = Context(tuple(self.hypotheses)).assuming(*needed)
        fact = prove(context, 2 * s * (self(shown) - self(target)) <= bound, facts)
        return fact.at(
            {source: y, target: u, s: step, **({} if arrival is None else {end: arrival})}
        )

    def parameter_conditions(self) -> list[Term]:
        """What the constants must satisfy for the classes to hold a function worth the name."""
        of_f = [self.f_class, *(() if self.h_class else self.shapes)]
        bounds = [term(L) for each in of_f if (L := getattr(each, "L", None)) is not None]
        conditions = [L > 0 for L in bounds]
        conditions += [term(shape.beta) > 0 for shape in self.shapes if isinstance(shape, Flat)]
        for each in (self.f_class, self.h_class, *self.shapes):
            if (mu := getattr(each, "mu", None)) is not None:
                conditions.append(term(mu) >= 0)
                if each is self.f_class or not self.h_class:
                    conditions += [term(mu) <= L for L in bounds]
        return conditions

    def lines(self) -> list[Line]:
        h, parts = self.h.name, []
        if self.f_class:
            phrase = f", {in_words(self.f_class)}" if laws(self.f_class) else ""
            parts.append(f"f is differentiable{phrase}")
        if self.h_class:
            parts.append(f"{h} is proper, closed and {in_words(self.h_class)}")
            parts[-1] += ", and need not be finite"
        whole = "F" if len(parts) == 2 else "f" if self.f_class else h
        minimisers = (
            "one minimiser, x*"
            if self.unique
            else "any non-empty set of minimisers, with x* in it and P the projection on it"
        )
        shapes = "".join(f"is {in_words(shape)} and " for shape in self.shapes)
        start = f"F = f + {h}, where " if whole == "F" else ""
        lines = [f"{start}{', and '.join(parts)}.", f"{whole} {shapes}has {minimisers}."]
        return [*map(Line, lines), *self._own_inequalities]

    def interpret(self, model: Model) -> dict[Symbol, Callable[..., Any]]:
        instance = self._instance(model)
        return {
            self.f: instance.f,
            self.gradient: instance.gradient,
            self.h: instance.h,
            self.proximal_map: instance.prox,
            self.projector: instance.project,
            self.minimiser.head: lambda: instance.project(model.zero),
        }

    def must_be_checked(self, model: Model) -> list[Term]:
        if {self.f, self.gradient} & model.hints.keys():
            require_derivative(model, self.f, self.gradient)
        return [*self.hypotheses, *self._at_every_minimiser]

    def describe(self, model: Model) -> list[str]:
        instance = self._instance(model)
        parts = [(self.f, instance.f)] * bool(self.f_class) + [(self.h, instance.h)] * bool(
            self.h_class
        )
        return [model.show_function(symbol, meaning) for symbol, meaning in parts]

    def _instance(self, model: Model) -> Instance:
        def constant(owner: Any, name: str) -> Any:
            value = getattr(owner, name, None)
            return None if value is None else model.value(term(value))

        return Instance(
            model,
            L=constant(self.f_class, "L") if self.f_class else model.number(0),
            strong=constant(self.f_class, "mu"),
            growths=[mu for each in self.shapes if (mu := constant(each, "mu")) is not None],
            composite=bool(self.h_class),
            stiff=constant(self.h_class, "mu"),
            unique=self.unique,
        )

    def _unknown(self, name: str, sort: Sort = "vector") -> Term:
        """A variable to quantify over, which no constant of a class mentions."""
        kinds = filter(None, (self.f_class, self.h_class, *self.shapes))
        given = (
            value for each in kinds for value in vars(each).values() if isinstance(value, Term)
        )
        return apart_from(variable(name, sort), frozenset().union(*(each.free for each in given)))

    def _grant(self, name: str, title: str, formula: Term) -> None:
        """Nothing is granted of h outside its domain."""
        unknowns: list[Term] = []
        while formula.op == "forall":
            unknowns, formula = [*unknowns, formula.args[0]], formula.args[1]
        if conditions := ranged(formula, [self]).conditions:
            formula = implies(all_of(*conditions), formula)
        granted = named(title, for_all(*unknowns, formula))
        self._granted.setdefault(name, []).append(granted)
        self.hypotheses.append(granted)

    def _grant_classes(self) -> None:
        u, v, z, s = *map(self._unknown, "uvz"), self._unknown("s′", "real")
        at_u, at_v = (Sample(point, self.f(point), self.gradient(point)) for point in (u, v))
        for name, inequality, samples in inequalities_of(self.f_class, *ANYWHERE):
            formula = for_all(
                *(u, v)[: len(samples)], formula_of(inequality(*(at_u, at_v)[: len(samples)]))
            )
            self._grant_inequality(self.f_class, name, f"{_words(name)} of f", formula)
        if self.h_class:
            p = self.prox(z, s)
            optimal = self.h_class.interpolation(
                Sample(u, self.h(u)), Sample(p, self.h(p), (z - p) / s)
            )
            formula = for_all(z, s, u, implies(s > 0, formula_of(optimal)))
            self._grant("prox_optimality", "optimality of the proximal step", formula)
            for point in (p, self.projector(z), self.minimiser):
                finite = for_all(*free_variables(point), self.in_domain(point))
                self.hypotheses.append(
                    named(Symbol("a point of the domain", kind="definition"), finite)
                )
        for shape in self.shapes:
            for name, inequality, samples in inequalities_of(
                shape, AT_NEAREST, AT_MINIMISERS, *ANYWHERE
            ):
                try:
                    self._grant_condition(shape, name, inequality, samples)
                except TypeError:
                    raise InputError(
                        f"{_words(name)} speaks of a gradient, so it needs h = 0"
                    ) from None

    def _grant_condition(
        self, shape: Any, name: str, inequality: Callable[..., Any], samples: tuple[str, ...]
    ) -> None:
        u, v = map(self._unknown, "uv")
        a, b = (Sample(p, self(p), None if self.h_class else self.gradient(p)) for p in (u, v))
        if samples in ANYWHERE:
            formula = for_all(
                *(u, v)[: len(samples)], formula_of(inequality(*(a, b)[: len(samples)]))
            )
        else:
            target = (
                self.projection(u)
                if "nearest" in samples or name == "lojasiewicz"
                else self.minimiser
            )
            formula = for_all(u, formula_of(inequality(a, Sample(target, self.minimum))))
        self._grant_inequality(shape, name, _words(name), formula)
        if "minimiser" in samples:
            # x* is any minimiser, so an example must meet the condition at each.
            law = formula_of(inequality(a, Sample(v, self.minimum)))
            self._at_every_minimiser.append(
                for_all(u, v, implies(equal(self(v), self.minimum), law))
            )

    def _grant_inequality(self, owner: Any, name: str, title: str, formula: Term) -> None:
        self._grant(name, title, formula)
        if not is_in_library(owner):
            self._own_inequalities.append(
                Line(f"{type(owner).__name__} means", self.hypotheses[-1])
            )

    def _grant_minimisers(self) -> None:
        u, z = map(self._unknown, "uz")
        p, star, is_best = self.projection(u), self.minimiser, equal(self(z), self.minimum)
        least = geometry.minimality(Sample(u, self(u)), Sample(star, self.minimum))
        self._grant("minimality", "x* is a minimiser", for_all(u, formula_of(least)))
        if not self.h_class:
            flat = equal(self.gradient(star), 0)
            self._grant("stationarity", "the gradient vanishes at x*", flat)
        if self.unique:
            self._grant(
                "uniqueness",
                "x* is the only minimiser",
                for_all(z, implies(is_best, equal(z, star))),
            )
            return
        self._grant(
            "value_at_projection",
            "a projection is a minimiser",
            for_all(u, equal(self(p), self.minimum)),
        )
        if self.has_convex_minimisers:
            formula = for_all(u, z, implies(is_best, formula_of(geometry.projection(u, p, z))))
            self._grant("projection_inequality", "the projection inequality", formula)
        else:
            formula = for_all(u, z, implies(is_best, norm2(u - p) <= norm2(u - z)))
            self._grant("nearness", "a projection is a nearest minimiser", formula)
        if not self.h_class:
            flat = for_all(u, equal(self.gradient(p), 0))
            self._grant("stationarity_at_projection", "the gradient vanishes at a projection", flat)

    @property
    def has_convex_minimisers(self) -> bool:
        """Flatness at every minimiser is star-convexity, which is enough."""
        is_convex = self.f_class is None or isinstance(self.f_class, Convex)
        return is_convex or any(isinstance(shape, Flat) for shape in self.shapes)


def _words(name: str) -> str:
    return name.replace("_", " ")
