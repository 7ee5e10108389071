"""What proofs and certificates read off a class: its inequalities, its words and its kind."""

import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Any, NamedTuple

from lyapunov import classes

OF_FUNCTIONS: dict[str, type] = {
    kind.__name__: kind
    for kind in (
        *(classes.Convex, classes.StronglyConvex, classes.WeaklyConvex, classes.LipschitzConvex),
        *(classes.Indicator, classes.Support, classes.QuadraticallyBounded, classes.Smooth),
        *(classes.SmoothConvex, classes.SmoothStronglyConvex, classes.Quadratic, classes.Flat),
        *(classes.PolyakLojasiewicz, classes.RestrictedSecant, classes.ErrorBound),
    )
}
OF_OPERATORS: dict[str, type] = {
    kind.__name__: kind
    for kind in (
        *(classes.Monotone, classes.StronglyMonotone, classes.Cocoercive, classes.Comonotone),
        *(classes.Lipschitz, classes.Nonexpansive),
        *(classes.Linear, classes.SkewLinear, classes.SymmetricLinear),
    )
}
ANYWHERE = ("a",), ("a", "b")
AT_MINIMISERS = ("a", "minimiser")
AT_NEAREST = ("a", "nearest")
LINEAR = classes.Linear, classes.SymmetricLinear
_SINGLE_VALUED = (
    classes.Smooth,
    classes.Cocoercive,
    classes.Lipschitz,
    classes.Nonexpansive,
    *LINEAR,
)


class Law(NamedTuple):
    """An inequality of a class, and the names of its samples."""

    name: str
    write: Callable[..., classes.Inequality]
    samples: tuple[str, ...]


def is_in_library(instance: Any) -> bool:
    """A subclass could grant other inequalities than its words say."""
    return type(instance).__module__.startswith("lyapunov.classes.")


def constants(instance: Any) -> dict[str, Any]:
    return {each.name: getattr(instance, each.name) for each in fields(instance)}


def laws(instance: Any) -> list[Law]:
    """Its public methods, less those that are no inequality, and one whose constant is missing."""
    found = []
    for name, method in inspect.getmembers(instance, inspect.ismethod):
        is_idle = name == "bounded_domain" and getattr(instance, "diameter", 0) is None
        if not (name.startswith("_") or name == "lower_parabola" or is_idle):
            samples = tuple(inspect.signature(method).parameters)
            # That inequality reads only the value at the nearest minimiser.
            is_any = is_in_library(instance) and name == "lojasiewicz"
            found.append(Law(name, method, AT_MINIMISERS if is_any else samples))
    return found


def in_words(instance: Any) -> str:
    given = constants(instance)
    if not is_in_library(instance):
        return f"of the class {type(instance).__name__}({', '.join(map(str, given.values()))})"
    shown = {name: "+∞" if value is None else str(value) for name, value in given.items()}
    return str(instance.words).format(
        **{name: f"({text})" if re.search("[ −-]", text) else text for name, text in shown.items()}
    )


def is_single_valued(instances: Iterable[Any]) -> bool:
    """Whether it has one image, or one gradient, at every point."""
    return any(isinstance(each, _SINGLE_VALUED) for each in instances)


def signs_of_constants(instances: Iterable[Any]) -> list[Any]:
    """What the constants must satisfy for the inequalities to be those that the words name."""
    given = [pair for each in instances for pair in constants(each).items() if pair[1] is not None]
    signs = [value > 0 for name, value in given if name in ("L", "beta")]
    signs += [value >= 0 for name, value in given if name in ("mu", "rho", "M", "diameter")]
    lows, highs = ([value for name, value in given if name == wanted] for wanted in ("mu", "L"))
    return signs + [low <= high for low in lows for high in highs]
