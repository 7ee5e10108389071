"""A script that re-checks proofs with sympy alone."""

import ast
import inspect
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

import sympy

from lyapunov.kernel.normal_form import Algebra
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.terms import Term, bare, term
from lyapunov.proof import Proof
from lyapunov.results import ClaimResult
from lyapunov.symbolic.residual import residual_of
from lyapunov.symbolic.source import Source
from lyapunov.symbolic.standalone import algebra, checks, signs

WIDTH = 100
_OPENING = '''\
# Written by lyapunov: a re-check with sympy.
"""Run this file with Python and sympy. Its exit status is 0 only if every check holds.

Each proof is a list of the inferences in it that compute, under the labels of its steps.

A `Combination` is an identity. With the slack of `a <= b` taken as b - a,

    slack(goal) = sum of multiplier * slack(fact) + sum of coefficient * norm2(vector) + rest.

sympy expands it from the formulas as written, after the substitutions in `rewrite`. The goal then
follows if the multipliers of inequalities, the coefficients and the rest are not negative, and
every denominator and square root is defined. These signs are checked from the conditions in
`given`, by factoring and by isolating real roots. A `Deduction` is one such sign on its own.

Not re-checked:
- The signs marked `on_z3` or `rests_on_z3`. They have no certificate of that kind, so they rest
  on z3's answer. A run lists them. Any other sign that is not shown is a failure.
- The logic that joins the inferences: substitution, quantifiers, cases and induction. So each
  fact and each given condition is taken as it stands.
- The hypotheses: the inequalities of a class, the method's recurrence, the lemmas of analysis,
  the rules of differentiation and the domains of logarithms and real powers.
- Witnesses, examples, certificates of `pep`, and the steps in LEFT_OUT, which are not proved.
"""

import os

# Otherwise sympy would compute with FLINT, as the first check did.
os.environ["SYMPY_GROUND_TYPES"] = "python"
'''
_FROM_SYMPY = ("Eq", "Function", "Ge", "Gt", "Le", "Lt", "Rational", "S", "Symbol", "sqrt")
_CLOSING = """\
if __name__ == "__main__":
    sys.setrecursionlimit(10_000)
    sys.stdout.reconfigure(errors="backslashreplace")
    sys.exit(recheck(PROOFS, LEFT_OUT))
"""


def sympy_script(proofs: Iterable[Proof | ClaimResult] | Proof) -> str:
    """A script that re-checks these proofs, and the claims that they use, with sympy alone."""
    given = [proofs] if isinstance(proofs, Proof) else proofs
    results = [each.result if isinstance(each, Proof) else each for each in given]
    functions: list[str] = []
    listed, left_out, seen = [], [], set[Any]()
    for result in _with_those_used(results):
        left_out += _unproved(result)
        if result.facts:
            name = f"proof_{len(functions) + 1}"
            title = result.id if result.title == result.id else f"{result.title} ({result.id})"
            functions.append(_function(name, title, result, seen))
            listed.append(f"({title!r}, {name})")
    imports, checker = _checker()
    lists = f"{_list('PROOFS', listed)}\n{_list('LEFT_OUT', map(repr, left_out))}"
    parts = [f"{_OPENING}\n{imports}", *functions, lists, *checker, _CLOSING]
    return "\n\n\n".join(part.strip("\n") for part in parts) + "\n"


def _with_those_used(results: Iterable[ClaimResult]) -> list[ClaimResult]:
    found: dict[Any, ClaimResult] = {}

    def visit(result: ClaimResult) -> None:
        if (key := (result.id, *result.facts)) not in found:
            for used in result.uses:
                visit(used)
            found[key] = result

    for result in results:
        visit(result)
    return list(found.values())


def _unproved(result: ClaimResult) -> list[str]:
    if not result.facts:
        return [result.id]
    steps = (step for step in result.steps if step.formula is not None)
    return [
        f"{result.id}, {step.label}: {step.as_printed} as printed"
        for step in steps
        if step.as_printed != "proved"
    ]


def _list(name: str, items: Iterable[str]) -> str:
    return f"{name} = [\n" + "".join(f"    {item},\n" for item in items) + "]"


def _checker() -> tuple[str, list[str]]:
    """The imports of the modules in `standalone`, and their text without these."""
    names, texts = {"sympy": set(_FROM_SYMPY)}, []
    for module in (algebra, signs, checks):
        text = inspect.getsource(module)
        found = [n for n in ast.parse(text).body if isinstance(n, ast.Import | ast.ImportFrom)]
        for node in found:
            if isinstance(node, ast.ImportFrom) and not str(node.module).startswith("lyapunov"):
                names.setdefault(str(node.module), set()).update(each.name for each in node.names)
        heading = textwrap.indent(textwrap.fill(module.__doc__ or "", WIDTH - 2), "# ")
        texts.append("\n".join([heading, *text.splitlines()[found[-1].end_lineno :]]))
    lines = {key: f"from {key} import {', '.join(sorted(names[key]))}" for key in sorted(names)}
    last = ["", "import sympy", lines.pop("sympy")]
    return "\n".join(["import sys", *lines.values(), *last]), texts


