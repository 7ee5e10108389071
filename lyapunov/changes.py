"""What a repair changes, in words, from the printed formula and the repaired one."""

import re
from collections.abc import Sequence

from lyapunov.kernel.terms import BINDERS, RELATIONS, Term
from lyapunov.language import all_of
from lyapunov.phrase import Marked, Phrase, joined, phrase

_SIGNS = {"<=": "≤", "<": "<", ">=": "≥", ">": ">", "=": "="}
# A formula this short is read faster whole than as a list of changes.
_SHORT = 24


def what_changed(printed: Term, repaired: Term) -> Phrase:
    """Such as "add τ < ω to the hypotheses". Where little is kept, it gives the new formula."""
    text = str(printed)
    if edit := _throughout(printed, repaired):
        return edit
    if printed.op == "and" and (edits := _edits(printed, repaired, text)):
        return joined("; ", edits)
    (before, old), (after, new) = _split(printed), _split(repaired)
    of_hypotheses = _of_lists(before, after, text, " the hypotheses")
    of_consequence = _edits(old, new, text)
    if of_consequence is None or (old != new and _length(of_consequence) > _SHORT + len(str(new))):
        of_consequence = [phrase("conclude " if before else "write ", Marked(new, "ins"))]
    if of_hypotheses is None or not (edits := [*of_hypotheses, *of_consequence]):
        return phrase("write ", Marked(repaired, "ins"))
    return joined("; ", edits)


def added_hypotheses(printed: Term, repaired: Term) -> list[Term]:
    """The conditions of the repair that the printed formula lacks. A corrected value is none."""
    if repaired in _conjuncts(printed):
        return []
    before = _split(printed)[0]
    valued = [each.args[0] for each in before if each.op == "="]
    new = (each for each in _split(repaired)[0] if each not in before)
    return [each for each in new if each.op != "=" or each.args[0] not in valued]


def _split(formula: Term) -> tuple[list[Term], Term]:
    if formula.op != "implies":
        return [], formula
    conditions, consequence = _split(formula.args[1])
    return [*_conjuncts(formula.args[0]), *conditions], consequence


def _conjuncts(formula: Term) -> list[Term]:
    if formula.op != "and":
        return [formula]
    return [part for each in formula.args for part in _conjuncts(each)]


def _count(part: Term, text: str) -> int:
    """How often a reader finds it in the text, other than inside a word."""
    return len(re.findall(f"(?<![a-z]){re.escape(str(part))}(?![a-z])", text))


def _length(edits: Sequence[Phrase]) -> int:
    return sum(map(len, edits))


def _of_lists(
    before: list[Term], after: list[Term], text: str, place: str = ""
) -> list[Phrase] | None:
    """Between two conjunctions. Outside the hypotheses, a new part needs an old one to replace."""
    gone = [each for each in before if each not in after]
    come = [each for each in after if each not in before]
    if len(gone) == len(come):
        return _together([_edits(*pair, text) for pair in zip(gone, come, strict=True)])
    if not gone:
        return [phrase("add ", Marked(all_of(*come), "ins"), " to", place)] if place else None
    if not place and any(_count(each, text) != 1 for each in gone):
        return None
    if come:
        return [_replacement(all_of(*gone), all_of(*come))]
    return [phrase("drop ", Marked(all_of(*gone), "del"), place and f" from{place}")]


def _edits(old: Term, new: Term, text: str) -> list[Phrase] | None:
    """The shortest edits that each point at one place of `text`, or None if there are none."""
    if old == new:
        return []
    options = [_inner_edits(old, new, text)]
    if text != str(old) and _count(old, text) == 1 and _stands_out(old, new):
        options.append([_replacement(old, new)])
    return min((each for each in options if each), key=_length, default=None)


def _inner_edits(old: Term, new: Term, text: str) -> list[Phrase] | None:
    if old.op == "and":
        return _of_lists(_conjuncts(old), _conjuncts(new), text)
    if old.op in RELATIONS and new.op in RELATIONS and _is_only_relation(old, text):
        place = " in the conclusion" * (text.count(_SIGNS[old.op]) > 1)
        sign = [phrase(f"write {_SIGNS[new.op]} for {_SIGNS[old.op]}{place}")] * (old.op != new.op)
        sides = zip(old.args, new.args, ("left", "right"), strict=True)
        return _together([sign, *(_of_side(*each, text) for each in sides)])
    if not _are_alike(old, new):
        return None
    return _together([_edits(*pair, text) for pair in zip(old.args, new.args, strict=True)])


def _are_alike(old: Term, new: Term) -> bool:
    """Whether only their parts differ. The body of an abbreviation, or an index, is no part."""
    if old.op == "named" or (old.op == "apply" and not old.head.notation) or not old.args:
        return False
    if old.op in BINDERS and old.args[:1] != new.args[:1]:
        return False
    return (old.op, len(old.args)) == (new.op, len(new.args)) and old.head == new.head


def _stands_out(old: Term, new: Term) -> bool:
    """A small number is better shown with what it stands in."""
    text = str(old)
    return text != str(new) and (len(text) > 3 or any(map(str.isalpha, text)))


def _throughout(printed: Term, repaired: Term) -> Phrase | None:
    """One replacement, made at each of several places."""
    pairs = [(printed, repaired)]
    found = None
    while all(_are_alike(*pair) for pair in pairs):
        pairs = [
            (a, b) for old, new in pairs for a, b in zip(old.args, new.args, strict=True) if a != b
        ]
        if not pairs:
            break
        (old, new), is_one_edit = pairs[0], len(set(pairs)) == 1
        if is_one_edit and 1 < len(pairs) == _count(old, str(printed)) and _stands_out(old, new):
            found = phrase(_replacement(old, new), " throughout")
    return found


def _is_only_relation(relation: Term, text: str) -> bool:
    """Whether it ends the formula, so that "the right side" can only be its own."""
    return text == str(relation) or text.endswith(f"⇒ {relation}")


def _of_side(old: Term, new: Term, side: str, text: str) -> list[Phrase] | None:
    if new.op in ("+", "-") and new.args[0] == old:
        verb = "add " if new.op == "+" else "subtract "
        return [phrase(verb, Marked(new.args[1], "ins"), f" on the {side}")]
    if new.op == "*" and new.args[1] == old:
        return [phrase(f"multiply the {side} side by ", Marked(new.args[0], "ins"))]
    options = [_edits(old, new, text), _of_summands(old, new, side)]
    options.append([phrase("write ", Marked(new, "ins"), f" on the {side}")])
    return min((each for each in options if each is not None), key=_length)


def _of_summands(old: Term, new: Term, side: str) -> list[Phrase] | None:
    """Between two sums with the same signs, by the places of their terms."""
    pairs = []
    while old.op in ("+", "-") and new.op == old.op:
        pairs.append((old.args[1], new.args[1]))
        old, new = old.args[0], new.args[0]
    if not pairs or old.op in ("+", "-"):
        return None
    return [
        phrase(_replacement(a, b), f" in term {place} on the {side}")
        for place, (a, b) in enumerate([(old, new), *reversed(pairs)], 1)
        if a != b
    ]


def _replacement(old: Term, new: Term) -> Phrase:
    return phrase("replace ", Marked(old, "del"), " by ", Marked(new, "ins"))


def _together(groups: Sequence[list[Phrase] | None]) -> list[Phrase] | None:
    if any(group is None for group in groups):
        return None
    return [edit for group in groups for edit in group or ()]
