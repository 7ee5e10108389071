"""The check that the gradient in an example is the derivative of its function."""

from collections.abc import Iterator

from lyapunov.calculus import derivative
from lyapunov.errors import InputError
from lyapunov.kernel.terms import Symbol, Term, make, subterms, term, unfolded, variable
from lyapunov.language import all_of, equal
from lyapunov.witness.model import Model, Undefined

MAX_PIECES = 256


def require_derivative(model: Model, function: Symbol, gradient: Symbol) -> None:
    """Raise `Undefined` unless the function, on the real line, has that derivative everywhere.

    Both are continuous where they are defined, and they have finitely many pieces. So it is enough
    that at each point the gradient is the slope of one of the pieces that are active there.
    """
    if model.dimension != 1:
        raise Undefined
    u = variable("?u")
    value = unfolded(term(model.applied(function, ((u,),))))
    (slope,) = model.applied(gradient, ((u,),))
    cases: list[Term] = []
    for conditions, piece in _pieces(value, u):
        if len(cases) == MAX_PIECES:
            raise Undefined
        try:
            cases.append(all_of(*conditions, equal(derivative(piece, u), slope)))
        except InputError:
            raise Undefined from None
    if not model.proves(equal(value, value) & make("or", *cases)):
        raise Undefined


def _pieces(value: Term, u: Term) -> Iterator[tuple[list[Term], Term]]:
    """The term with each maximum replaced by one of its arguments, and where that is right."""
    kinks = [node for node in subterms(value) if node.op == "max" and u.head in node.free]
    if not kinks:
        yield [], value
        return
    for larger, smaller in (kinks[0].args, kinks[0].args[::-1]):
        for conditions, piece in _pieces(_replaced(value, kinks[0], larger), u):
            yield [larger >= smaller, *conditions], piece


def _replaced(node: Term, old: Term, new: Term) -> Term:
    if node == old or not node.args:
        return new if node == old else node
    return make(node.op, *(_replaced(arg, old, new) for arg in node.args), head=node.head)
