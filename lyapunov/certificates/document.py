"""Reading the JSON of a certificate, which is untrusted input."""

import json
import math
import os
import re
from collections.abc import Collection
from fractions import Fraction
from typing import Any, NoReturn, TypeVar

from lyapunov.certificates.rationals import MAX_DIGITS, rational, shown
from lyapunov.errors import InputError, unknown_name
from lyapunov.files import read_bytes

FORMAT = "lyapunov-certificate"
VERSION = 1
MAX_BYTES = 16 * 2**20
MAX_DEPTH = 12
MAX_MULTIPLIERS = 200_000

_T = TypeVar("_T")
_JSON_NAMES = {dict: "an object", list: "a list", str: "a string", bool: "true or false"}
_ESCAPE = re.compile(r"\\.", re.DOTALL)
_BRACKET = re.compile(r"[][{}]")


def header(kind: str) -> dict[str, Any]:
    """The fields that every certificate starts with."""
    return {"format": FORMAT, "version": VERSION, "kind": kind}


def read_document(path: str | os.PathLike[str]) -> Any:
    """The JSON in a file, in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if not os.path.isfile(path):
        raise InputError(f"cannot read {str(path)!r}: there is no such file")
    return parse_document(read_bytes(path, MAX_BYTES + 1))


def is_certificate(content: bytes) -> bool:
    """Whether it says that it is one, of any kind and version. Nothing is checked."""
    try:
        return json.loads(content)["format"] == FORMAT
    except (ValueError, LookupError, TypeError, RecursionError):
        return False


def parse_document(content: bytes) -> Any:
    if len(content) > MAX_BYTES:
        raise InputError(f"the certificate is past the limit of {MAX_BYTES // 2**20} MB")
    try:
        text = content.decode(json.detect_encoding(content))
        _limit_depth(text)
        return json.loads(
            text,
            object_pairs_hook=_without_repeats,
            parse_int=_short_integer,
            parse_float=_not_exact,
            parse_constant=_not_exact,
        )
    except UnicodeDecodeError:
        raise InputError("the certificate is not text in UTF-8, UTF-16 or UTF-32") from None
    except json.JSONDecodeError as error:
        raise InputError(f"the certificate is truncated or is not JSON: {error}") from None


def _limit_depth(text: str) -> None:
    outside_strings = "".join(_ESCAPE.sub("", text).split('"')[::2])
    depth = 0
    for bracket in _BRACKET.finditer(outside_strings):
        depth += 1 if bracket[0] in "[{" else -1
        if depth > MAX_DEPTH:
            raise InputError(f"the certificate is nested past the limit of {MAX_DEPTH} levels")
        if depth <= 0:
            return


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON readers disagree on which of two equal keys counts, so neither does."""
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise InputError(f"the certificate gives {shown(key)} twice")
        result[key] = value
    return result


def _short_integer(text: str) -> int:
    if len(text) > 18:
        raise InputError("a bare integer in the certificate is past the limit of 18 digits")
    return int(text)


def _not_exact(text: str) -> NoReturn:
    raise InputError(f'a certificate holds numbers as strings such as "1/3", not {shown(text)}')


def kind_of(document: Any, known: Collection[str]) -> str:
    """The kind of a certificate, once its format and version are known to be readable."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'not a certificate: it lacks "format": "{FORMAT}"')
    version = integer(document.get("version"), "the format version", 1, 10**18)
    if version > VERSION:
        raise InputError(
            f"the certificate has format version {version}, newer than the {VERSION} read here"
        )
    return choice(document.get("kind"), "kind of certificate", known)


def typed(value: Any, name: str, kind: type[_T]) -> _T:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be {_JSON_NAMES[kind]}, not {shown(value)}")
    return value


def record(value: Any, name: str, keys: Collection[str]) -> dict[str, Any]:
    """An object with exactly these keys: one that the checker ignored could mislead a reader."""
    given = typed(value, name, dict)
    for key in keys:
        if key not in given:
            raise InputError(f"{name} lacks the field {key!r}")
    for key in given:
        if key not in keys:
            raise InputError(f"{name} has the unknown field {shown(key)}")
    return given


def choice(value: Any, name: str, known: Collection[str]) -> str:
    if typed(value, f"the {name}", str) not in known:
        raise unknown_name(name, value, known)
    return value


def integer(value: Any, name: str, least: int, most: int) -> int:
    if type(value) is not int or value < least:
        raise InputError(f"{name} must be a whole number, at least {least}, not {shown(value)}")
    if value > most:
        raise InputError(f"{name} is past the limit of {most}")
    return value


def number(value: Any, name: str, max_digits: int = MAX_DIGITS) -> Fraction:
    """A rational string, or a bare integer."""
    return rational(value if type(value) is int else typed(value, name, str), name, max_digits)


def multipliers(value: Any, name: str = "multipliers") -> dict[str, Fraction]:
    """Numbers by name. Their common denominator is limited, so that their sums stay short."""
    if len(typed(value, name, dict)) > MAX_MULTIPLIERS:
        raise InputError(f"{name} are past the limit of {MAX_MULTIPLIERS} entries")
    result = {key: number(text, f"the multiplier of {shown(key)}") for key, text in value.items()}
    common, limit = 1, 10**MAX_DIGITS
    for denominator in {entry.denominator for entry in result.values()}:
        common = math.lcm(common, denominator)
        if common > limit:
            raise InputError(f"the denominator common to {name} is past {MAX_DIGITS} digits")
    return result
