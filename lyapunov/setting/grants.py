"""The named inequalities of a structure, as hypotheses and as facts at given points."""

from lyapunov.kernel import rules
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.terms import Term, bare
from lyapunov.tactics.context import is_domain_condition


def arity(granted: Term) -> int:
    body = bare(granted)
    return 1 + arity(body.args[1]) if body.op == "forall" else 0


def within_domain(fact: Fact) -> Fact:
    """The fact, with its condition that a function is finite moved among its hypotheses."""
    if fact.claim.op != "implies":
        return fact
    condition = fact.claim.args[0]
    parts = condition.args if condition.op == "and" else (condition,)
    if not all(map(is_domain_condition, parts)):
        return fact
    met = [rules.assume(each) for each in parts]
    return rules.detach(fact, rules.conjoin(*met) if condition.op == "and" else met[0])
