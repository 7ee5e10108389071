"""Finding, in floating point, what a face can do without. Each function gives None if nothing."""

from dataclasses import replace

import numpy as np
from scipy import linalg

from pep import sdp
from pep.models.face import Face, narrowed
from pep.models.program import Program

_ROOM = 1e-6
# How far the dual must exceed the primal for a direction to count as blocked.
_CLEARLY = 100
_FAINT = 1e-3


def by_signs(program: Program) -> Face | None:
    """Multipliers of one sign whose sum must be 0, and diagonal entries that cannot be positive."""
    face, is_signed = program.face, np.zeros(len(program.units), dtype=bool)
    is_signed[program.starts[program.signed]] = True
    rows, columns, _ = sdp.triangle(len(face.live))
    diagonal, equations = program.form[np.flatnonzero(rows == columns)].toarray(), program.equations
    is_used = np.ones(len(is_signed), dtype=bool)
    while True:
        can_rise, can_fall = (
            (
                ((sign * equations) > 0) @ (is_used * 1.0)
                + (equations != 0) @ (is_used * ~is_signed * 1.0)
            )
            > 0
            for sign in (1, -1)
        )
        stuck = ~((diagonal > 0) | ((diagonal != 0) & ~is_signed))[:, is_used].any(axis=1)
        forced = (diagonal[stuck] != 0).any(axis=0) | (
            abs(equations).T @ (~(can_rise & can_fall) * 1.0) > 0
        )
        if not (forced & is_used).any():
            break
        is_used &= ~forced
    if is_used.all() and not stuck.any():
        return None
    blocks = [
        block
        for block, start in zip(face.blocks, program.starts, strict=False)
        if block.size > 1 or is_used[start]
    ]
    return replace(
        face, blocks=blocks, live=[a for a, out in zip(face.live, stuck, strict=True) if not out]
    )


def by_invariance(program: Program) -> Face | None:
    """Directions on which the form vanishes for all multipliers that meet the equations."""
    size = len(program.face.live)
    weights = np.random.default_rng(0).normal(size=(len(program.units), min(size, 6)))
    if not size:
        return None
    if program.equations.shape[0]:
        equations = program.equations.toarray()
        weights -= linalg.lstsq(equations, equations @ weights, cond=1e-11, lapack_driver="gelsy")[
            0
        ]
    forms = np.vstack([sdp.unpack(each, size) for each in (program.form @ weights).T])
    _, lengths, directions = np.linalg.svd(forms, full_matrices=False)
    kernel = directions[lengths < 1e-12 * max(lengths[0], 1)].T
    return program.face.without_directions(kernel) if kernel.size else None


def by_solver(program: Program, solver: str) -> Face | None:
    """What stands in the way of multipliers with room in every direction."""
    cones, solution = program.widest(solver)
    if solution.x is None or solution.dual is None or solution.x[-1] > _ROOM:
        return None
    face = program.face
    signs, matrices = cones.split(cones.offset + cones.matrix @ solution.x)
    prices, duals = cones.split(solution.dual)
    # A solver leaves traces in the dual. What is really blocked but faint shows in the next round.
    least = _FAINT * max(prices[1:].max(initial=0), *(np.trace(each) for each in duals), 0)
    kernels = [_blocked(*pair, least) for pair in zip(matrices, duals, strict=True)]
    kernel = kernels.pop(0) if face.live else np.zeros((0, 0))
    is_forced = prices[1:] > np.maximum(_CLEARLY * signs[1:], least)
    dropped = {i for i, forced in zip(program.signed, is_forced, strict=True) if forced}
    within = {i: each for i, each in zip(program.matrices, kernels, strict=True) if each.size}
    if not (dropped or within or kernel.size):
        return None
    kept = ((i, block) for i, block in enumerate(face.blocks) if i not in dropped)
    blocks = [
        b for i, block in kept for b in (narrowed(block, within[i]) if i in within else [block])
    ]
    face = replace(face, blocks=blocks)
    return face.without_directions(kernel) if kernel.size else face


def _blocked(matrix: np.ndarray, dual: np.ndarray, least: float) -> np.ndarray:
    prices, directions = np.linalg.eigh(dual)
    room = np.einsum("ij,ik,kj->j", directions, matrix, directions)
    return directions[:, prices > np.maximum(_CLEARLY * room, least)]
