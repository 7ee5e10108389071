"""From the options that the commands and Python functions share to an objective and a method."""

import dataclasses
import inspect
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any

from lyapunov import classes
from lyapunov.certificates.document import choice, typed
from lyapunov.certificates.methods import BUILT_IN, built_in, built_in_name, parameter_names
from lyapunov.certificates.objective import PARAMETER_DIGITS, Objective
from lyapunov.certificates.rationals import rational, shown
from lyapunov.errors import InputError, unknown_name
from lyapunov.user_code import compiled, module_for
from pep.recording import record
from solvers.methods import Method
from solvers.methods.base import Number, Oracle, Point, State

# name: (the class of f, the condition on F)
FUNCTION_CLASSES: dict[str, tuple[type, type | None]] = {
    "growth": (classes.SmoothConvex, classes.QuadraticGrowth),
    "quasi-strongly-convex": (classes.SmoothConvex, classes.QuasiStronglyConvex),
    "strongly-convex": (classes.SmoothStronglyConvex, None),
    "convex": (classes.SmoothConvex, None),
    "polyak-lojasiewicz": (classes.Smooth, classes.PolyakLojasiewicz),
    "convex-polyak-lojasiewicz": (classes.SmoothConvex, classes.PolyakLojasiewicz),
    "nonconvex": (classes.Smooth, None),
    "lipschitz": (classes.LipschitzConvex, None),
}
PENALTIES = {
    "convex": classes.Convex,
    "indicator": classes.Indicator,
    "lipschitz": classes.LipschitzConvex,
}
_METHOD_OPTIONS = ("step_size", "momentum", "alpha", "b")


