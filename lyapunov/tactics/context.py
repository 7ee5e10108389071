"""What may be taken for granted at a point of a proof."""

from __future__ import annotations

from dataclasses import dataclass, replace

from lyapunov.kernel import rules
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.terms import BINDERS, Symbol, Term, bare, subterms
from lyapunov.language import INFINITY


def is_quantity(atom: Term) -> bool:
    """Whether multipliers must cancel this atom, rather than depend on it."""
    if atom.op in ("sqrt", "max", "power"):
        return any(node.op in ("inner", "apply") and is_quantity(node) for node in subterms(atom))
    return atom.op == "inner" or (atom.op == "apply" and atom.head.kind != "coefficient")


def is_about_parameters(formula: Term) -> bool:
    return not any(
        node.sort == "vector" or node.op in BINDERS or is_quantity(node)
        for node in subterms(formula)
    )


def is_domain_condition(formula: Term) -> bool:
    """Whether the formula says that a function is finite at a point."""
    return formula.op == "<" and formula.args[1].op == "apply" and formula.args[1].head == INFINITY


def has_kind(formula: Term, kind: str) -> bool:
    """Whether the formula is a named "lemma" or "gap"."""
    return formula.op == "named" and formula.head.kind == kind


def pieces(fact: Fact) -> list[Fact]:
    """The fact, with its conjunctions taken apart."""
    if bare(fact.claim).op != "and":
        return [fact]
    return [piece for part in rules.conjuncts(fact) for piece in pieces(part)]


def cut(fact: Fact, *supports: Fact) -> Fact:
    """The fact, with each hypothesis that a support claims replaced by that support."""
    for support in supports:
        if support.claim in fact.hypotheses:
            fact = rules.detach(rules.discharge(support.claim, fact), support)
    return fact


@dataclass(frozen=True)
class Context:
    """`accepted` are the hypotheses in force. `facts` are used without being named."""

    accepted: tuple[Term, ...] = ()
    facts: tuple[Fact, ...] = ()
    sequences: tuple[Symbol, ...] = ()

    def assuming(self, *formulas: Term) -> Context:
        context = replace(self, accepted=(*self.accepted, *formulas))
        return context.knowing(*(part for each in formulas for part in pieces(rules.assume(each))))

    def knowing(self, *facts: Fact) -> Context:
        claims = {fact.claim for fact in self.facts}
        new = {fact.claim: fact for fact in facts if fact.claim not in claims}
        return replace(self, facts=(*self.facts, *new.values()))

    def forgetting(self, unknown: Term) -> Context:
        """The context without what it assumes of a variable."""
        accepted = tuple(each for each in self.accepted if unknown.head not in each.free)
        kept = replace(self, accepted=accepted, facts=())
        return kept.knowing(*(fact for fact in self.facts if not kept.open_hypotheses(fact)))

    def open_hypotheses(self, fact: Fact) -> list[Term]:
        """The hypotheses of the fact that are not in force, in a fixed order."""
        others = fact.hypotheses.difference(self.accepted)
        open_ones = (
            each for each in others if not (has_kind(each, "lemma") or has_kind(each, "gap"))
        )
        return sorted(open_ones, key=str)