def _inferences(result: ClaimResult, seen: set[Any]) -> Iterator[tuple[str, Fact]]:
    """Each computing inference that is new to the script, after those that it rests on."""
    for label, root in result.facts:
        stack = [(root, False)]
        while stack:
            fact, is_ready = stack.pop()
            rule, premises, weighted, equations = fact.reason
            if not is_ready and fact not in seen:
                seen.add(fact)
                used = (*premises, *equations, *(each.fact for each in weighted))
                stack += [(fact, True), *((each, False) for each in reversed(used))]
            elif is_ready and rule in ("combine", "deduce") and (key := _terms(fact)) not in seen:
                seen.add(key)
                yield label, fact


def _terms(fact: Fact) -> tuple[Term, ...]:
    _, given, weighted, equations = fact.reason
    pairs = (part for multiplier, used in weighted for part in (multiplier, used.claim))
    return (fact.claim, *pairs, *(each.claim for each in (*given, *equations)))


def _function(name: str, title: str, result: ClaimResult, seen: set[Any]) -> str:
    inferences = list(_inferences(result, seen))
    source = Source([*result.notation, *(each for _, f in inferences for each in _terms(f))])
    regions: dict[tuple[Term, ...], str] = {}
    body = []
    for label, fact in inferences:
        kind, fields = _fields(fact, source)
        if given := tuple(fields.pop("given", ())):
            if given not in regions:
                regions[given] = source.fresh(f"region_{len(regions) + 1}")
                body.append(_wrapped(f"{regions[given]} = {_text([*given], source)}", 1))
            fields["given"] = regions[given]
        body += [f"    yield {kind.__name__}(", f"        {label!r},"]
        for field, value in fields.items():
            body += _argument(field, value, source)
        body.append("    )")
    declarations = [f"    {line}" for line in source.declarations]
    definitions = [_wrapped(_bracketed(line), 1) for line in source.definitions]
    lines = [f"def {name}():", f"    {title!r}", *declarations, *definitions, ""]
    return "\n".join([*lines, *(body or ["    return []"])])


def _fields(fact: Fact, source: Source) -> tuple[Any, dict[str, Any]]:
    """How the script states the inference. Its checks are tried here, to mark what needs z3."""
    rule, given, weighted, equations = fact.reason
    fields: dict[str, Any] = {"goal": fact.claim}
    kind: Any = checks.Combination if rule == "combine" or _is_identity(fact) else checks.Deduction
    if rule == "combine":
        squares, rest, form, vanishing = residual_of(fact)
        facts = [(multiplier, used.claim) for multiplier, used in weighted]
        fields |= {"facts": facts, "squares": squares, "vanishing": vanishing}
        fields |= {"rest": [] if rest == term(0) else rest, "form": form if form[0] else []}
    fields["rewrite"] = [each.claim for each in equations]
    fields["given"] = list(dict.fromkeys(each.claim for each in given))
    fields = {field: value for field, value in fields.items() if isinstance(value, Term) or value}
    with sympy.evaluate(False):
        inference = kind("", **{field: _trees(value, source) for field, value in fields.items()})
    try:
        unshown = algebra.expanding(inference.check, inference.rewrite).unshown
    except algebra.Failure:
        # The script meets the same failure, and reports it.
        unshown = []
    if unshown and kind is checks.Deduction:
        fields["rests_on_z3"] = "True"
    elif unshown:
        fields["on_z3"] = [source.term(formula) for formula in unshown]
    return kind, fields


def _is_identity(fact: Fact) -> bool:
    rewriting = Algebra(each.claim for each in fact.reason.equations)
    return bare(fact.claim).op in ("=", "<=", ">=") and not rewriting.slack(fact.claim).ratio


def _trees(value: Any, source: Source) -> Any:
    return source.tree(value) if isinstance(value, Term) else [_trees(v, source) for v in value]


def _text(value: Any, source: Source) -> str:
    if isinstance(value, str | Term):
        return value if isinstance(value, str) else source.text(value)
    parts = ", ".join(_text(each, source) for each in value)
    return f"({parts})" if isinstance(value, tuple) else f"[{parts}]"


def _argument(field: str, value: Any, source: Source) -> list[str]:
    """A list takes a line for each item, unless it has only one."""
    if not isinstance(value, list) or len(value) == 1:
        return [_wrapped(f"{field}={_text(value, source)},", 2)]
    items = (_wrapped(f"{_text(each, source)},", 3) for each in value)
    return [f"        {field}=[", *items, "        ],"]


def _bracketed(definition: str) -> str:
    """A long line can be broken only inside brackets."""
    name, body = definition.split(" = ", 1)
    fits = len(definition) + 4 <= WIDTH or body.startswith("abbreviation(")
    return definition if fits else f"{name} = ({body})"


def _wrapped(code: str, depth: int) -> str:
    margin = "    " * depth
    return textwrap.fill(
        code.replace(" = ", "\0=\0"),
        WIDTH,
        initial_indent=margin,
        subsequent_indent=margin + "    ",
        break_long_words=False,
        break_on_hyphens=False,
    ).replace("\0", " ")
