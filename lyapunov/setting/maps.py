"""What a model's functions and operators share: oracles, and the facts of their classes."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any

from lyapunov.classes import Sample, reading
from lyapunov.errors import InputError
from lyapunov.kernel import rules
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.terms import Symbol, Term, bare, substitute, subterms, term, variable
from lyapunov.language import all_of, for_all, implies, named
from lyapunov.setting.base import Line, Setting, Structure
from lyapunov.setting.class_reading import formula_of, inequalities_of
from lyapunov.setting.grants import within_domain
from lyapunov.setting.oracles import Oracle
from lyapunov.witness.model import Model, Undefined
from lyapunov.witness.simple_maps import SimpleMap


class Map(Structure):
    """Each inequality of its classes is a method that takes points: `T.monotonicity(u, v)`.

    At a point that an oracle gave, such as a proximal point, it speaks of that oracle's sample.
    An oracle joins the statement when it is first asked.
    """

    is_function: bool

    def __init__(self, setting: Setting, symbol: Symbol, kinds: Sequence[Any]) -> None:
        self.setting, self.symbol, self.name, self.classes = setting, symbol, symbol.name, kinds
        self.is_single_valued = reading.is_single_valued(kinds)
        self.may_be_empty = len(kinds) != 1 or not reading.is_in_library(kinds[0])
        places = (*reading.ANYWHERE, *[reading.AT_MINIMISERS] * self.is_function)
        self.laws = [(each, law) for each in kinds for law in inequalities_of(each, *places)]
        self.oracles: dict[str, Oracle] = {}
        self.hypotheses: list[Term] = []
        self._granted: dict[tuple[str, ...], list[Term]] = {}
        self._parameters = [
            variable(symbol.name, symbol.sort)
            for each in kinds
            for constant in reading.constants(each).values()
            for symbol in (() if constant is None else constant.free)
        ]

    def __getattr__(self, name: str) -> Callable[..., Fact]:
        if name.startswith("_") or "_granted" not in vars(self):
            raise AttributeError(name)
        known = {law.name: law.samples for _, law in self.laws}
        if name not in known:
            raise InputError(f"{self.name} does not grant {name!r}; it grants {', '.join(known)}")

        def at(*points: Term) -> Fact:
            count = 1 if known[name] == reading.AT_MINIMISERS else len(known[name])
            if len(points) != count:
                raise InputError(f"{name} takes {count} arguments, not {len(points)}")
            return self._granted_at(name, points)

        return at

    def facts_of(self, answer: Term) -> Fact:
        """What the outermost line search or error in the term promises, beyond the classes."""
        roles = {each.answer.head: role for role, each in self.oracles.items() if each.laws}
        for node in subterms(term(answer)):
            if node.op == "apply" and node.head in roles:
                return rules.assume(self._granted[roles[node.head],][0]).of(*node.args)
        raise InputError(f"{answer} is not the answer of a line search or an error of {self.name}")

    def conditions_of(self, node: Term) -> list[Term]:
        for oracle in self.oracles.values():
            if oracle.answer.head == node.head:
                given = dict(zip(oracle.answer.args, node.args, strict=True))
                return [substitute(each, given) for each in oracle.guards]
        return []

    def interpret(self, model: Model) -> dict[Symbol, Callable[..., Any]]:
        example = SimpleMap(model, self.name, self.classes, self.is_function)

        def meaning(role: str, oracle: Oracle) -> Callable[..., Any]:
            def answer(*args: Any) -> Any:
                local = model.binding(dict(zip(oracle.answer.args, args, strict=True)))
                if any(local.value(each) is False for each in oracle.guards):
                    raise Undefined
                return getattr(example, role)(*args)

            return answer

        return {each.answer.head: meaning(role, each) for role, each in self.oracles.items()}

    def must_be_checked(self, model: Model) -> list[Term]:
        # The hypotheses do not say all that the words of the other oracles do.
        others = (each for role, each in self.oracles.items() if role not in ("value", "image"))
        if any(each.answer.head in model.hints for each in others):
            raise Undefined
        return self.hypotheses

    def describe(self, model: Model) -> list[str]:
        example = SimpleMap(model, self.name, self.classes, self.is_function)
        return [] if self.symbol in model.hints else [example.described(self.symbol)]

    def _declare(self, words: str) -> None:
        """Join the setting, with each inequality of a user's class written out."""
        lines, (u, v) = [Line(words)], (variable(name, "vector") for name in "uv")
        a, b = (
            Sample(p, self.symbol(p) if self.is_function else None, variable(f"g_{p}", "vector"))
            for p in (u, v)
        )
        noun = "subgradients" if self.is_function else "images"
        for owner, law in self.laws:
            if not reading.is_in_library(owner):
                where = " and a minimiser v" * (law.samples == reading.AT_MINIMISERS)
                start = (
                    f"{type(owner).__name__} means, for any {noun} g_u at u and g_v at v{where},"
                )
                lines.append(Line(start, self._written(law, [a, b][: len(law.samples)])))
        self.setting.add(self, lines)

    def _written(self, law: reading.Law, samples: list[Sample]) -> Term:
        try:
            return formula_of(law.write(*samples))
        except TypeError:
            raise InputError(
                f"{law.name} is no inequality between samples of {self.name}"
            ) from None

    def _ask(self, role: str, oracle: Oracle, *args: Any) -> Term:
        if any(
            term(arg).sort == "formula" or (term(arg).sort == "vector") != (place.sort == "vector")
            for arg, place in zip(args, oracle.answer.args, strict=True)
        ):
            raise InputError(f"{oracle.answer} cannot take {', '.join(map(str, args))}")
        if role not in self.oracles:
            self._open(role, oracle)
        return oracle.answer.head(*args)

    def _open(self, role: str, oracle: Oracle) -> None:
        if oracle.answer.head != self.symbol:
            self.setting.reserve(oracle.answer.head.name)
        self.oracles[role] = oracle
        if oracle.words:
            where = f"For {all_of(*oracle.guards)}, " if oracle.guards else ""
            self.setting.lines.append(Line(f"{where}{oracle.answer} {oracle.words}"))
        if oracle.laws:
            self._grant(
                (role,), f"the definition of {oracle.answer}", [oracle], all_of(*oracle.laws)
            )
        for _, law in self.laws:
            for roles in self._roles(law):
                if role in roles or (role == "zero" and law.samples == reading.AT_MINIMISERS):
                    self._grant_law(law, roles)

    def _roles(self, law: reading.Law) -> Iterator[tuple[str, ...]]:
        sampling = [role for role, each in self.oracles.items() if each.point is not None]
        if law.samples != reading.AT_MINIMISERS:
            return product(sampling, repeat=len(law.samples))
        return product(sampling if "zero" in self.oracles else ())

    def _grant_law(self, law: reading.Law, roles: tuple[str, ...]) -> None:
        asked = [self._apart(self.oracles[role], i) for i, role in enumerate(roles)]
        last = [self.oracles["zero"]] if law.samples == reading.AT_MINIMISERS else []
        try:
            formula = self._written(law, [*map(self._sample, [*asked, *last])])
        except InputError:
            if "value" in roles:
                return  # It needs a subgradient there.
            raise
        title = f"{law.name.replace('_', ' ')} of {self.name}"
        self._grant((law.name, *roles), title, asked, formula)

    def _grant(self, key: tuple[str, ...], title: str, asked: list[Oracle], formula: Term) -> None:
        if guards := [guard for each in asked for guard in each.guards]:
            formula = implies(all_of(*guards), formula)
        if finite := [
            self._domain(each.answer) for each in asked if each.answer.head in self.domains
        ]:
            formula = implies(all_of(*finite), formula)
        unknowns = [unknown for each in asked for unknown in each.answer.args]
        if set(unknowns) & set(self._parameters):
            raise InputError(f"a constant of {self.name} has the name of a variable of its oracles")
        self.hypotheses.append(named(title, for_all(*unknowns, formula)))
        self._granted.setdefault(key, []).append(self.hypotheses[-1])

    def _domain(self, value: Term) -> Term:
        return self.domains[value.head](value.args[0])

    def _apart(self, oracle: Oracle, position: int) -> Oracle:
        """The oracle in variables of its own, for the second sample of an inequality."""
        names = {"u": "v", "z": "w", "d": "c", "s′": "t′"} if position else {}
        given = {
            v: variable(names.get(v.head.name, v.head.name), v.sort) for v in oracle.answer.args
        }

        def moved(each: Any) -> Any:
            return None if each is None else substitute(each, given)

        return oracle._replace(
            answer=moved(oracle.answer),
            point=moved(oracle.point),
            gradient=moved(oracle.gradient),
            guards=[*map(moved, oracle.guards)],
        )

    def _sample(self, oracle: Oracle) -> Sample:
        value = self.symbol(oracle.point) if self.is_function else None
        return Sample(oracle.point, value, oracle.gradient)

    def _granted_at(self, name: str, points: Sequence[Term]) -> Fact:
        choices = [self._sources(point) for point in points]
        for _ in range(2):
            for chosen in product(*choices):
                if granted := self._granted.get((name, *(role for role, _ in chosen))):
                    args = [arg for _, given in chosen for arg in given]
                    facts = [within_domain(rules.assume(each).of(*args)) for each in granted]
                    return facts[0] if len(facts) == 1 else rules.conjoin(*facts)
            self._open_for(name, points[0])
        raise InputError(f"{self.name} does not grant {name} at these points")

    def _sources(self, point: Term) -> list[tuple[str, Sequence[Term]]]:
        for role, oracle in self.oracles.items():
            if oracle.point is oracle.answer and oracle.answer.head == bare(point).head:
                return [(role, bare(point).args)]
        return [("value", [point]), ("image", [point])]

    @abstractmethod
    def _open_for(self, name: str, point: Term) -> None:
        """Open the oracles that the inequality needs at an arbitrary point."""
