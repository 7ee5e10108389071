"""The iterates of a method from `solvers`, got by running its own step on terms."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any

from lyapunov.errors import InputError
from lyapunov.kernel import rules
from lyapunov.kernel.normal_form import Rejected
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.terms import Symbol, Term, bare, make, term, variable
from lyapunov.language import equal, for_all, named, sqrt
from lyapunov.setting.base import Line
from lyapunov.setting.objective import Objective
from lyapunov.setting.recurrence import STEP_NUMBER, Branch, Recurrence
from lyapunov.tactics.context import Context
from lyapunov.tactics.prover import prove

# From (state, oracle, k) to (condition, the next state if it holds, the next state if not).
Branching = Callable[[Any, Any, Term], tuple[Term, Any, Any]]
_OPPOSITE = {"<=": ">", "<": ">=", ">=": "<", ">": "<="}


class _TermOracle:
    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        self.gradient_points: list[Term] = []

    def gradient(self, x: Term, term: str | None = None) -> Term:
        _require_term(term, self._objective.f, "gradients")
        if not self._objective.f_class:
            return 0 * x
        self.gradient_points.append(x)
        return self._objective.gradient(x)

    def prox(self, x: Term, step: Any, term: str | None = None) -> Term:
        _require_term(term, self._objective.h, "proximal steps")
        return self._objective.prox(x, step)

    def sqrt(self, number: Any) -> Term:
        return sqrt(number)


def _require_term(name: str | None, function: Symbol, what: str) -> None:
    if name not in (None, function.name):
        raise InputError(f"a run in a proof takes {what} of {function.name} only, not of {name!r}")


class Run(Recurrence):
    """One sequence for each field of the method's state: `run.x[n]`, with `run.step(n)`.

    A field that only remembers another, as `previous` remembers `x`, is that one at n - 1.
    """

    def __init__(
        self,
        method: Any,
        objective: Objective,
        first: int,
        names: Mapping[str, str],
        branching: Branching | None,
        assumptions: Sequence[Term],
    ) -> None:
        method = _with_terms(method)
        self.method, self.objective, self._assumptions = method, objective, assumptions
        origin = variable("starting point", "vector")
        begun = method.start(origin)
        if "x" not in getattr(begun, "_fields", ()) or begun.x != origin:
            raise InputError("a method's state must be a named tuple whose field x starts at x0")
        sorts: dict[str, Any] = {
            field: "vector" if term(value).sort == "vector" else "real"
            for field, value in begun._asdict().items()
        }
        present = {field: variable(f"present {field}", sort) for field, sort in sorts.items()}
        oracle = _TermOracle(objective)
        k = STEP_NUMBER - first if first else STEP_NUMBER
        outcomes = _outcomes(method, branching, type(begun)(**present), oracle, k)
        self._gradient_points = oracle.gradient_points
        memories = _memories(present, outcomes)
        self.sequences = {
            field: Symbol(
                names.get(field, field), sort, "coefficient" * (sort == "real"), subscript=True
            )
            for field, sort in sorts.items()
            if field not in memories
        }

        def value(field: str, index: Any) -> Term:
            if field in memories:
                return self.sequences[memories[field]][index - 1]
            return self.sequences[field][index]

        started = method.start(value("x", first))._asdict()
        super().__init__(
            type(method).__name__,
            first,
            {value(field, first): term(started[field]) for field in sorts if field != "x"},
            [
                Branch(condition, {s: term(getattr(state, f)) for f, s in self.sequences.items()})
                for condition, state in outcomes
            ],
            {present[field]: value(field, STEP_NUMBER) for field in sorts},
        )
        self.sequences = dict(zip(self.sequences, self.symbols, strict=True))
        finite = _finite_fields(objective, begun, present, outcomes) if objective.h_class else []
        # The field that remembers x gives it a value before the start.
        finite = finite if memories.keys() <= set(finite) else []
        self.finite_points = [
            (objective.h, self.sequences[field]) for field in finite if field not in memories
        ]
        if objective.h_class:
            begins = objective.in_domain(self.x[first])
            self.hypotheses.append(named(Symbol("the start is finite", kind="definition"), begins))
        for _, symbol in self.finite_points:
            formula = for_all(*self.parameters, self.k, objective.in_domain(symbol[self.k]))
            self.hypotheses.append(
                named(Symbol(f"{symbol.name} is finite", kind="definition"), formula)
            )

    def __getattr__(self, field: str) -> Symbol:
        if field not in self.__dict__.get("sequences", ()):
            raise AttributeError(f"the run has no sequence {field!r}")
        return self.sequences[field]

    def gradient_point(self, index: Any, name: str = "y") -> Term:
        """The point at which the step of this index takes its gradient."""
        if len(set(self._gradient_points)) != 1:
            raise InputError("the step does not take exactly one gradient")
        point = self.at(self._gradient_points[0], index)
        return point if point.op == "apply" else named(Symbol(name, subscript=True), point, index)

    def descent(self, index: Any, u: Term) -> Fact:
        """The proximal-gradient inequality for the step to x at index + 1, compared with u."""
        y = self.gradient_point(index) if self.objective.f_class else self.x[index]
        size, arrival = self.method.step_size, self.x[index + 1]
        fact = self.objective.descent(y, u, size, arrival)
        equation = equal(arrival, self.objective.forward_backward(y, size))
        step = self.step(index)
        try:
            context = Context().assuming(*self._assumptions, *sorted(step.hypotheses, key=str))
            return rules.detach(rules.discharge(equation, fact), prove(context, equation, step))
        except Rejected:
            raise InputError("the step is not a forward-backward step of size step_size") from None

    def lines(self) -> list[Line]:
        title = f"The iterates are those of {type(self.method).__name__}:"
        starts = [Line("from", self.start_formula)] if bare(self.start_formula).args else []
        if self.objective.h_class:
            starts.append(Line("with", self.objective.in_domain(self.x[self.first])))
        return [Line(title, self.readable_step), *starts]


def _with_terms(method: Any) -> Any:
    """sympy would cancel a denominator, or answer `==`, before a step's arithmetic met a term."""
    if not is_dataclass(method) or isinstance(method, type):
        return method
    values = {each.name: getattr(method, each.name) for each in fields(method) if each.init}
    theirs = {name: term(value) for name, value in values.items() if hasattr(value, "free_symbols")}
    return replace(method, **theirs) if theirs else method


