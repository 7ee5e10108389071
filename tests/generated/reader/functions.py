"""Objectives whose classes are known for certain. Each is a sum over the coordinates."""

from dataclasses import dataclass

from flint import fmpq

from tests.generated.reader.values import (
    ONE,
    ZERO,
    Infinite,
    Unknown,
    absolute,
    coordinates,
    maximum,
    minimum,
    reciprocal,
    sign,
    vector,
)


def _plus(number):
    return maximum(number, ZERO)


@dataclass(frozen=True)
class Valley:
    """With d the distance to [centre − flat, centre + flat], which is the set of minimisers:

    f = level + tilt u + curvature d²/2, with one curvature on each side, and
    h = weight d + stiffness d²/2 where d ≤ reach, and +∞ beyond.
    """

    centre: fmpq
    flat: fmpq
    level: fmpq = ZERO
    tilt: fmpq = ZERO
    left: fmpq = ZERO
    right: fmpq = ZERO
    weight: fmpq = ZERO
    stiffness: fmpq = ZERO
    reach: fmpq | None = None

    def _sides(self, u):
        return _plus(u - self.centre - self.flat), _plus(self.centre - self.flat - u)

    def f(self, u):
        up, down = self._sides(u)
        return self.level + self.tilt * u + self.right / 2 * up * up + self.left / 2 * down * down

    def gradient(self, u):
        up, down = self._sides(u)
        return self.tilt + self.right * up - self.left * down

    def h(self, u):
        distance = sum(self._sides(u))
        if self.reach is not None and sign(distance - self.reach) > 0:
            raise Infinite("h is +∞ there")
        return self.weight * distance + self.stiffness / 2 * distance * distance

    def prox(self, z, step):
        shrink = reciprocal(1 + step * self.stiffness)
        up, down = (_plus(side - step * self.weight) * shrink for side in self._sides(z))
        if self.reach is not None:
            up, down = minimum(up, self.reach), minimum(down, self.reach)
        return self.project(z) + up - down

    def project(self, u):
        return minimum(maximum(u, self.centre - self.flat), self.centre + self.flat)

    @property
    def is_quadratic(self):
        return self.flat == 0 and self.left == self.right

    def belongs(self, owner, name, c):
        """True only if it does. `owner` is "f", "h" or "F"."""
        least, most = sorted((self.left, self.right))
        least = (owner != "h") * least + (owner != "f") * self.stiffness
        is_smooth = self.weight == self.stiffness == 0 and self.reach is None
        return {
            "convex": True,
            "strongly convex": c <= (least if self.flat == 0 else 0),
            "smooth": most <= c and (owner == "f" or is_smooth),
            "Lipschitz gradient": most <= abs(c),
            "growth": c <= least,
            "below a parabola": is_smooth and most <= 2 * c,
            "quasi-strongly convex": is_smooth and c <= least,
            "Łojasiewicz": is_smooth and c <= least,
            "flat": is_smooth and c <= 2,
        }[name]


@dataclass(frozen=True)
class TwoWells:
    """Not convex: the curvature is negative on [−1, 1], and the minimisers are ±2."""

    curvature: fmpq
    centre, is_quadratic = fmpq(2), False

    def f(self, u):
        outside = _plus(absolute(u) - 1)
        return self.curvature * (ONE - u * u * fmpq(1, 2) + outside * outside)

    def gradient(self, u):
        return self.curvature * (2 * _plus(u - 1) - 2 * _plus(-u - 1) - u)

    def project(self, u):
        return fmpq(2 if sign(u) >= 0 else -2)

    def belongs(self, owner, name, c):
        bounds = {"smooth": c, "Lipschitz gradient": abs(c)}
        return name in bounds and self.curvature <= bounds[name]


@dataclass(frozen=True)
class Quartic:
    """u⁴, which is flat of order 4."""

    centre, is_quadratic = ZERO, False

    def f(self, u):
        return u * u * u * u

    def gradient(self, u):
        return 4 * u * u * u

    def project(self, u):
        return ZERO

    def belongs(self, owner, name, c):
        return name == "convex" or (name == "flat" and c <= 4)


class Separable:
    def __init__(self, pieces):
        self.pieces = pieces
        self.minimiser = vector(each.centre for each in pieces)
        self.is_quadratic = all(each.is_quadratic for each in pieces)
        self.is_finite = all(getattr(each, "reach", None) is None for each in pieces)

    def _each(self, name, point, *more):
        pairs = zip(self.pieces, coordinates(point), strict=True)
        return [getattr(piece, name)(u, *more) for piece, u in pairs]

    def f(self, point):
        return sum(self._each("f", point))

    def h(self, point):
        return sum(self._each("h", point))

    def gradient(self, point):
        return vector(self._each("gradient", point))

    def prox(self, point, step):
        return vector(self._each("prox", point, step))

    def project(self, point):
        return vector(self._each("project", point))


def draw_objective(random, classes, is_unique, dimension):
    """An objective of the classes, whose constants are numbers here. Raises `Unknown` if none."""
    wanted = [(owner, name, c) for owner, listed in classes.items() for name, c in listed]
    if not all(isinstance(c, fmpq) for _, _, c in wanted):
        raise Unknown
    # The constants themselves are the curvatures at which a bound is tight.
    constants = [abs(c) for _, _, c in wanted if c != 0] or [ONE]
    curvatures = [*constants, *constants, min(constants) / 4, 2 * max(constants)]
    pieces = []
    for _ in range(30):
        piece = _draw_piece(random, classes, is_unique, curvatures)
        if all(piece.belongs(*each) for each in wanted):
            pieces.append(piece)
            if len(pieces) == dimension:
                return Separable(pieces)
    raise Unknown


def _draw_piece(random, classes, is_unique, curvatures):
    def pick(*options):
        return fmpq(random.choice(options))

    if "h" not in classes and random.random() < 0.3:
        return Quartic() if is_unique or random.random() < 0.5 else TwoWells(pick(*curvatures))
    shape = {"centre": pick(0, 1, -2), "flat": ZERO if is_unique else pick(0, 0, 1)}
    if "h" in classes:
        shape |= {"weight": pick(0, 1, 1), "stiffness": pick(0, 0, *curvatures)}
        is_zero = "f" not in classes and shape["weight"] == shape["stiffness"] == 0
        shape["reach"] = ZERO if is_zero else random.choice((None, None, ZERO, ONE))
    if "f" in classes:
        right = pick(*curvatures)
        shape |= {"right": right, "left": pick(right, pick(*curvatures)), "level": pick(0, 3, -1)}
        # The kink of h keeps the minimiser in place.
        shape["tilt"] = shape.get("weight", ZERO) * pick(0, 1, -1) * (shape["flat"] == 0)
    return Valley(**shape)
