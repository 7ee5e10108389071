"""A problem made of a user's own callables."""

from collections.abc import Callable
from typing import Any

from solvers.arrays import Array
from solvers.problems.base import Problem
from solvers.problems.calls import array_from, number_from
from solvers.problems.penalties import Penalty


class _CallablePenalty(Penalty):
    def __init__(self, h: Callable[[Array], Any], prox: Callable[[Array, float], Any]) -> None:
        self._h = h
        self._prox = prox

    def value(self, x: Array) -> float:
        return number_from("h", self._h, x)

    def prox(self, x: Array, step: float) -> Array:
        return array_from("prox", self._prox, x, step)


class Custom(Problem):
    """f(x) and gradient(x), with either a `penalty` or the callables h(x) and prox(x, step)."""

    def __init__(
        self,
        f: Callable[[Array], Any],
        gradient: Callable[[Array], Any],
        h: Callable[[Array], Any] | None = None,
        prox: Callable[[Array, float], Any] | None = None,
        *,
        penalty: Penalty | None = None,
        L: float | None = None,
        mu: float | None = None,
    ) -> None:
        if not (callable(f) and callable(gradient)):
            raise ValueError("f and gradient must be callable")
        if h is not None or prox is not None:
            if not (callable(h) and callable(prox)) or penalty is not None:
                raise ValueError("give either a penalty or both of the callables h and prox")
            penalty = _CallablePenalty(h, prox)
        super().__init__(penalty, L, mu)
        self._f = f
        self._gradient = gradient

    def f(self, x: Array) -> float:
        return number_from("f", self._f, x)

    def gradient(self, x: Array) -> Array:
        return array_from("gradient", self._gradient, x)
