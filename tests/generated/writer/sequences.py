"""Declarations of abbreviations, sums, products, recursions and arbitrary sequences."""

from tests.generated.writer.draft import Argument
from tests.generated.writer.terms import filled, integer, parameter, real, related, vector


def _body(draft):
    """The body of a definition, which may hold a sum or a product of its own."""
    if not draft.chance(35):
        return real(draft, 2)
    with draft.inside(j="integer"):
        return (
            f"proof.{draft.pick('total', 'product')}(lambda j: {real(draft)})[{draft.pick(1, 2)}]"
        )


def abbreviation(draft):
    if name := draft.fresh("λ γ"):
        draft.write(f"{name} = proof.define('{name}', {_body(draft)})")
        draft.offer("real", lambda: name)


def function(draft):
    if name := draft.fresh("G H"):
        place = draft.pick("r", "r", *draft.variables["real"][:1])
        with draft.inside(**{place: "real"}):
            draft.write(f"{name} = proof.define('{name}', lambda {place}: {_body(draft)})")
        draft.offer("real", lambda: f"{name}({real(draft, draft.pick(-1, -1, -1, 1))})")


def energy(draft):
    if name := draft.fresh("E W"):
        with draft.inside(n="integer"):
            draft.write(f"{name} = proof.define('{name}', lambda n: {_body(draft)})")
        _offer_sequence(draft, name, lambda index: "[]", "[]", 0)


def _offer_sequence(draft, name, step, start, first):
    """`step` gives the source of the facts that lead from an index to the next."""

    def monotone():
        return Argument(related(draft, f"{name}[n + 1]", f"{name}[n]"), step("n"))

    def by_induction():
        bound = draft.pick("0", f"{name}[{first}]", "1", filled(draft, "({r} * (n + 1))"))
        by = f"Induction(n, {first}, base={start}, step={step('n')})"
        return Argument(related(draft, f"{name}[n]", bound), by)

    def decays():
        rate = draft.pick("half", parameter(draft))
        goal = f"({name}[n] <= {rate} ** n * {name}[0])"
        return Argument(goal, f"geometric({name}, {rate}, n, by={step('n')})")

    draft.offer("real", *[lambda: f"{name}[{integer(draft)}]"] * 2)
    draft.offer("argument", monotone, by_induction, decays)


def _offer_recurrence(draft, name, first, second, sort="real"):
    """`second` is what the value after the first should be."""
    both = f"[{name}.start, {name}.step({first})]"
    draft.offer("fact", lambda: f"{name}.start", lambda: f"{name}.step({integer(draft)})")
    draft.offer("argument", lambda: Argument(f"equal({name}[{first + 1}], {second})", both))
    if sort == "vector":
        draft.offer("vector", lambda: f"{name}[{integer(draft)}]")
    else:
        _offer_sequence(draft, name, lambda index: f"{name}.step({index})", f"{name}.start", first)


def running(draft):
    if name := draft.fresh("S1 S2 S3"):
        kind, first = draft.pick("total", "total", "product"), draft.pick(0, 1)
        with draft.inside(k="integer"):
            part = f"lambda k: {draft.pick('{}', '{}', '{} ** 2').format(real(draft))}"
        draft.write(f"{name} = proof.{kind}({part}, first={first})")
        _offer_recurrence(draft, name, first - 1, f"({part})(number({first}))")


def recursion(draft):
    sort = "vector" if draft.chance(20) else "real"
    if name := draft.fresh("y" if sort == "vector" else "R Q"):
        make, first = vector if sort == "vector" else real, draft.pick(0, 0, 1)
        start = make(draft, 0)
        with draft.inside(k="integer"):
            shape = draft.pick("{r} * p", "p + {}", "half * p", "{r} * p + {}", "{}")
            update = filled(draft, shape.replace("{}", "#")).replace("#", make(draft, 1))
        if sort == "real" and draft.chance(25):
            with draft.inside(k="integer", p="real"):
                update = real(draft, 2)
        update = f"lambda k, p: {update}"
        draft.write(f"{name} = proof.recursion('{name}', {start}, {update}, first={first})")
        _offer_recurrence(draft, name, first, f"({update})(number({first}), {start})", sort)


def arbitrary_sequence(draft):
    if draft.fresh("A"):
        law = draft.pick("A[{0} + 1] <= A[{0}]", "A[{0}] >= 0", "A[{0} + 1] <= half * A[{0}]")
        for_all_or_one = f"for_all(m, implies(m >= 0, {law.format('m')}))", law.format("n")
        hypothesis = draft.pick(*for_all_or_one)
        draft.write(
            f"A = proof.sequence('A', coefficient={draft.chance(50)})",
            f"law = proof.assume({hypothesis})",
        )
        at = "law.of({})" if "for_all" in hypothesis else "law.at(n={})"
        draft.offer("fact", lambda: at.format(integer(draft)))
        _offer_sequence(draft, "A", at.format, "[]", 0)
