"""The exact check of a bound on a sampled model.

The certificate weights the metrics by numbers that are not negative and sum to 1, each inequality
by such a number, each equation by any number, and each matrix by a positive semidefinite one. Then

    bound − the weighted metrics − the weighted slacks

must have no value left in it, no negative constant, and a positive semidefinite quadratic form.
That form may be singular, so the certificate may first shear the atoms until its kernel is a set of
rows of zeros. A shear is invertible, so it cannot make a form semidefinite.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq

from lyapunov.certificates import document
from lyapunov.certificates.forms import Scalar, Vector
from lyapunov.certificates.psd import MAX_TERMS, is_positive_semidefinite, why_not_nonnegative
from lyapunov.certificates.rationals import shown
from lyapunov.certificates.sampled import Constraint, Sampled, grants
from lyapunov.certificates.sampled_json import MAX_DIGITS, Reader, problem_json, vector_json
from lyapunov.certificates.sampled_words import statement
from lyapunov.certificates.verdict import Verdict
from lyapunov.errors import InputError

KIND = "model"
MAX_SHEARS = 20
MAX_SHEARED_TERMS = 2 * 10**6

# The lower rows of a symmetric matrix.
Weight = Sequence[Sequence[fmpq]]
# It adds to each of these atoms a combination of the others.
Shear = Mapping[str, Vector]


def write_certificate(
    problem: Sampled,
    bound: Fraction,
    shares: Sequence[fmpq],
    multipliers: Mapping[str, Weight],
    shears: Sequence[Shear],
) -> dict[str, Any]:
    """The JSON of a certificate. It proves nothing until it is checked."""
    return document.header(KIND) | {
        "bound": str(bound),
        "model": problem_json(problem),
        "shares": [*map(str, shares)],
        "multipliers": {
            name: str(rows[0][0]) if len(rows) == 1 else [[*map(str, row)] for row in rows]
            for name, rows in multipliers.items()
        },
        "shears": [{atom: vector_json(added) for atom, added in each.items()} for each in shears],
    }


def check_model(data: dict[str, Any]) -> Verdict:
    keys = (*document.header(KIND), "bound", "model", "shares", "multipliers", "shears")
    document.record(data, "the certificate", keys)
    reader, bound = Reader(), document.number(data["bound"], "the bound", MAX_DIGITS)
    problem = reader.problem(data["model"])
    shares = [
        reader.number(each, "a share")
        for each in document.typed(data["shares"], "the shares", list)
    ]
    multipliers = _multipliers(reader, data["multipliers"])
    sheared = problem
    for shear in (shears := _shears(reader, data["shears"])):
        sheared = sheared.substituted(images_of(shear), MAX_SHEARED_TERMS // len(shears))
    used = (name.partition(" ") for name in multipliers if name not in problem.hypotheses)
    laws = {f"{rest.split(' ')[0].replace('_', ' ')} of {owner[:-1]}" for owner, _, rest in used}
    cause = _why_invalid(
        sheared, fmpq(*bound.as_integer_ratio()), shares, multipliers, [*reader.atoms]
    )
    trusted = (*(f"The inequality {law}." for law in sorted(laws)), "FLINT's exact arithmetic.")
    return Verdict(cause, statement(problem, bound), () if cause else trusted)


def images_of(shear: Shear) -> dict[str, Vector]:
    return {atom: Vector.atom(atom) + added for atom, added in shear.items()}


def _multipliers(reader: Reader, data: Any) -> dict[str, Weight]:
    given = document.typed(data, "the multipliers", dict)
    if len(given) * max(len(reader.atoms), 50) > MAX_TERMS:
        raise InputError(f"the multipliers times the vectors are past the limit of {MAX_TERMS}")

    def entry(text: Any) -> fmpq:
        return reader.number(text, "a multiplier")

    return {
        name: reader.triangle(each, "a multiplier", entry)
        if isinstance(each, list)
        else [[entry(each)]]
        for name, each in given.items()
    }


def _shears(reader: Reader, data: Any) -> list[Shear]:
    if len(document.typed(data, "the shears", list)) > MAX_SHEARS:
        raise InputError(f"the shears are past the limit of {MAX_SHEARS}")
    shears: list[Shear] = []
    for each in data:
        shear = {
            atom: reader.vector(v) for atom, v in document.typed(each, "a shear", dict).items()
        }
        if any(shear.keys() & added.terms.keys() for added in shear.values()):
            raise InputError("a shear may add only atoms that it leaves alone")
        shears.append(shear)
    return shears


def _why_invalid(
    problem: Sampled,
    bound: fmpq,
    shares: list[fmpq],
    multipliers: dict[str, Weight],
    order: list[str],
) -> str | None:
    if len(shares) != len(problem.metrics) or min(shares) < 0 or sum(shares) != 1:
        return "the shares of the metrics must not be negative, and must sum to 1"
    granted = {name: grant for name, grant in grants(problem) if name in multipliers}
    parts, size = list(zip(shares, problem.metrics, strict=True)), 0
    for name, weight in multipliers.items():
        constraint = granted[name].build() if name in granted else problem.hypotheses.get(name)
        if constraint is None or len(constraint.rows) != len(weight):
            return f"{shown(name)} is not an inequality of that size which this model grants"
        if not constraint.is_equation and not _is_nonnegative(weight):
            return f"the multiplier of {shown(name)} is not positive semidefinite"
        parts += _paired(weight, constraint)
        entries = (entry for row in constraint.rows for entry in row)
        size += sum(len(u.terms) * len(v.terms) for each in entries for _, u, v in each.products)
        if size > MAX_TERMS:
            raise InputError(
                f"the certificate's quadratic form is past the limit of {MAX_TERMS} terms"
            )
    rest = bound - Scalar.combination(parts)
    cause = why_not_nonnegative(rest, order)
    if rest.values:
        cause = f"the value {next(iter(rest.values))} does not cancel"
    return cause and f"the multipliers do not prove this bound: in what remains, {cause}"


def _is_nonnegative(weight: Weight) -> bool:
    if len(weight) == 1:
        return bool(weight[0][0] >= 0)
    entries = {(str(i), str(j)): c for i, row in enumerate(weight) for j, c in enumerate(row)}
    return is_positive_semidefinite(entries)


def _paired(weight: Weight, constraint: Constraint) -> list[tuple[fmpq, Scalar]]:
    """The terms of the trace of their product."""
    return [
        (c if i == j else 2 * c, constraint.rows[i][j])
        for i, row in enumerate(weight)
        for j, c in enumerate(row)
    ]