def positive(value: Any, name: str) -> Fraction:
    number = rational(value, name, PARAMETER_DIGITS // 2)
    if number <= 0:
        raise InputError(f"{name} must be positive, not {shown(str(value).strip())}")
    return number


@dataclass(frozen=True)
class Options:
    """A method and a class of objectives, as a user names them. Numbers are read exactly.

    `method` is a built-in name, `FILE.py:NAME`, or a `Method` or a subclass of it. `step_size` is
    in units of 1/L. It and `momentum` may be a list, taken in a cycle, or a function of k.
    `function_class` is a name or an `Objective`.
    """

    method: Any
    function_class: str | Objective = "growth"
    kappa: Any = None
    momentum: Any = None
    step_size: Any = None
    L: Any = 1
    smooth: bool = False
    unique: bool = False
    penalty: str | None = None
    M: Any = None
    diameter: Any = None
    alpha: Any = None
    b: Any = None

    @staticmethod
    def given(**options: Any) -> "Options":
        """Like the constructor, but a misspelt option is an InputError."""
        for name in options:
            if name not in Options.__dataclass_fields__:
                raise unknown_name("option", name, Options.__dataclass_fields__)
        return Options(**options)

    def objective(self) -> Objective:
        """A built-in method that asks about only one of f and h makes the other 0."""
        if isinstance(self.function_class, Objective):
            self._refuse("is for a named class", "kappa", "penalty", "M", "diameter")
            if self.smooth or self.unique or self.L != 1:
                raise InputError("smooth, unique and L are for a named class, not an Objective")
            return self.function_class
        name = choice(self.function_class, "class", FUNCTION_CLASSES)
        f, geometry = FUNCTION_CLASSES[name]
        asked = self._terms_asked()
        if typed(self.smooth, "smooth", bool) or "h" not in asked:
            self._refuse("is for h, which is 0 here", "penalty")
            asked = asked.replace("h", "")
        if not asked:
            raise InputError("the proximal point method is for F = h, so h cannot be 0")
        kinds = {"f": f, "h": PENALTIES[choice(self.penalty or "convex", "penalty", PENALTIES)]}
        if "f" not in asked and f is not classes.SmoothConvex:
            if f is classes.Smooth or self.penalty:
                raise InputError(f"the proximal point method cannot take the class {name} here")
            kinds["h"] = classes.StronglyConvex if f is classes.SmoothStronglyConvex else f
        elif f is classes.LipschitzConvex and self.penalty is None:
            asked = "f"
        terms = {term: self._instance(kinds[term]) for term in asked}
        for option in ("M", "diameter"):
            if not any(hasattr(term, option) for term in terms.values()):
                self._refuse("is not a parameter of this class", option)
        return Objective(terms, geometry and self._instance(geometry), self.unique)

    def build_method(self, iterations: int) -> Method:
        """A built-in method with exact parameters, or any other as its recorded coefficients."""
        method = self._resolved()
        if not isinstance(method, Method) and any(
            _varies(getattr(self, option)) for option in _METHOD_OPTIONS
        ):
            fixed = dataclasses.replace(self, method=method)
            varying = _Varying(lambda k: fixed._at(k)._constructed(iterations))
            label = f"varying-{method}" if isinstance(method, str) else None
            return record(varying, iterations, label)
        built = dataclasses.replace(self, method=method).instance(iterations)
        return built if built_in_name(built) else record(built, iterations)

    def instance(self, iterations: int = 1) -> Method:
        """The method with its parameters filled in, before any recording. They cannot vary."""
        method = self._resolved()
        if not isinstance(method, Method):
            return dataclasses.replace(self, method=method)._constructed(iterations)
        self._refuse("cannot be set on a method that is already built", *_METHOD_OPTIONS)
        name = built_in_name(method)
        return built_in(name, vars(method)) if name else method

    def _terms_asked(self) -> str:
        name = built_in_name(self.method) if isinstance(self.method, Method) else self.method
        return BUILT_IN[name].terms if isinstance(name, str) and name in BUILT_IN else "fh"

    def _refuse(self, reason: str, *options: str) -> None:
        for option in options:
            if getattr(self, option) is not None:
                raise InputError(f"{option.replace('_', ' ')} {reason}")

    def _constants(self) -> dict[str, Fraction]:
        """L, and kappa and mu if they are known."""
        if isinstance(self.function_class, Objective):
            L, mu = self.function_class.smoothness or Fraction(1), self.function_class.mu
            return {"L": L} | ({"mu": mu, "kappa": mu / L} if mu else {})
        L = positive(self.L, "L")
        if self.kappa is None:
            return {"L": L}
        kappa = rational(self.kappa, "kappa", PARAMETER_DIGITS // 2)
        if not 0 < kappa <= 1:
            raise InputError(
                f"kappa = mu/L must be in (0, 1], not {shown(str(self.kappa).strip())}"
            )
        return {"L": L, "mu": kappa * L, "kappa": kappa}

    def _instance(self, kind: type) -> Any:
        known: dict[str, Any] = self._constants() | {"diameter": self.diameter}
        known["M"] = 1 if self.M is None else self.M
        names = [field.name for field in dataclasses.fields(kind)]
        if "mu" in names and "mu" not in known:
            raise InputError(f"the class {self.function_class} needs kappa = mu/L")
        return kind(**{name: known[name] for name in names})

    def _resolved(self) -> Any:
        method = self.method
        if isinstance(method, str):
            return _load(method) if ".py" in method.lower() else choice(method, "method", BUILT_IN)
        if not _is_method(method):
            raise InputError(f"a method is a name, a Method or a subclass of it: {shown(method)}")
        return method

    def _at(self, k: int) -> "Options":
        now: dict[str, Any] = {}
        for option in _METHOD_OPTIONS:
            if callable(value := getattr(self, option)):
                now[option] = value(k)
            elif _varies(value):
                if len(value) == 0:
                    raise InputError(f"the list for {option.replace('_', ' ')} is empty")
                now[option] = value[k % len(value)]
        return dataclasses.replace(self, **now)

    def _constructed(self, iterations: int) -> Method:
        """Fill the parameters of the method's class from the options that have their names."""
        named = isinstance(self.method, str)
        kind = BUILT_IN[self.method].kind if named else self.method
        title = self.method if named else kind.__name__
        wanted = inspect.signature(kind).parameters
        known: dict[str, Any] = self._constants() | {"iterations": Fraction(iterations)}
        for option in _METHOD_OPTIONS:
            if (value := getattr(self, option)) is not None:
                known[option] = rational(value, option.replace("_", " "), PARAMETER_DIGITS // 2)
                if option not in wanted and (option, known[option]) != ("momentum", 0):
                    raise InputError(f"the method {title} takes no {option.replace('_', ' ')}")
        known["step_size"] = positive(known.get("step_size", 1), "the step size") / known["L"]
        arguments = {name: known.get(name, wanted[name].default) for name in wanted}
        for name, value in arguments.items():
            if value is inspect.Parameter.empty:
                raise InputError(f"the method {title} needs a value for {name}")
        if named:
            return built_in(self.method, {n: arguments[n] for n in parameter_names(self.method)})
        try:
            return kind(**arguments)
        except (Exception, SystemExit) as error:
            raise InputError(f"cannot build the method {title}: {error}") from error


@dataclass(frozen=True)
class _Varying(Method):
    """Step k is that of the method `at(k)`."""

    at: Callable[[int], Method]

    def start(self, x0: Point) -> State:
        return self.at(0).start(x0)

    def step(self, state: State, oracle: Oracle, k: Number) -> State:
        return self.at(k).step(state, oracle, k)


def _varies(value: Any) -> bool:
    return callable(value) or (isinstance(value, Iterable) and not isinstance(value, str | bytes))


def _is_method(candidate: Any) -> bool:
    return isinstance(candidate, Method) or (
        isinstance(candidate, type) and issubclass(candidate, Method)
    )


def method_file(reference: str) -> str | None:
    """The file in `FILE.py` or `FILE.py:NAME`, if it exists."""
    path = reference if reference.lower().endswith(".py") else reference.rpartition(":")[0]
    return path if path.lower().endswith(".py") and os.path.isfile(path) else None


class _Loader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        return compiled(Path(self.path))


def _load(reference: str) -> Any:
    """Run the user's Python file, and take the method that it names or the only one it defines."""
    if (path := method_file(reference)) is None:
        raise InputError(f"cannot read the method {shown(reference)}: there is no such Python file")
    name = reference[len(path) + 1 :]
    try:
        with module_for(Path(path), "user_method") as module:
            _Loader(module.__name__, path).exec_module(module)
    except (Exception, SystemExit) as error:
        raise InputError(f"running {path!r} failed: {type(error).__name__}: {error}") from error
    methods = {key: value for key, value in vars(module).items() if _is_method(value)}
    own = [key for key, value in methods.items() if value.__module__ == "user_method"]
    if not name and len(own) != 1:
        raise InputError(f"{path!r} defines {len(own)} methods; choose one with FILE.py:NAME")
    if name and name not in methods:
        raise unknown_name("method", name, methods)
    return methods[name or own[0]]
