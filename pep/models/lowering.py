"""A model's terms as forms: each answer of an oracle becomes an atom, and a sample of its map."""

import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from flint import fmpq

from lyapunov import Model
from lyapunov.certificates.forms import Scalar, Vector
from lyapunov.certificates.rationals import exact, rational, square_root
from lyapunov.certificates.sampled import Constraint, Sampled, Substitution
from lyapunov.classes import reading
from lyapunov.errors import InputError
from lyapunov.kernel.limits import require_digits
from lyapunov.kernel.terms import RELATIONS, Symbol, Term, bare, make, subterms, term
from lyapunov.kernel.walk import parts_first
from lyapunov.setting.maps import Map
from lyapunov.setting.objective import Objective
from lyapunov.setting.recurrence import MAX_UNROLLED_STEPS, Recurrence
from lyapunov.tactics.context import is_domain_condition
from pep.models.names import Names, short
from pep.models.samplers import MapSampler, ObjectiveSampler, Sampler

_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "neg": operator.neg,
    "inner": operator.matmul,
}
_COMPARISONS = dict(
    zip(RELATIONS, (operator.le, operator.lt, operator.ge, operator.gt, operator.eq), strict=True)
)


def sampled_from_model(model: Model, metric: Any, values: Mapping[Term, Any]) -> Sampled:
    if not isinstance(model, Model):
        raise InputError(f"maximize takes a lyapunov.Model, not a {type(model).__name__}")
    return Lowering(model, values).problem_for(metric)


