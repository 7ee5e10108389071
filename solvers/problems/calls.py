"""Calling a user's code, which may write into its argument or return a buffer that it reuses."""

import numbers
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from solvers.arrays import Array

_MAPS = ("f", "gradient", "image", "value", "prox", "project", "duality_gap", "_loss")


def number_from(name: str, function: Callable[..., Any], x: Array, *arguments: Any) -> float:
    result = np.asarray(function(np.array(x), *arguments))
    if result.size != 1 or not isinstance(result.item(), numbers.Real):
        raise ValueError(f"{name} must return one real number")
    return float(result.item())


def copy_from(name: str, function: Callable[..., Any], x: Array, *arguments: Any) -> Array:
    """function(x) in double precision, sharing no memory with the user in either direction."""
    result = np.array(function(np.array(x), *arguments))
    if result.dtype.kind not in "iufc":
        raise ValueError(f"{name} must return an array of numbers")
    return result.astype(np.result_type(result, float), copy=False)


def array_from(name: str, function: Callable[..., Any], x: Array, *arguments: Any) -> Array:
    """The same, for a result in the shape of x."""
    result = copy_from(name, function, x, *arguments)
    if result.shape != np.shape(x):
        raise ValueError(f"{name} returned shape {result.shape} for x of shape {np.shape(x)}")
    return result


def is_built_in(owner: Any) -> bool:
    """Whether a problem or a penalty has only this package's maps, with none overridden."""
    maps = (getattr(owner, name) for name in _MAPS if hasattr(owner, name))
    return all(str(getattr(each, "__module__", "")).startswith("solvers.") for each in maps)


def guarded(owner: Any, name: str, through: Callable[..., Any] = array_from) -> Callable[..., Any]:
    """A map of a problem or a penalty that is safe to call. Only a user's pays for the copies."""
    function = getattr(owner, name)
    return function if is_built_in(owner) else partial(through, name, function)
