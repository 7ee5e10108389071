"""What a proof reads off a function class: its constants, its inequalities and its name."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any

from lyapunov.errors import InputError
from lyapunov.kernel.terms import term

_PHRASES = {
    "Convex": "convex",
    "StronglyConvex": "{mu}-strongly convex",
    "Smooth": "{L}-smooth",
    "SmoothConvex": "convex and {L}-smooth",
    "SmoothStronglyConvex": "{mu}-strongly convex and {L}-smooth",
    "QuadraticGrowth": "of quadratic growth {mu}",
    "QuasiStronglyConvex": "{mu}-quasi-strongly convex",
    "PolyakLojasiewicz": "{mu}-Polyak–Łojasiewicz",
    "Flat": "flat of order {beta}",
}


def with_exact_constants(function_class: Any) -> Any:
    """The class with its constants as terms, since Python would make a float of 1 / 2."""
    if function_class is None:
        return None
    if not is_dataclass(function_class) or isinstance(function_class, type):
        raise InputError(f"{function_class!r} is not a function class such as SmoothConvex(L)")
    constants = _constants(function_class).items()
    return replace(
        function_class, **{name: term(value) for name, value in constants if value is not None}
    )


def _constants(function_class: Any) -> dict[str, Any]:
    return {each.name: getattr(function_class, each.name) for each in fields(function_class)}


def inequalities_of(
    function_class: Any, *signatures: tuple[str, ...]
) -> Sequence[tuple[str, Callable[..., Any], tuple[str, ...]]]:
    """The public methods of a class whose samples have these names, which say where they hold."""
    if function_class is None:
        return []
    found = []
    for name, method in public_methods(function_class):
        samples = tuple(inspect.signature(method).parameters)
        if samples in signatures:
            found.append((name, method, samples))
        elif not method.__module__.startswith("lyapunov."):
            allowed = " or ".join(f"({', '.join(each)})" for each in signatures)
            raise InputError(
                f"in this place, the inequality {name} must take the samples {allowed}"
            )
    if not found and public_methods(function_class):
        raise InputError(f"{function_class!r} grants no inequality in this place")
    return found


def public_methods(function_class: Any) -> list[tuple[str, Any]]:
    methods = inspect.getmembers(function_class, inspect.ismethod)
    return [(name, method) for name, method in methods if not name.startswith("_")]


def has_standard_words(function_class: Any) -> bool:
    """Whether its name tells a reader all its inequalities."""
    kind = type(function_class)
    return kind.__module__.startswith("lyapunov.classes") and kind.__name__ in _PHRASES


def holds_a_quadratic(function_class: Any) -> bool:
    return has_standard_words(function_class) and type(function_class).__name__ != "Flat"


def in_words(function_class: Any) -> str:
    constants, name = _constants(function_class), type(function_class).__name__
    if has_standard_words(function_class):
        return _PHRASES[name].format(**constants)
    return f"of the class {name}({', '.join(map(str, constants.values()))})"
