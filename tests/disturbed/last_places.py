"""Another processor's rounding, imitated: floats are moved by a few units in the last place.

As on a real processor, equal numbers come out equal, and short ones such as 0 and 3/4 stay exact.
The operator `@` cannot be replaced, so it is reached through its data.
"""

import functools

import numpy as np

SEED_VARIABLE = "LYAPUNOV_TESTS_DISTURB"
_MOST_UNITS = 2
_KERNELS = {
    np: "dot vdot einsum exp log",
    np.linalg: "cholesky eig eigh eigvals eigvalsh inv lstsq norm pinv qr solve svd",
}


def disturbed(data, seed):
    """A copy of an array, a float or a tuple of them. Anything else is returned as it is."""
    if isinstance(data, tuple):
        return getattr(data, "_make", tuple)(disturbed(part, seed) for part in data)
    if not isinstance(data, np.ndarray | np.generic) or data.dtype not in (float, complex):
        return data
    moved = np.array(data, order="C")
    bits = moved.reshape(-1).view(np.int64)
    # A hash of the magnitude. The shift drops the sign, so that -x stays the negative of x.
    mixed = (bits.view(np.uint64) << 1) ^ (seed * 0x9E3779B97F4A7C15 % 2**64)
    units = (mixed * 0xBF58476D1CE4E5B9 >> 40).view(np.int64) % (2 * _MOST_UNITS + 1) - _MOST_UNITS
    bits += np.where(bits & 0xFFFF, units, 0)
    return moved if isinstance(data, np.ndarray) else moved[()]


def disturb(seed, replace):
    """Disturb random data, numpy's kernels and Clarabel's programs. `replace` is a `setattr`."""
    import clarabel

    disturb_numpy(seed, replace)
    disturb_clarabel(clarabel, seed, replace)


def disturb_numpy(seed, replace=setattr):
    def disturbing(function):
        @functools.wraps(function)
        def call(*arguments, **options):
            result = function(*arguments, **options)
            return result if "out" in options else disturbed(result, seed)

        return call

    for module, names in _KERNELS.items():
        for name in names.split():
            replace(module, name, disturbing(getattr(module, name)))

    class Generator(np.random.Generator):
        normal = disturbing(np.random.Generator.normal)
        standard_normal = disturbing(np.random.Generator.standard_normal)
        uniform = disturbing(np.random.Generator.uniform)

    seeded = np.random.default_rng
    replace(np.random, "default_rng", lambda seed=None: Generator(seeded(seed).bit_generator))


def disturb_clarabel(clarabel, seed, replace=setattr):
    solver = clarabel.DefaultSolver

    def disturbed_solver(quadratic, cost, matrix, offset, *others):
        matrix = matrix.copy()
        cost, matrix.data, offset = disturbed((cost, matrix.data, offset), seed)
        return solver(quadratic, cost, matrix, offset, *others)

    replace(clarabel, "DefaultSolver", disturbed_solver)
