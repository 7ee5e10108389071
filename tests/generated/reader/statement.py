"""The setting of a claim, read from the `statement` and the `notation` of its JSON report."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from tests.generated.reader.classes import read_classes
from tests.generated.reader.syntax import Unreadable, conjuncts, parse


class Recurrence(NamedTuple):
    """From `first` on, the value at `variable` + 1 is `update`, wherever `condition` holds."""

    variable: str
    first: tuple
    condition: tuple | None
    update: tuple


class Motion(NamedTuple):
    """From `start` on, the derivative named `highest` is `law`."""

    variable: str
    start: tuple
    highest: str
    law: tuple


@dataclass
class Statement:
    hypotheses: list = field(default_factory=list)
    # For "f", "h" and "F", pairs of a class's name and its constants.
    classes: dict = field(default_factory=dict)
    # From a kind of tree and a name, to the names of the arguments and the body.
    definitions: dict = field(default_factory=dict)
    starts: dict = field(default_factory=dict)
    recurrences: dict = field(default_factory=dict)
    # The sequences whose undefined steps may give any value. "Σ" is some sum.
    lenient: set = field(default_factory=set)
    # The inequalities of a class without a standard name.
    granted: list = field(default_factory=list)
    motion: Motion | None = None
    has_one_minimiser: bool = False


def read_statement(report):
    statement = Statement()
    for line in report["statement"].splitlines():
        for pattern, read in _LINES.items():
            if found := re.fullmatch(pattern, line):
                read(statement, *found.groups())
                break
        else:
            raise Unreadable(line)
    for equation in report["notation"]:
        _, (kind, name, *arguments), body = parse(equation)
        # E′ is read as the derivative of E, whatever the report works it out to be.
        if not name.endswith("′"):
            statement.definitions[kind, name] = ([each[1] for each in arguments], body)
    return statement


def _hypotheses(statement, text):
    statement.hypotheses += conjuncts(parse(text))


def _parts(statement, text):
    for part in re.split(r", and (?=h is)", text.removesuffix(", and need not be finite")):
        found = re.fullmatch(r"f is differentiable(?:, (.*))?|h is proper, closed and (.*)", part)
        if not found:
            raise Unreadable(part)
        statement.classes[part[0]] = read_classes(found[1] or found[2] or "")


def _whole(statement, conditions, minimisers):
    statement.classes["F"] = read_classes(conditions.removesuffix(" and "))
    statement.has_one_minimiser = minimisers == "one minimiser"


def _sequences(statement, text):
    for part in conjuncts(parse(text)):
        if part[0] == "∀":
            _, variable, _, (_, (_, _, first), steps) = part
            _steps(statement, variable, first, None, steps)
        elif part[0] == "=":
            _, (_, name, index), value = part
            statement.starts.setdefault(name, []).append((index, value))
        else:
            statement.hypotheses.append(part)


def _steps(statement, variable, first, condition, steps):
    for step in conjuncts(steps):
        if step[0] == "⇒":
            _steps(statement, variable, first, *step[1:])
        elif step[0] == "=" and step[1][2] == parse(f"{variable} + 1"):
            recurrence = Recurrence(variable, first, condition, step[2])
            statement.recurrences.setdefault(step[1][1], []).append(recurrence)
        else:
            raise Unreadable(f"the step {step}")


def _lenient(statement, names):
    statement.lenient.update(names[0] if names[0] in "ΣΠ" else names.split(", "))


def _granted(statement, text):
    statement.granted.append(parse(text))


def _trajectory(statement, text):
    _, variable, _, (_, (_, _, start), (_, (_, highest, _), law)) = parse(text)
    statement.motion = Motion(variable, start, highest, law)


_LINES = {
    r"(?:For|Assume(?:, for this .*? only,)?) (.*)": _hypotheses,
    r"(?:F = f \+ h, where )?([fh] is (?:differentiable|proper).*)\.": _parts,
    r"[Ffh] (.*)has (one minimiser|any non-empty set of minimisers), .*": _whole,
    r"(?:Let|from|The iterates are those of \w+:) (.*)": _sequences,
    r"with (h\(.*)": _hypotheses,
    r"An undefined step of (.*) may give any value\.": _lenient,
    r"\w+ means (.*)": _granted,
    r"The trajectory x satisfies (.*)": _trajectory,
    # Sorts are read off the letters, each conclusion is a step, and intervals are regular sets.
    r"with (?:integer|vector).*|Then, .*|The set of minimisers is convex and .*": lambda _: None,
}
