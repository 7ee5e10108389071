"""Formulas and names as readable ASCII, for a console that does not speak Unicode."""

import codecs
import re
import unicodedata

_SIGNS = {
    "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~=", "∼": "~", "≡": "==", "≪": "<<", "≫": ">>",
    "⇒": "=>", "⇔": "<=>", "→": "->", "←": "<-", "↦": "|->", "⊢": "|-", "±": "+/-", "÷": "/",
    "‖": "||", "⟨": "<", "⟩": ">", "⌋": ")", "⌉": ")", "′": "'", "″": "''", "…": "...",
    "−": "-", "–": "-", "—": "--", "‘": "'", "’": "'", "“": '"', "”": '"', "«": '"', "»": '"',
    "½": "(1/2)", "¼": "(1/4)", "¾": "(3/4)", "•": "*", "─": "-", "━": "-", "│": "|",
}  # fmt: skip
# These are kept apart from a letter on either side.
_WORDS = {
    "∀": "forall", "∃": "exists", "∇": "grad", "∂": "partial", "∞": "infinity", "ℓ": "ell",
    "¬": "not", "∑": "sum", "∏": "product", "∫": "integral", "§": "Section",
    "⌊": "floor(", "⌈": "ceil(", "√": "sqrt",
}  # fmt: skip
# These have a space on either side, so that F*·2 does not become F**2.
_OPERATORS = {
    "·": "*", "×": "*", "∈": "in", "∉": "not in", "∋": "contains", "∧": "and", "∨": "or", "∘": "o",
    "⊂": "subset of", "⊆": "subset of", "∩": "intersected with", "∪": "united with",
}  # fmt: skip
_LETTERS = {
    **dict(zip("ŁłØøĐđÐðĦħı", "LlOoDdDdHhi", strict=True)),
    "ß": "ss", "Æ": "AE", "æ": "ae", "Œ": "OE", "œ": "oe", "Þ": "Th", "þ": "th",
    "Ŋ": "Ng", "ŋ": "ng",
}  # fmt: skip
_ACCENTS = {"\u0307": "dot", "\u0308": "ddot", "\u0304": "bar", "\u0303": "tilde", "\u0302": "hat"}

_RAISED, _LOWERED = "²³¹⁰ⁱ⁴-ⁿʰ-ʸˡ-ˣᴬ-ᵡᶜᶠᶻ", "₀-ₜᵢ-ᵪⱼ"
_IN_NAME = rf"(?:(?![{_RAISED}])[^\W_]|[\u0300-\u036f′″₊₋])"
_SUFFIX = rf"(?:{_IN_NAME}|\*(?!\w)|_{_IN_NAME})"
_RADICAND = re.compile(rf"\d+(?:\.\d+)?|(?P<name>{_IN_NAME}{_SUFFIX}*)")
_SCRIPT = re.compile(rf"(\^)([^\W_]{{2,}})|(_)({_IN_NAME}{{2,}})")
_TOKEN = re.compile(rf"(?s)([{_RAISED}]+)|([{_LOWERED}]+)|([^\u0300-\u036f]?[\u0300-\u036f]+|.)")
_CLOSING = {"(": ")", "{": "}", "⟨": "⟩", "⌊": "⌋", "‖": "‖", "|": "|"}


def for_encoding(text: str, encoding: str | None) -> str:
    """The text for a stream. `json.dumps` writes ASCII already, so its text passes unchanged."""
    return text if codecs.lookup(encoding or "utf-8").name.startswith("utf") else ascii_text(text)


def ascii_text(text: str) -> str:
    """‖x‖² ≤ √κ as ||x||^2 <= sqrt(kappa). A character of another script is left as it is."""
    if text.isascii():
        return text
    text = _SCRIPT.sub(_braced, _with_radicands_bracketed(unicodedata.normalize("NFD", text)))
    text = unicodedata.normalize("NFC", text)
    pieces, wants_space = [" "], ""
    for token in _TOKEN.finditer(text):
        shown, apart = _token(token)
        last = pieces[-1][-1]
        if token[0] in _OPERATORS:
            shown = " " * (not last.isspace()) + shown + " " * bool(_after(token).strip())
        elif wants_space and shown[0].isalnum() and not (wants_space == "name" and shown.isdigit()):
            shown = " " + shown
        elif apart in ("name", "word") and last.isalnum():
            shown = " " * (apart == "word" or last.isalpha()) + shown
        pieces.append(shown)
        wants_space = apart if shown[-1] != "(" else ""
    return "".join(pieces)[1:]


def _after(token: re.Match[str]) -> str:
    return token.string[token.end() : token.end() + 1]


def _token(token: re.Match[str]) -> tuple[str, str]:
    """Its ASCII, and whether it is a "name", a "word" or a "script", which nothing may join."""
    text = token[0]
    if text.isascii():
        return text, ""
    if token[1] or token[2]:
        script = ascii_text(unicodedata.normalize("NFKC", text))
        mark = "^" if token[1] else "_"
        return mark + (
            script if len(script) == 1 or script.isdigit() else f"{{{script}}}"
        ), "script"
    if text in _WORDS:
        return _WORDS[text], "word"
    if shown := _SIGNS.get(text) or _OPERATORS.get(text) or _LETTERS.get(text):
        return shown, ""
    base, *marks = list(unicodedata.normalize("NFKD", text))
    accents = "".join(_ACCENTS.get(mark, "") for mark in marks)
    name = unicodedata.name(base, "").split()
    if name[:1] == ["GREEK"] and "LETTER" in name:
        word = name[-1].lower().replace("lamda", "lambda")
        return (word.title() if base.isupper() else word) + accents, "name"
    # An accent on a letter that stands alone is mathematics: ẍ, but Grönwall.
    neighbours = token.string[: token.start()][-1:] + _after(token)
    if accents and base.isascii() and not re.search("[A-Za-zÀ-ÖØ-öø-ž]", neighbours):
        return base + accents, "name"
    plain = (each for each in (base, *marks) if not unicodedata.combining(each))
    shown = "".join(_LETTERS.get(each, each) for each in plain)
    return (shown if shown and shown.isascii() else text), ""


def _braced(script: re.Match[str]) -> str:
    """x^αβ as x^{αβ}, since the letters will be spelt apart."""
    mark, body = script[1] or script[3], script[2] or script[4]
    return mark + (body if body.isascii() else f"{{{body}}}")


def _with_radicands_bracketed(text: str) -> str:
    for start in reversed([root.end() for root in re.finditer(r"√(?!\()", text)]):
        end = _past_brackets(text, start)
        if end == start and (radicand := _RADICAND.match(text, start)):
            end = radicand.end()
            if radicand["name"] and text.startswith("_{", end):
                end = _past_brackets(text, end + 1)
            if radicand["name"] and text.startswith("(", end):
                end = _past_brackets(text, end)
        if end > start:
            text = f"{text[:start]}({text[start:end]}){text[end:]}"
    return text


def _past_brackets(text: str, start: int) -> int:
    """The end of the brackets that open at `start`, or else `start`."""
    opening, depth, has_opened = text[start : start + 1], 0, True
    for position in range(start, len(text)) if opening in _CLOSING else ():
        character = text[position]
        if character == opening and (opening not in "‖|" or has_opened):
            depth += 1
            continue
        depth -= character == _CLOSING[opening]
        if depth == 0:
            return position + 1
        # A bar opens where an operand is due, and closes elsewhere.
        has_opened = character in " \xa0({⟨⌊−/·√"
    return start
