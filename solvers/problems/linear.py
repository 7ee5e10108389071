"""Problems whose smooth part is a loss of A x: least squares, Tikhonov, LASSO, logistic."""

from abc import abstractmethod
from typing import Any

import numpy as np

from solvers.arrays import Array, inner, squared_norm
from solvers.inputs import as_array, as_number
from solvers.problems.base import Problem
from solvers.problems.calls import guarded, is_built_in, number_from
from solvers.problems.operators import LinearMap
from solvers.problems.penalties import L1, Constraint, Penalty


class LinearModel(Problem):
    """f(x) = loss(A x) + ridge/2 ||x||^2.

    With one target for each row of A, x may have any shape that has one entry for each column.
    With k columns of targets, x has k columns too.
    """

    # A bound on the second derivative of the loss.
    _loss_curvature = 1.0

    def __init__(
        self,
        A: Any,
        b: Any,
        *,
        penalty: Penalty | None = None,
        ridge: float = 0.0,
        L: float | None = None,
        mu: float | None = None,
    ) -> None:
        self.ridge = as_number("ridge", ridge, at_least=0)
        super().__init__(penalty, L, (self.ridge or None) if mu is None else mu)
        b = as_array("b", b)
        self._A = LinearMap("A", A, complex_data=bool(b.imag.any()))
        if b.size == self._A.rows:
            b = b.reshape(-1)
        elif b.ndim != 2 or len(b) != self._A.rows:
            raise ValueError(f"A has {self._A.rows} rows, but b has shape {b.shape}")
        self.b = b
        self._shape = (self._A.columns, *b.shape[1:])

    @abstractmethod
    def _loss(self, image: Array) -> float: ...

    @abstractmethod
    def _loss_gradient(self, image: Array) -> Array: ...

    @abstractmethod
    def _loss_divergence(self, image: Array, base: Array) -> float: ...

    @abstractmethod
    def _loss_gap(self, image: Array, share: float) -> float:
        """loss(image) + loss*(u) - <u, image>, for u = share * the gradient of the loss."""

    def image(self, x: Array) -> Array:
        """A x. Passing it to `f` and `gradient` saves them the product."""
        return self._A.apply(np.reshape(x, self._shape))

    def f(self, x: Array, image: Array | None = None) -> float:
        loss = self._loss(self.image(x) if image is None else image)
        return loss + self.ridge / 2 * squared_norm(x) if self.ridge else loss

    def gradient(self, x: Array, image: Array | None = None) -> Array:
        slope = self._loss_gradient(self.image(x) if image is None else image)
        gradient = self._A.adjoint(slope).reshape(np.shape(x))
        return gradient + self.ridge * x if self.ridge else gradient

    def divergence(self, move: Array, image: Array, base: Array) -> float:
        """f(y + move) - f(y) - <gradient(y), move>, from the images of y + move and of y.

        It subtracts no values of f, so it keeps its digits when the move is short.
        """
        return self._loss_divergence(image, base) + self.ridge / 2 * squared_norm(move)

    def duality_gap(
        self, x: Array, image: Array | None = None, gradient: Array | None = None
    ) -> float | None:
        """F(x) less the dual value at the loss's gradient, scaled to be feasible if need be."""
        if not is_built_in(self):
            return None
        x = np.asarray(x)
        image = self.image(x) if image is None else image
        v = self.ridge * x - (self.gradient(x, image) if gradient is None else gradient)
        h, gaps = guarded(self.penalty, "value", number_from), []
        if is_built_in(self.penalty) and (dual := self.penalty._conjugate(v)):
            share, conjugate = dual
            rest = h(x) + self.ridge / 2 * squared_norm(x) + conjugate - share * inner(v, x)
            gaps.append(self._loss_gap(image, share) + rest)
        if self.ridge:
            # With a ridge, the prox of any penalty gives the point that attains the conjugate.
            z = guarded(self.penalty, "prox")(v / self.ridge, 1 / self.ridge)
            if np.isfinite(at_z := 0.0 if isinstance(self.penalty, Constraint) else h(z)):
                gaps.append(h(x) - at_z + inner(self.ridge / 2 * (x + z) - v, x - z))
        return max(min(gaps), 0.0) if gaps else None

    def check(self, x: Array) -> None:
        if x.shape != self._shape and (self.b.ndim == 2 or x.size != self._A.columns):
            raise ValueError(f"x0 has shape {x.shape}, but A and b call for {self._shape}")
        self._A.check(x)
        super().check(x)

    def _estimate_L(self) -> float:
        # When f is constant, every positive number is a Lipschitz constant.
        return self._loss_curvature * self._A.squared_norm() + self.ridge or 1.0


