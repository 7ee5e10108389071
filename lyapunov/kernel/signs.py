"""Signs over a region, decided by z3's nonlinear real arithmetic.

z3 sees polynomials only. A relation whose conditions fail, a quantified formula and an equation
between vectors are truth values that it may choose freely, and it reads integers as reals. Each of
these only makes a claim harder to prove.
"""

import re
import time
from collections.abc import Hashable, Iterable, Iterator
from itertools import count
from typing import Any, NamedTuple

from lyapunov.kernel.limits import bits, factored, product, require_within
from lyapunov.kernel.normal_form import Algebra, Rejected, Sign
from lyapunov.kernel.ratio import Ratio, monomials
from lyapunov.kernel.terms import BINDERS, RELATIONS, Term, bare, unfolded
from lyapunov.kernel.z3_process import solve

TIME_LIMIT_SECONDS = 30
MAX_QUESTION_LENGTH = 1_000_000
_SHORT_PREMISE = 150
_UNKNOWN = re.compile(r"\b[vb]\d+\b")


class Answer(NamedTuple):
    """`status` is "sat", "unsat" or "unknown". With "sat" come the values, by position of atom."""

    status: str
    values: dict[int, str]


class SignFails(Rejected):
    """A sign or a formula does not follow from the premises, or z3 could not tell in time."""

    def __init__(self, algebra: Algebra, what: Sign | Term, answer: Answer) -> None:
        super().__init__(f"{what.role} has the wrong sign" if isinstance(what, Sign) else what)
        self.algebra, self.what, self.answer = algebra, what, answer


class Region:
    """The points at which the premises hold."""

    def __init__(self, algebra: Algebra, premises: Iterable[Term], seconds: float = 0) -> None:
        self.algebra = algebra
        self._seconds = seconds or TIME_LIMIT_SECONDS
        self._truth_values: dict[Hashable, str] = {}
        self._premises = list(dict.fromkeys(_within_limit(map(self._formula, premises))))

    def require(self, what: Sign | Term) -> None:
        answer = self.counter_model(what)
        if answer.status != "unsat":
            raise SignFails(self.algebra, what, answer)

    def require_defined(self, conditions: Iterable[int]) -> None:
        for position in sorted(conditions):
            self.require(self.algebra.conditions[position])

    def proves(self, what: Sign | Term) -> bool:
        return self.counter_model(what).status == "unsat"

    def counter_model(self, what: Sign | Term) -> Answer:
        """A point of the region at which the sign or the formula fails."""
        goal = _sign(what.ratio, what.relation) if isinstance(what, Sign) else self._formula(what)
        if goal == "true":
            return Answer("unsat", {})
        # A proof from fewer premises is a proof, and z3 often finds it far sooner.
        failure = self._with_definitions([f"(not {goal})"])
        unknowns = _unknowns(failure)
        near = [
            each for each in self._premises if _unknowns(self._with_definitions([each])) <= unknowns
        ]
        short = [each for each in near if len(each) <= _SHORT_PREMISE]
        whole = self._with_definitions([*self._premises, f"(not {goal})"])
        questions = [[*short, *failure]] * (len(short) < len(near))
        questions += [[*near, *failure]] * (len(near) < len(self._premises)) + [whole]
        tried_factors = False
        deadline = time.monotonic() + self._seconds
        for attempt in count():
            for question in [*questions]:
                if time.monotonic() >= deadline:
                    return Answer("unknown", {})
                answer = _ask(question, attempt)
                if answer.status == "unsat" or (answer.status == "sat" and question is whole):
                    return answer
                if answer.status == "sat":
                    questions.remove(question)
                elif not tried_factors and isinstance(what, Sign):
                    tried_factors = True
                    if self._holds_by_factors(what):
                        return Answer("unsat", {})
        return Answer("unknown", {})

    def _holds_by_factors(self, sign: Sign) -> bool:
        """Whether each factor keeps one sign, and these multiply to the right one."""
        content, factors = factored(product(sign.ratio.top, sign.ratio.bottom))
        if sign.relation not in (">=", ">") or sum(power for _, power in factors) < 2:
            return False
        is_positive = content > 0
        for factor, power in factors:
            if power % 2 == 0 and sign.relation == ">=":
                continue
            if not self.proves(sign._replace(ratio=Ratio(factor))):
                if not self.proves(sign._replace(ratio=Ratio(-factor))):
                    return False
                is_positive ^= power % 2 == 1
        return bool(is_positive)

    def _with_definitions(self, assertions: list[str]) -> list[str]:
        """The assertions, and what is known of the roots, maxima and squared norms in them."""
        result = list(assertions)
        seen: set[str] = set()
        while new := sorted(_unknowns(result) - seen):
            seen.update(new)
            for name in new:
                result += self._definitions(int(name[1:])) if name[0] == "v" else []
        return list(dict.fromkeys(result))

    def _definitions(self, position: int) -> list[str]:
        atom = Ratio(self.algebra.ring.gen(position))
        pair = self.algebra.inner_products.get(position)
        known = [_sign(atom, ">=")] if pair and pair[0] == pair[1] else []
        for op, operands, conditions in self.algebra.definitions.get(position, ()):
            if op != "max":
                positive = _sign(atom, ">=") if op == "sqrt" else ""
                meaning = f"{positive} {_sign(atom * atom - operands[0], '=')}"
            else:
                above = " ".join(_sign(atom - operand, ">=") for operand in operands)
                attained = " ".join(_sign(atom - operand, "=") for operand in operands)
                meaning = f"{above} (or {attained})"
            known.append(f"(=> {self._defined(conditions)} (and {meaning}))")
        return known

    def _defined(self, conditions: frozenset[int]) -> str:
        signs = (self.algebra.conditions[position] for position in sorted(conditions))
        return f"(and true {' '.join(_sign(sign.ratio, sign.relation) for sign in signs)})"

    def _formula(self, formula: Term) -> str:
        formula = bare(formula)
        if formula.op in BINDERS:
            return self._truth_value(unfolded(formula))
        if formula.op not in RELATIONS:
            start = {"and": "and true", "or": "or false", "not": "not", "implies": "=>"}[formula.op]
            return f"({start} {' '.join(_within_limit(map(self._formula, formula.args)))})"
        ratio, conditions = self.algebra.slack(formula)
        if formula.args[0].sort == "vector":
            meaning = self._truth_value(min(ratio.key, (-ratio).key)) if ratio else "true"
        else:
            meaning = _sign(ratio, {"<": ">", "<=": ">="}.get(formula.op, formula.op))
        if not conditions:
            return meaning
        # A new truth value each time: a premise that is undefined proves nothing, not even itself.
        return f"(ite {self._defined(conditions)} {meaning} {self._truth_value(object())})"

    def _truth_value(self, key: Hashable) -> str:
        return self._truth_values.setdefault(key, f"b{len(self._truth_values)}")


