"""What may be asked of a function or an operator. Each answer is a sample of it, or an error term.

An oracle is written once, in variables. A proof quantifies over them, and a worst case puts in
the points at which it was asked.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from lyapunov import classes
from lyapunov.classes.reading import LINEAR
from lyapunov.kernel.terms import Symbol, Term, variable
from lyapunov.language import equal, norm2
from lyapunov.printing import to_latex

_U, _Z, _D = (variable(name, "vector") for name in "uzd")
_S, _E = variable("s′"), variable("ε′")
_MONOTONE = classes.Convex, classes.Monotone, classes.StronglyMonotone, classes.Cocoercive


class Oracle(NamedTuple):
    """Where the `guards` hold, `gradient` is a subgradient or an image at `point`, and `laws` hold.

    `answer` is its symbol applied to its variables, and `words` follow that in a statement.
    """

    answer: Term
    words: str
    point: Term | None = None
    gradient: Term | None = None
    guards: Sequence[Term] = ()
    laws: Sequence[Term] = ()


def value(function: Symbol) -> Oracle:
    return Oracle(function(_U), "", _U)


def image(symbol: Symbol, words: str) -> Oracle:
    return Oracle(symbol(_U), words, _U, symbol(_U))


def resolvent(name: str, is_function: bool, kinds: Sequence[Any]) -> Oracle:
    stem, latex = ("prox", r"\mathrm{prox}") if is_function else ("J", "J")
    notation = (
        f"{stem}_{{(#1){name}}}(#0)",
        rf"{latex}_{{#1 {to_latex(variable(name))}}}\left(#0\right)",
    )
    p = Symbol(f"{stem} {name}", "vector", notation=notation)(_Z, _S)
    words = f"is a point p with z ∈ p + s′ {'∂' * is_function}{name}(p)."
    return Oracle(p, words, p, (_Z - p) / _S, [_S > 0, *_step_limit(kinds)])


def _step_limit(kinds: Sequence[Any]) -> list[Term]:
    """The steps for which the classes promise a resolvent."""
    if any(isinstance(each, _MONOTONE) for each in kinds):
        return []
    for each in kinds:
        if isinstance(each, classes.Comonotone):
            return [_S + each.modulus > 0]
        if isinstance(each, classes.WeaklyConvex):
            return [_S * each.rho < 1]
        if isinstance(each, classes.SkewLinear | classes.SymmetricLinear):
            return []
        if isinstance(each, classes.Smooth | classes.Lipschitz | classes.Nonexpansive):
            return [_S * getattr(each, "L", 1) < 1]
    return []


def zero(name: str, is_function: bool) -> Oracle:
    point = Symbol(f"x*_{name}", "vector")()
    return Oracle(
        point, f"is a {'minimiser' if is_function else 'zero'} of {name}.", point, 0 * point
    )


def linear_minimiser(name: str) -> Oracle:
    point = Symbol(f"argmin_{name}", "vector")(_D)
    return Oracle(
        point, f"minimises ⟨d, ·⟩ + {name}, which is taken to have a minimiser.", point, -_D
    )


def line_search(name: str, gradient: Symbol) -> Oracle:
    point = Symbol(f"search_{name}", "vector")(_Z, _D)
    slope = gradient(point)
    words = (
        f"minimises {name} on the line through z along d, where it is taken to have a minimiser."
    )
    laws = equal(slope @ _D, 0), equal(slope @ (point - _Z), 0)
    return Oracle(point, words, point, slope, (), laws)


def error(name: str, *, of_step: bool = False) -> Oracle:
    """An error that may differ from point to point, and in a proximal step from step to step."""
    vector = Symbol(f"e_{name}", "vector")(_U, _E)
    vector = Symbol(f"p_{name}", "vector")(_U, _S, _E) if of_step else vector
    words = "is any vector of norm at most ε′."
    return Oracle(vector, words, guards=[_E >= 0], laws=[norm2(vector) <= _E**2])


def relative_error(name: str, gradient: Symbol) -> Oracle:
    vector = Symbol(f"r_{name}", "vector")(_U, _E)
    bound = norm2(vector) <= _E**2 * norm2(gradient(_U))
    words = f"is any vector of norm at most ε′ ‖{gradient(_U)}‖."
    return Oracle(vector, words, guards=[_E >= 0], laws=[bound])


def adjoint(operator: Symbol, kinds: Sequence[Any]) -> Oracle:
    vector = Symbol(operator.name + "*", "vector")(_U)
    bounds = [each.L for each in kinds if isinstance(each, LINEAR)]
    words = f"is the image of u under the adjoint of {operator.name}."
    return Oracle(vector, words, laws=[norm2(vector) <= L**2 * norm2(_U) for L in bounds])