def _outcomes(
    method: Any, branching: Branching | None, state: Any, oracle: Any, k: Term
) -> list[tuple[Any, Any]]:
    if branching is None:
        return [(None, method.step(state, oracle, k))]
    condition, if_so, if_not = branching(state, oracle, k)
    opposite = (
        make(_OPPOSITE[condition.op], *condition.args) if condition.op in _OPPOSITE else ~condition
    )
    return [(condition, if_so), (opposite, if_not)]


def _memories(present: Mapping[str, Term], outcomes: list[tuple[Any, Any]]) -> dict[str, str]:
    """The field, if any, that every branch sets to the present x."""
    for field in present:
        if field != "x" and all(getattr(state, field) == present["x"] for _, state in outcomes):
            return {field: "x"}
    return {}


def _finite_fields(
    objective: Objective, begun: Any, present: Mapping[str, Term], outcomes: list[tuple[Any, Any]]
) -> list[str]:
    """The fields that start at x and are only ever set to a proximal point or to one another."""
    fields = [field for field in present if term(getattr(begun, field)) is begun.x]

    def stays(field: str) -> bool:
        updates = (bare(term(getattr(state, field))) for _, state in outcomes)
        kept = [present[each] for each in fields]
        return all(
            each in kept or (objective.h, each.head) in objective.finite_points for each in updates
        )

    while (remaining := list(filter(stays, fields))) != fields:
        fields = remaining
    return fields
