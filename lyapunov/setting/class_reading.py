"""A class as a proof takes it: with terms for constants, and only in a place where it fits."""

from dataclasses import is_dataclass, replace
from typing import Any

from lyapunov import classes
from lyapunov.classes.reading import AT_NEAREST, Law, constants, is_in_library, laws
from lyapunov.errors import InputError
from lyapunov.kernel.terms import Term, make, term

_HOLD_A_QUADRATIC = (
    *(classes.Convex, classes.StronglyConvex, classes.Smooth, classes.SmoothConvex),
    *(classes.SmoothStronglyConvex, classes.Quadratic, classes.QuadraticGrowth),
    *(classes.QuasiStronglyConvex, classes.PolyakLojasiewicz),
)


def with_exact_constants(function_class: Any) -> Any:
    """The class with its constants as terms, since Python would make a float of 1 / 2."""
    if function_class is None:
        return None
    if not is_dataclass(function_class) or isinstance(function_class, type):
        raise InputError(f"{function_class!r} is not a function class such as SmoothConvex(L)")
    given = constants(function_class).items()
    return replace(
        function_class, **{name: term(value) for name, value in given if value is not None}
    )


def inequalities_of(function_class: Any, *signatures: tuple[str, ...]) -> list[Law]:
    """The inequalities of a class, each of which must take samples with one of these names."""
    found = []
    for law in [] if function_class is None else laws(function_class):
        if law.samples in signatures:
            found.append(law)
        elif law.write.__func__ is not classes.Smooth.descent:  # type: ignore[attr-defined]
            # Only that one may be left out: it follows from smoothness.
            allowed = " or ".join(f"({', '.join(each)})" for each in signatures)
            is_known = is_in_library(function_class) and law.samples == AT_NEAREST
            raise InputError(
                f"{function_class!r} grants no inequality in this place: make it a condition on F"
                if is_known
                else f"in this place, the inequality {law.name} must take the samples {allowed}"
            )
    return found


def holds_a_quadratic(function_class: Any) -> bool:
    return type(function_class) in _HOLD_A_QUADRATIC


def formula_of(inequality: classes.Inequality) -> Term:
    relation = "=" if isinstance(inequality, classes.Equality) else "<="
    return make(relation, inequality.smaller, inequality.larger)
