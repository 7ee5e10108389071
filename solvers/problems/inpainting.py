"""Filling in an image that is sparse under an orthogonal transform."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from solvers.arrays import Array, inner, norm, squared_norm
from solvers.inputs import as_array
from solvers.problems.base import Problem
from solvers.problems.calls import copy_from, is_built_in
from solvers.problems.operators import LinearMap
from solvers.problems.penalties import L1, Penalty

_Map: TypeAlias = Callable[[Array], Array]


class _TransformedL1(Penalty):
    """weight ||T x||_1. Its prox is T* prox T because T is orthogonal, which is tried here."""

    def __init__(self, weight: Any, transform: Any, like: Array) -> None:
        self._l1 = L1(weight)
        self._forward, self._inverse = _maps(transform, like.shape)
        probe = np.random.default_rng(0).standard_normal(like.shape).astype(like.dtype)
        coefficients = as_array("the transform's output", self._forward(probe))
        self._l1.check(coefficients)
        back = self._inverse(coefficients)
        if coefficients.size != probe.size or back.shape != probe.shape:
            raise ValueError("the transform must have one coefficient for each pixel")
        error = norm(back - probe) + abs(norm(coefficients) - norm(probe))
        if not error <= 1e-8 * norm(probe):
            raise ValueError("the transform must be orthogonal, and its inverse must undo it")

    def value(self, x: Array) -> float:
        return self._l1.value(self._forward(x))

    def prox(self, x: Array, step: float) -> Array:
        return self._inverse(self._l1.prox(self._forward(x), step))

    def _conjugate(self, v: Array) -> tuple[float, float] | None:
        return self._l1._conjugate(self._forward(v))


def _maps(transform: Any, shape: tuple[int, ...]) -> tuple[_Map, _Map]:
    if transform is None:
        from scipy.fft import dctn, idctn

        return partial(dctn, norm="ortho"), partial(idctn, norm="ortho")
    if isinstance(transform, tuple | list) and all(map(callable, transform)):
        if len(transform) != 2:
            raise ValueError("transform must be a matrix, an operator or (forward, inverse)")
        forward, inverse = transform
        return partial(copy_from, "transform", forward), partial(copy_from, "transform", inverse)
    matrix = LinearMap("transform", transform)
    if matrix.columns != np.prod(shape):
        raise ValueError(
            f"the transform has {matrix.columns} columns for an image of shape {shape}"
        )
    return lambda x: matrix.apply(x.ravel()), lambda c: matrix.adjoint(c).reshape(shape)


class Inpainting(Problem):
    """1/2 ||mask * (x - image)||^2 + weight ||T x||_1, with L = 1.

    The mask is true where a pixel is known; the other pixels of `image` are ignored, and may be
    NaN. T is the orthonormal cosine transform, unless `transform` gives a pair of callables
    (forward, inverse), or a matrix or operator that acts on the flattened image.
    """

    def __init__(
        self, image: Any, mask: Any, weight: Any, transform: Any = None, *, mu: float | None = None
    ) -> None:
        self.mask = as_array("mask", mask, real=True)
        if self.mask.shape != np.shape(image):
            raise ValueError(f"mask has shape {self.mask.shape}, but image has {np.shape(image)}")
        if not np.isin(self.mask, (0, 1)).all():
            raise ValueError("mask must hold only 0 and 1, or False and True")
        self.observed = as_array("image", np.where(self.mask, image, 0))
        super().__init__(_TransformedL1(weight, transform, self.observed), L=1, mu=mu)

    def f(self, x: Array) -> float:
        return squared_norm(self.gradient(x)) / 2

    def gradient(self, x: Array) -> Array:
        return self.mask * x - self.observed

    def duality_gap(self, x: Array) -> float | None:
        residual = self.gradient(x)
        if not (is_built_in(self) and (dual := self.penalty._conjugate(-residual))):
            return None
        share = dual[0]
        gap = (1 - share) ** 2 * self.f(x) + self.penalty.value(x) + share * inner(residual, x)
        return max(gap, 0.0)

    def check(self, x: Array) -> None:
        if x.shape != self.mask.shape:
            raise ValueError(f"x0 has shape {x.shape}, but the image has {self.mask.shape}")
