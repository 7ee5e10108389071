"""Data and lists of methods that several test files share."""

import numpy as np

import solvers

SMOOTH_ONLY = ("nesterov", "ogm", "triple-momentum", "item")
COMPOSITE = tuple(name for name in solvers.METHOD_NAMES if name not in SMOOTH_ONLY)
# Linear at the speed sqrt(kappa), without being told mu.
ADAPTIVE = (
    "function-restart",
    "gradient-restart",
    "automatic-restart",
    "free-fista",
    "estimated-vfista",
)
BACKTRACKING = ("backtracking-fista", "free-fista")
# They converge like a power of 1/k even on a well-conditioned problem.
SLOW = ("time-varying-heavy-ball", "ogm")


def gaussian(*shape, seed=0, complex_valued=False):
    random = np.random.default_rng(seed)
    real = random.standard_normal(shape)
    return real + 1j * random.standard_normal(shape) if complex_valued else real


def problem_for(method, A, b, weight, **options):
    """A LASSO, or for a method that needs h = 0, Tikhonov regularisation."""
    kind = solvers.Tikhonov if method in SMOOTH_ONLY else solvers.Lasso
    return kind(A, b, weight, **options)


def iterates(*arguments, **options):
    return np.array([state.x for state in solvers.trajectory(*arguments, **options)])


def accuracy(method):
    return 2e-2 if method in SLOW else 1e-7


class Simplex(solvers.Constraint):
    """A user's projection, whose rounding errors grow with its input."""

    def project(self, x):
        ordered = np.sort(x)[::-1]
        levels = (np.cumsum(ordered) - 1) / np.arange(1, x.size + 1)
        return np.maximum(x - levels[ordered > levels][-1], 0)
