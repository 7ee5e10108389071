"""Sums and products. Each is a sequence that prints with its own terms in view."""

from lyapunov.kernel.terms import Sort, Symbol, Term, substitute, term, variable
from lyapunov.setting.notation import printed_letters
from lyapunov.setting.recurrence import ScalarSequence

_SIGNS = {"+": ("Σ", r"\sum"), "*": ("Π", r"\prod")}


def running(op: str, body: Term, k: Term, first: int) -> ScalarSequence:
    """The body summed ("+") or multiplied ("*") over k from `first` on."""
    sign, latex_sign = _SIGNS[op]

    def display(last: Term, *values: Term) -> tuple[Term, ...]:
        i = _running_index(printed_letters(last, body, *values, besides=[k]))
        given = dict(zip(sequence.parameters, values, strict=True))
        return last, i, substitute(body, {**given, k: i})

    i = _running_index(printed_letters(body, besides=[k]))
    notation = (
        f"{sign}_{{#1={first}}}^{{#0}} (#2)",
        rf"{latex_sign}_{{#1={first}}}^{{#0}} \left(#2\right)",
    )
    sort: Sort = "vector" if body.sort == "vector" else "real"
    name = f"{sign}_{{{i}={first}}} ({substitute(body, {k: i})})"
    symbol = Symbol(name, sort, "coefficient" * (op == "*"), notation=notation, display=display)
    present = variable("sum or product so far", sort)
    following = substitute(body, {k: k + 1})
    if op == "*":
        neutral, update = term(1), present * following
    else:
        neutral = 0 * substitute(body, {k: first}) if sort == "vector" else term(0)
        update = present + following
    sequence = ScalarSequence(symbol, first - 1, neutral, k, present, update)
    return sequence


def _running_index(taken: set[str]) -> Term:
    name = next((name for name in "ijm" if name not in taken), "i′")
    while name in taken:
        name += "′"
    return variable(name, "integer")
