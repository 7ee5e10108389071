"""Whether a formula can stand as the repair of another."""

from collections.abc import Iterator

from lyapunov.errors import InputError
from lyapunov.kernel.normal_form import Algebra, Rejected
from lyapunov.kernel.terms import BINDERS, RELATIONS, Term, bare, subterms, unfolded
from lyapunov.tactics.context import is_quantity


def require_related(printed: Term, repair: Term) -> None:
    """A repair must conclude something of the printed quantities, and must not assume it.

    These are the function values and inner products, or the other unknowns where there are none.
    """
    wanted, offered = _subjects(printed), _subjects(repair)
    if not wanted:
        # All that it names cancels, so naming any of that is as close as a repair can come.
        wanted, offered = (dict.fromkeys(_names(each), False) for each in (printed, repair))
    main = {kind for kind, is_main in wanted.items() if is_main} or set(wanted)
    if main and main.isdisjoint(offered):
        raise InputError(
            f"{repair} cannot stand for {printed}: it concludes nothing about the same quantities"
        )


def _names(formula: Term) -> list[object]:
    return [node.head for node in subterms(formula) if node.op in ("variable", "apply")]


def _subjects(formula: Term) -> dict[object, bool]:
    """What the formula concludes about, up to indices, and whether each is a quantity."""
    found: dict[object, bool] = {}
    for relation in _conclusions(formula, frozenset()):
        for atom in (each for side in relation.args for each in _atoms(side)):
            for part in subterms(atom) if atom.op in ("sqrt", "max", "power") else [atom]:
                if part.op in ("variable", "apply", "inner"):
                    found[_kind(part)] = is_quantity(part)
    return found


def _conclusions(formula: Term, assumed: frozenset[Term]) -> Iterator[Term]:
    formula = bare(formula)
    if formula.op in RELATIONS:
        if unfolded(formula) not in assumed and formula.args[0] != formula.args[1]:
            yield formula
    elif formula.op == "implies":
        condition = unfolded(formula.args[0])
        parts = condition.args if condition.op == "and" else [condition]
        yield from _conclusions(formula.args[1], assumed.union(parts))
    else:
        for part in formula.args[formula.op in BINDERS :]:
            yield from _conclusions(part, assumed)


def _atoms(side: Term) -> list[Term]:
    """Those that do not cancel."""
    algebra = Algebra()
    try:
        ratio = algebra.value(side).ratio
    except Rejected:
        return algebra.atoms
    degrees = zip(algebra.atoms, ratio.top.degrees(), ratio.bottom.degrees(), strict=False)
    return [atom for atom, above, below in degrees if above > 0 or below > 0]


def _kind(atom: Term) -> object:
    if atom.op == "inner":
        return frozenset(bare(vector).head for vector in atom.args)
    return atom.head
