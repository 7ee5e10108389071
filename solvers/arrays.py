"""Euclidean geometry on real or complex arrays of any shape."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

EPSILON = float(np.finfo(float).eps)


def inner(u: Array, v: Array) -> float:
    """The real inner product: a complex array counts as its real and imaginary parts."""
    return float(np.vdot(u, v).real)


def squared_norm(u: Array) -> float:
    return inner(u, u)


def norm(u: Array) -> float:
    length = math.sqrt(inner(u, u))
    if not 1e-140 < length < math.inf:
        # The squares may have underflowed or overflowed.
        largest = float(np.max(np.abs(u), initial=0))
        if 0 < largest < math.inf:
            return largest * math.sqrt(squared_norm(np.abs(u) / largest))
    return length
