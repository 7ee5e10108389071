"""One interface to dense matrices, sparse matrices and linear operators.

An operator need only be linear over the reals: it may take real unknowns to complex data, or
complex unknowns to real data. Its adjoint is that of the real inner product.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from solvers.arrays import Array, inner, norm
from solvers.inputs import as_array
from solvers.problems.calls import copy_from

# Up to this size the Gram matrix is formed, and its largest eigenvalue is exact.
_SMALL = 64
_LANCZOS_TOLERANCE = 1e-3


class LinearMap:
    """A matrix, a scipy sparse matrix, or anything with `shape`, `matvec` and `rmatvec`."""

    def __init__(self, name: str, A: Any, complex_data: bool = False) -> None:
        self._name = name
        self._is_matrix = not hasattr(A, "matvec")
        if not self._is_matrix:
            from scipy.sparse.linalg import aslinearoperator

            self._A = aslinearoperator(A)
        elif hasattr(A, "tocsr"):
            self._A = _checked_sparse(name, A)
        else:
            self._A = as_array(name, A)
        if len(self._A.shape) != 2 or 0 in self._A.shape:
            raise ValueError(f"{name} must be a matrix, but has shape {self._A.shape}")
        self.rows, self.columns = self._A.shape
        self.is_complex = np.dtype(self._A.dtype).kind == "c"
        if self._is_matrix:
            self._transpose = self._A.T
            self._complex_unknowns = self._complex_data = self.is_complex
        else:
            self._complex_unknowns, self._complex_data = self._spaces(False, complex_data)
            self.is_complex |= self._complex_unknowns or self._complex_data

    def apply(self, x: Array, /) -> Array:
        """A x, for a vector or for each column of a matrix."""
        return self._A @ x if self._is_matrix else self._call(self._A.matvec, self._A.matmat, x)

    def adjoint(self, u: Array, /) -> Array:
        """The conjugate transpose of A times u."""
        if not self._is_matrix:
            return self._call(self._A.rmatvec, self._A.rmatmat, u)
        return (self._transpose @ u.conj()).conj() if self.is_complex else self._transpose @ u

    def check(self, x: Array) -> None:
        """An operator that has only met real unknowns may have no adjoint on complex ones."""
        if not self._is_matrix and not self._complex_unknowns and x.imag.any():
            try:
                self._spaces(True, self._complex_data)
            except (TypeError, ValueError) as error:
                raise ValueError(f"x0 is complex, but {self._name} takes real unknowns") from error

    def squared_norm(self) -> float:
        """||A||^2: exact if one side is small, otherwise a Lanczos estimate rounded upwards."""
        from scipy.sparse.linalg import LinearOperator, eigsh

        is_tall = self.columns <= self.rows
        first, second = (self.apply, self.adjoint) if is_tall else (self.adjoint, self.apply)
        is_complex = self._complex_unknowns if is_tall else self._complex_data

        def gram(v: Array) -> Array:
            """On real and imaginary parts, where it is a symmetric matrix for every kind of A."""
            if not is_complex:
                return second(first(v.ravel())).real
            return second(first(v.flatten().view(complex))).astype(complex).view(float)

        side = min(self.rows, self.columns)
        size = 2 * side if is_complex else side
        if side <= _SMALL:
            return float(np.linalg.eigvalsh([gram(column) for column in np.eye(size)])[-1])
        start = np.random.default_rng(0).standard_normal(size)
        if not gram(start).any():
            return 0.0
        operator = LinearOperator((size, size), gram, dtype=float)
        largest = eigsh(operator, 1, v0=start, tol=_LANCZOS_TOLERANCE, return_eigenvectors=False)
        return float(largest[0]) * (1 + _LANCZOS_TOLERANCE)

    def _call(self, on_vector: Callable[..., Any], on_block: Callable[..., Any], x: Array) -> Array:
        if x.ndim == 1:
            return copy_from(self._name, on_vector, x)
        if self._takes_blocks:
            return copy_from(self._name, on_block, x)
        return np.column_stack([copy_from(self._name, on_vector, column) for column in x.T])

    @cached_property
    def _takes_blocks(self) -> bool:
        """scipy stacks the outputs of matvec uncopied, which is wrong if they share a buffer."""
        random = np.random.default_rng(0)
        for on_vector, on_block, size, is_complex in (
            (self.apply, self._A.matmat, self.columns, self._complex_unknowns),
            (self.adjoint, self._A.rmatmat, self.rows, self._complex_data),
        ):
            block = _drawn(random, (size, 2), is_complex)
            expected = np.column_stack([on_vector(column) for column in block.T])
            try:
                if not norm(on_block(block) - expected) <= 1e-12 * norm(expected):
                    return False
            except (TypeError, ValueError, IndexError, NotImplementedError):
                return False
        return True

    def _spaces(self, unknowns: bool, data: bool) -> tuple[bool, bool]:
        """Whether the unknowns and the data are complex, from the outputs and not from `dtype`.

        A wrong adjoint would give a wrong answer in silence, so it is tried on one random pair.
        """
        random = np.random.default_rng(0)
        u, x = _drawn(random, self.rows, data), _drawn(random, self.columns, unknowns)
        try:
            image, back = self.apply(x), self.adjoint(u)
        except NotImplementedError:
            raise ValueError(f"{self._name} needs an adjoint: define rmatvec") from None
        as_array(self._name, np.concatenate([image, back]))
        found = unknowns or bool(back.imag.any()), data or bool(image.imag.any())
        if found != (unknowns, data):
            return self._spaces(*found)
        if abs(inner(image, u) - inner(x, back)) > 1e-4 * (norm(image) + norm(back)):
            raise ValueError(f"rmatvec of {self._name} is not the adjoint of its matvec")
        return found


def _drawn(random: np.random.Generator, shape: Any, is_complex: bool) -> Array:
    real = random.standard_normal(shape)
    return real + 1j * random.standard_normal(shape) if is_complex else real


def _checked_sparse(name: str, A: Any) -> Any:
    matrix = A if A.format in ("csr", "csc") else A.tocsr()
    if matrix.nnz:
        as_array(name, matrix.data)
    return matrix.astype(np.result_type(matrix.dtype, float), copy=False)
