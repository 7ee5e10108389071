"""What the words for a function class mean, written from the textbook definitions."""

import re

from tests.generated.reader.syntax import Unreadable, parse

_PHRASES = {
    r"convex": "convex",
    r"(.*)-quasi-strongly convex": "quasi-strongly convex",
    r"(.*)-strongly convex": "strongly convex",
    r"(.*)-smooth": "smooth",
    r"of quadratic growth (.*)": "growth",
    r"(.*)-Polyak–Łojasiewicz": "Łojasiewicz",
    r"flat of order (.*)": "flat",
    # The classes that generated proofs define for themselves.
    r"of the class LipschitzGradient\((.*)\)": "Lipschitz gradient",
    r"of the class BelowParabola\((.*)\)": "below a parabola",
}

# Each holds for all u and v. The function is g, and c is the constant of the class.
DEFINITIONS = {
    "convex": "2g((u + v)/2) ≤ g(u) + g(v)",
    "strongly convex": "2g((u + v)/2) + c ‖u − v‖²/4 ≤ g(u) + g(v)",
    "smooth": "‖∇f(u) − ∇f(v)‖² ≤ c² ‖u − v‖² and c ≥ 0",
    "Lipschitz gradient": "‖∇f(u) − ∇f(v)‖² ≤ c² ‖u − v‖²",
    "growth": "c ‖u − P(u)‖²/2 ≤ F(u) − F*",
    "below a parabola": "F(u) − F* ≤ c ‖u − x*‖²",
    "quasi-strongly convex": "F(u) + ⟨∇f(u), P(u) − u⟩ + c ‖u − P(u)‖²/2 ≤ F*",
    "Łojasiewicz": "2c (F(u) − F*) ≤ ‖∇f(u)‖²",
    "flat": "c (F(u) − F*) ≤ ⟨∇f(u), u − P(v)⟩",
}


def read_classes(text):
    """Pairs of a key of `DEFINITIONS` and the tree of the constant."""
    return [_read_class(each.removeprefix("is ")) for each in text.split(" and ") if each]


def _read_class(phrase):
    for pattern, name in _PHRASES.items():
        if found := re.fullmatch(pattern, phrase):
            return name, parse(found[1] if found.groups() else "0")
    raise Unreadable(phrase)