def _sign(ratio: Ratio, relation: str) -> str:
    """`ratio relation 0` in SMT-LIB, where the ratio's denominator is not 0."""
    if ratio.is_constant:
        value = ratio.top.leading_coefficient() if ratio else 0
        holds = {">=": value >= 0, ">": value > 0, "=": value == 0, "!=": value != 0}[relation]
        return "true" if holds else "false"
    top = _polynomial(ratio.top)
    if relation == "!=":
        return f"(not (= {top} 0))"
    if relation == "=" or ratio.bottom.is_one():
        return f"({relation} {top} 0)"
    return f"({relation} (* {top} {_polynomial(ratio.bottom)}) 0)"


def _polynomial(polynomial: Any) -> str:
    each = 8 + 4 * int(polynomial.total_degree()) + bits(polynomial) // 3
    _require_length(len(polynomial) * each)
    parts = []
    for coefficient, powers in monomials(polynomial):
        size = abs(coefficient.p)
        number = f"{size}" if coefficient.q == 1 else f"(/ {size} {coefficient.q})"
        factors = "".join(f" v{position}" * exponent for position, exponent in powers)
        number = number if coefficient > 0 else f"(- {number})"
        parts.append(f"(* {number}{factors})" if factors else number)
    return f"(+ 0 {' '.join(parts)})"


def _within_limit(texts: Iterable[str]) -> Iterator[str]:
    length = 0
    for text in texts:
        _require_length(length := length + len(text))
        yield text


def _require_length(length: int) -> None:
    require_within(MAX_QUESTION_LENGTH, length, "a question to z3 could have", "characters")


def _unknowns(assertions: list[str]) -> set[str]:
    return set(_UNKNOWN.findall(" ".join(assertions)))


def _ask(assertions: list[str], attempt: int) -> Answer:
    # Unknowns are numbered as they appear, so that a repeated question is recognised.
    names: dict[str, str] = {}
    text = _UNKNOWN.sub(
        lambda found: names.setdefault(found[0], f"{found[0][0]}{len(names)}"),
        "".join(f"(assert {assertion})" for assertion in _within_limit(assertions)),
    )
    status, values = solve(text, tuple(names.values()), attempt)
    found = zip(names, values, strict=False)
    return Answer(status, {int(name[1:]): value for name, value in found if name[0] == "v"})
