"""Hypotheses that are instances of those in force: a definition at other values of its parameters,
a point of a domain, or another claim's sequences read as this one's."""

from lyapunov.kernel import rules
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.terms import Term, bare, subterms, unfolded
from lyapunov.tactics.context import Context


def granted_instance(context: Context, goal: Term) -> Fact | None:
    """The goal as a special case of a hypothesis that begins with "for all"."""
    for formula in context.accepted:
        unknowns, body = [], bare(formula)
        while body.op == "forall":
            unknowns.append(body.args[0])
            body = body.args[1]
        values: dict[Term, Term] = {}
        if unknowns and _matches(body, goal, unknowns, values):
            instance = rules.assume(formula).of(*(values.get(each, each) for each in unknowns))
            if instance.claim == goal or unfolded(instance.claim) == unfolded(goal):
                return rules.rename(instance, goal)
    return None


def _matches(pattern: Term, node: Term, unknowns: list[Term], values: dict[Term, Term]) -> bool:
    if pattern.op == node.op == "named" and pattern.sort == "formula":
        # A definition shows the values of its parameters.
        pairs = zip(pattern.args[1:], node.args[1:], strict=False)
        return pattern.head == node.head and all(_matches(*p, unknowns, values) for p in pairs)
    pattern = bare(pattern)
    if pattern in unknowns:
        values.setdefault(pattern, node)
        return node.sort == pattern.sort or (pattern.sort, node.sort) == ("real", "integer")
    node = bare(node)
    pairs = zip(pattern.args, node.args, strict=False)
    alike = (pattern.op, pattern.head) == (node.op, node.head)
    return alike and all(_matches(*pair, unknowns, values) for pair in pairs)


def in_own_terms(context: Context, fact: Fact) -> Fact:
    """The fact, with another claim's sequences replaced by their namesakes in this one."""
    if not context.sequences:
        return fact
    formulas = fact.claim, *fact.hypotheses.difference(context.accepted)
    heads = {node.head for node in subterms(*formulas) if node.op == "apply"}
    foreign = {head.name for head in heads.difference(context.sequences)}
    own = [symbol for symbol in context.sequences if symbol.name in foreign]
    return rules.rebind(fact, own) if own else fact