class LeastSquares(LinearModel):
    """1/2 ||A x - b||^2 + ridge/2 ||x||^2, plus a penalty or a constraint."""

    def _loss(self, image: Array) -> float:
        return squared_norm(image - self.b) / 2

    def _loss_gradient(self, image: Array) -> Array:
        return image - self.b

    def _loss_divergence(self, image: Array, base: Array) -> float:
        return squared_norm(image - base) / 2

    def _loss_gap(self, image: Array, share: float) -> float:
        return (1 - share) ** 2 * self._loss(image)


class Tikhonov(LeastSquares):
    """1/2 ||A x - b||^2 + weight/2 ||x||^2. Its `mu` is the weight unless given."""

    def __init__(
        self, A: Any, b: Any, weight: float, *, L: float | None = None, mu: float | None = None
    ) -> None:
        super().__init__(A, b, ridge=as_number("weight", weight, at_least=0), L=L, mu=mu)


class Lasso(LeastSquares):
    """1/2 ||A x - b||^2 + weight ||x||_1."""

    def __init__(
        self, A: Any, b: Any, weight: Any, *, L: float | None = None, mu: float | None = None
    ) -> None:
        super().__init__(A, b, penalty=L1(weight), L=L, mu=mu)


class Logistic(LinearModel):
    """The sum of log(1 + exp(-b_i (A x)_i)), plus ridge/2 ||x||^2 and a penalty.

    The labels b are -1 and 1, or 0 and 1.
    """

    _loss_curvature = 0.25

    def __init__(self, A: Any, b: Any, **options: Any) -> None:
        labels = as_array("b", b, real=True)
        if not (np.isin(labels, (-1, 1)).all() or np.isin(labels, (0, 1)).all()):
            raise ValueError("the labels b must be -1 and 1, or 0 and 1")
        super().__init__(A, np.where(labels > 0, 1.0, -1.0), **options)

    def check(self, x: Array) -> None:
        if self._A.is_complex or np.iscomplexobj(x):
            raise ValueError("the logistic loss needs a real A and a real x0")
        super().check(x)

    def _loss(self, image: Array) -> float:
        return float(np.logaddexp(0, -self.b * image).sum())

    def _loss_gradient(self, image: Array) -> Array:
        return -self.b * self._error_probability(image)

    def _loss_divergence(self, image: Array, base: Array) -> float:
        probability, shift = self._error_probability(base), self.b * (base - image)
        if np.abs(shift).max() > 1:
            rise = self._loss(image) - self._loss(base)
            return rise - float(np.sum(probability * shift))
        return float(np.sum(np.log1p(probability * np.expm1(shift)) - probability * shift))

    def _loss_gap(self, image: Array, share: float) -> float:
        from scipy.special import xlog1py, xlogy

        # The Kullback-Leibler divergence between the scaled probabilities and the true ones.
        scaled = share * self._error_probability(image)
        other = xlog1py(1 - scaled, -scaled) + (1 - scaled) * np.logaddexp(0, -self.b * image)
        return float(np.sum(xlogy(scaled, share) + other))

    def _error_probability(self, image: Array) -> Array:
        return np.exp(-np.logaddexp(0, self.b * image))