class Lowering:
    """A number is an `fmpq`, and anything else a `Vector` or a `Scalar`."""

    def __init__(self, model: Model, values: Mapping[Term, Any]) -> None:
        self.problem, self.names = Sampled(), Names()
        self._assumptions = [
            each for formula in model.setting.assumptions for each in _parts(formula)
        ]
        self._known: dict[Term, Any] = {}
        self._applied: dict[Any, Any] = {}
        self._equations: list[Vector] = []
        for unknown, number in values.items():
            self._fix(term(unknown), number)
        for formula in self._assumptions:
            if (
                formula.op == "="
                and formula.args[0].op == "variable"
                and formula.args[0] not in self._known
            ):
                unknown, given = formula.args
                fixed = {each.head for each in self._known if each.op == "variable"}
                if unknown.sort != "vector" and given.free <= fixed and _is_plain(given):
                    self._fix(unknown, given)
        self._samplers: list[Sampler] = []
        self._recurrences: dict[Symbol, Recurrence] = {}
        for each in model.setting.structures:
            if isinstance(each, Recurrence):
                self._recurrences |= dict.fromkeys(each.symbols, each)
            elif isinstance(each, Map):
                self._samplers.append(MapSampler(self, each))
            elif isinstance(each, Objective):
                self._samplers.append(ObjectiveSampler(self, each))
            else:
                raise InputError("a worst case is for finitely many steps, not for a trajectory")

    def problem_for(self, metric: Any) -> Sampled:
        for number, formula in enumerate(self._assumptions, 1):
            self.assume(f"hypothesis {number}", formula)
        for sampler in self._samplers:
            sampler.is_reading_metric = True
        self.problem.metrics = [self._scalar(each) for each in _least_of(metric)]
        for sampler in self._samplers:
            sampler.finish()
        problem = self.problem
        equations = self._equations
        while equations:
            if (zero := equations.pop()).terms:
                atom, weight = next(iter(zero.terms.items()))
                images = {atom: Vector.atom(atom) - zero / weight}
                problem = problem.substituted(images)
                equations = [*map(Substitution(images).vector, equations)]
        return problem

    def assume(self, name: str, formula: Term) -> None:
        if is_domain_condition(formula):
            for sampler in self._samplers:
                sampler.assume_finite(formula)
            return
        if formula.op == "forall" and is_domain_condition(_body(formula)):
            return
        if formula.op not in RELATIONS:
            raise InputError(
                f"a worst case takes equations and inequalities as hypotheses, not {short(formula)}"
            )
        smaller, larger = map(bare, formula.args[:: -1 if formula.op in (">=", ">") else 1])
        if (
            smaller.op == "sqrt"
            and formula.op != "="
            and isinstance(radius := self.value(larger), fmpq)
            and radius >= 0
        ):
            smaller, larger = smaller.args[0], larger**2
        low, high = self.value(smaller), self.value(larger)
        if isinstance(low, _Root) or isinstance(high, _Root):
            raise InputError(
                f"a norm can only be bounded above by a number: square {short(formula)}"
            )
        if isinstance(low, Vector):
            self._equations.append(low - high if isinstance(high, Vector) else low)
        elif isinstance(low, fmpq) and isinstance(high, fmpq):
            if not _COMPARISONS[formula.op.replace(">", "<")](low, high):
                raise InputError(f"the condition {short(formula)} does not hold")
        else:
            slack = Scalar() + high - low
            self.problem.hypotheses[name] = Constraint([[slack]], formula.op == "=")

    def with_numbers(self, kind: Any) -> Any:
        """The class, with its constants as numbers."""
        given = {
            name: value for name, value in reading.constants(kind).items() if value is not None
        }
        return replace(kind, **{name: self.number(value) for name, value in given.items()})

    def number(self, node: Term) -> fmpq:
        if not isinstance(value := self.value(node), fmpq):
            raise InputError(
                f"{short(node)} must be a number here: give its parameters in `values`"
            )
        return value

    def fresh(self, wanted: str, is_vector: bool) -> Any:
        name = self.names.new(wanted, "v" if is_vector else "y")
        return Vector.atom(name) if is_vector else Scalar.value(name)

    def value(self, root: Term) -> Any:
        for node in parts_first(
            root, self._known, lambda node: node.args[:1] if node.op == "named" else node.args
        ):
            try:
                self._known[node] = self._evaluate(node)
            except ZeroDivisionError:
                raise InputError(f"{short(node)} divides by zero") from None
        return self._known[root]

    def remember(self, node: Term, value: Any) -> None:
        """Give an application its value before the terms that speak of it are read."""
        self._known[node] = self._applied[self._key(node)] = value

    def _fix(self, unknown: Term, number: Any) -> None:
        if unknown.op != "variable" or unknown.sort == "vector":
            raise InputError(
                f"`values` gives numbers to parameters, and {short(unknown)} is not one"
            )
        given = (
            self.number(number)
            if isinstance(number, Term)
            else exact(rational(number, str(unknown)))
        )
        if unknown.sort == "integer" and given.q != 1:
            raise InputError(f"{unknown} must be a whole number")
        self._known[unknown] = given

    def _scalar(self, metric: Any) -> Scalar:
        if term(metric).sort in ("vector", "formula"):
            raise InputError(f"the metric must be a number, such as norm2(x): {short(metric)}")
        if isinstance(value := self.value(term(metric)), _Root):
            raise InputError(
                f"the metric must be linear in the inner products: square {short(metric)}"
            )
        return Scalar() + value

    def _key(self, node: Term) -> Any:
        def key(value: Any) -> Any:
            if isinstance(value, Scalar | _Root):
                raise InputError(f"in {short(node)}, an argument depends on an unknown number")
            return value.key() if isinstance(value, Vector) else str(value)

        return node.head, *(key(self.value(arg)) for arg in node.args)

    def _evaluate(self, node: Term) -> Any:
        op = node.op
        if op == "number":
            return exact(node.head)
        if op == "named":
            return self._known[node.args[0]]
        if op == "variable":
            if node.sort == "integer":
                raise InputError(f"a worst case needs a number for {node}: give it in `values`")
            return self.fresh(str(node), node.sort == "vector")
        if op == "apply":
            if (key := self._key(node)) not in self._applied:
                self._applied[key] = self._answer(node)
            return self._applied[key]
        args = [self._known[arg] for arg in node.args]
        if all(isinstance(each, fmpq) for each in args):
            return _of_numbers(node, args)
        if (
            op == "power"
            and bare(node.args[0]).op == "sqrt"
            and isinstance(args[1], fmpq)
            and args[1] == 2
        ):
            return self.value(bare(node.args[0]).args[0])
        if op == "sqrt":
            return _Root()
        try:
            return _ARITHMETIC[op](*args)
        except (KeyError, TypeError):
            raise InputError(
                f"{short(node)} is not linear in the values and inner products, as a worst case "
                "must be; a parameter needs a number in `values`"
            ) from None

    def _answer(self, node: Term) -> Any:
        if node.head in self._recurrences:
            return self._unrolled(self._recurrences[node.head], node)
        for sampler in self._samplers:
            if (answer := sampler.answer(node)) is not None:
                return answer
        if not node.head.subscript:
            raise InputError(f"a worst case cannot use {short(node)}")
        return self._free(node)

    def _free(self, node: Term) -> Any:
        return self.fresh(f"{node.head.name}_{self.number(node.args[0])}", node.sort == "vector")

    def _unrolled(self, recurrence: Recurrence, node: Term) -> Any:
        index, parameters = self.number(node.args[0]), node.args[1:]
        if index.q != 1 or index > recurrence.first + MAX_UNROLLED_STEPS:
            raise InputError(
                f"the index of {short(node)} must be whole, and within {MAX_UNROLLED_STEPS} steps"
            )
        for earlier in range(
            recurrence.first + 1, int(index.p) - 1
        ):  # Keeps the recursion shallow.
            self.value(make("apply", earlier, *parameters, head=node.head))
        for condition, update in recurrence.definitions(node.head, int(index.p), parameters):
            if condition is None or self._decides(condition):
                return self.value(update)
        return self._free(node)

    def _decides(self, condition: Term) -> bool:
        sides = [self.value(each) for each in condition.args] if condition.op in RELATIONS else []
        if not sides or not all(isinstance(each, fmpq) for each in sides):
            raise InputError(f"a worst case cannot branch on {short(condition)}")
        return bool(_COMPARISONS[condition.op](*sides))


class _Root:
    """The root of a form, which can only be squared again or bounded by a number."""


def _of_numbers(node: Term, args: list[fmpq]) -> fmpq:
    if node.op == "sqrt":
        return exact(square_root(rational(args[0], "a radicand")))
    if node.op == "max":
        return max(args)
    if node.op == "power":
        if args[1].q != 1:
            raise InputError(
                f"a worst case takes whole powers and square roots only: {short(node)}"
            )
        require_digits(args[0].height_bits() * abs(int(args[1].p)), "a power")
        return args[0] ** int(args[1].p)
    return _ARITHMETIC[node.op](*args)


def _least_of(metric: Any) -> Iterator[Term]:
    if isinstance(metric, list | tuple):
        yield from (each for part in metric for each in _least_of(part))
    elif term(metric).op == "named" and metric.head.name == "min" and metric.head.notation:
        yield from _least_of(metric.args[1:])
    else:
        yield term(metric)


def _parts(formula: Term) -> Iterator[Term]:
    formula = bare(formula)
    if formula.op == "and":
        yield from (each for part in formula.args for each in _parts(part))
    else:
        yield formula


def _body(formula: Term) -> Term:
    return _body(formula.args[1]) if formula.op == "forall" else formula


def _is_plain(node: Term) -> bool:
    return all(each.op not in ("apply", "inner") for each in subterms(node))
