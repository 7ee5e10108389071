"""Walks over terms that need no recursion, since a long sum is a deep tree."""

from collections.abc import Callable, Container, Iterator, Sequence
from typing import Any


def parts_first(
    root: Any, done: Container[Any], parts: Callable[[Any], Sequence[Any]]
) -> Iterator[Any]:
    """What is not done, left to right, a term after its parts. The caller marks each as done."""
    stack = [(root, False)]
    while stack:
        node, is_ready = stack.pop()
        if is_ready:
            yield node
        elif node not in done:
            stack.append((node, True))
            stack += [(part, False) for part in reversed(parts(node))]


def chain(root: Any, done: Container[Any] = ()) -> list[Any]:
    """The partial sums of a sum: a, a + b and a + b − c. It starts at one that is done, if any."""
    links = [root]
    while links[-1].op in ("+", "-") and links[-1] not in done:
        links.append(links[-1].args[0])
    return links[::-1]


def same_tree(left: Any, right: Any) -> bool:
    """Each pair of shared subterms is compared once."""
    stack, seen = [(left, right)], set()
    while stack:
        a, b = stack.pop()
        if a is not b and (pair := (id(a), id(b))) not in seen:
            if (a.digest, a.op, a.head, len(a.args)) != (b.digest, b.op, b.head, len(b.args)):
                return False
            seen.add(pair)
            stack += zip(a.args, b.args, strict=True)
    return True
