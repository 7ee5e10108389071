"""Any text as LaTeX that pdflatex accepts and that stays text."""

import unicodedata

_SPECIAL = {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    **{character: "\\" + character for character in "#$%&_{}"},
}
_SPECIAL_IN_MATH = {"\\": r"\backslash", "^": r"\wedge", "~": r"\sim", " ": r"\;", "$": r"\$"}
_SPECIAL_IN_MATH |= {character: "\\" + character for character in "#%&_{}"}
_SIGNS = {
    "≤": r"\le",
    "≥": r"\ge",
    "≠": r"\ne",
    "≈": r"\approx",
    "−": "-",
    "·": r"\cdot",
    "×": r"\times",
    "±": r"\pm",
    "√": r"\surd",
    "‖": r"\|",
    "⟨": r"\langle",
    "⟩": r"\rangle",
    "∇": r"\nabla",
    "∂": r"\partial",
    "∞": r"\infty",
    "∈": r"\in",
    "ℤ": r"\mathbb{Z}",
    "ℝ": r"\mathbb{R}",
    "ℓ": r"\ell",
    "∼": r"\sim",
    "″": "{}''",
    "∀": r"\forall",
    "∃": r"\exists",
    "→": r"\to",
    "⇒": r"\Rightarrow",
    "⌊": r"\lfloor",
    "⌋": r"\rfloor",
    "′": "{}'",
    "…": r"\ldots",
}
_PUNCTUATION = {"–": "--", "—": "---", "“": "``", "”": "''", "‘": "`", "’": "'", "„": ",,"}
# The letters and marks that are no letter with an accent. Some need the font encoding T1.
_COMMANDS = {
    "Ø": "O", "ø": "o", "Ł": "L", "ł": "l", "ß": "ss", "Æ": "AE", "æ": "ae", "Œ": "OE", "œ": "oe",
    "Ð": "DH", "ð": "dh", "Đ": "DJ", "đ": "dj", "Þ": "TH", "þ": "th", "Ŋ": "NG", "ŋ": "ng",
    "ı": "i", "§": "S", "¶": "P", "«": "guillemotleft", "»": "guillemotright", "°": "textdegree",
    "¡": "textexclamdown", "¿": "textquestiondown", "†": "dag", "©": "copyright", "£": "pounds",
}  # fmt: skip
_CAPITALS = ("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Phi", "Psi", "Omega")
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "="}
_ACCENTS |= {"\u0307": ".", "\u0308": '"', "\u0327": "c", "\u0306": "u", "\u030a": "r"}
_ACCENTS |= {"\u030b": "H", "\u030c": "v", "\u0323": "d", "\u0328": "k", "\u0331": "b"}
_ACCENTS |= {"\u0326": "textcommabelow"}
_MATH_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0307": "dot"}


def _math(character: str) -> str | None:
    """The command for a sign or a Greek letter."""
    if "α" <= character <= "ω" and character not in "ος":
        return "\\" + unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
    if character in "ΓΔΘΛΞΠΣΦΨΩ":
        return "\\" + _CAPITALS["ΓΔΘΛΞΠΣΦΨΩ".index(character)]
    kind, *codes = unicodedata.decomposition(character).split() or [""]
    if kind in ("<sub>", "<super>") and len(codes) == 1:
        return (
            "{}"
            + ("_" if kind == "<sub>" else "^")
            + f"{{{latex_character(chr(int(codes[0], 16)))}}}"
        )
    return _SIGNS.get(character)


def latex_character(character: str) -> str:
    """One character, for use in a formula."""
    if character.isascii() and character.isalnum():
        return character
    command = _math(character) or _SPECIAL_IN_MATH.get(character)
    if command is None and character.isascii() and character.isprintable():
        command = character
    if command is None and character in _COMMANDS:
        command = rf"\text{{{latex_text(character)}}}"
    return f"{{{command}}}" if command else rf"\mathrm{{(U{{+}}{ord(character):04X})}}"


def latex_text(text: str) -> str:
    """The text, for use in running text. A character without a command shows its code point."""
    pieces: list[str] = []
    for character in text:
        for part in character if _math(character) else unicodedata.normalize("NFD", character):
            if part in _MATH_ACCENTS and pieces and pieces[-1].startswith(r"\ensuremath"):
                pieces[-1] = rf"\ensuremath{{\{_MATH_ACCENTS[part]}{{{pieces[-1]}}}}}"
            elif part in _ACCENTS and pieces:
                pieces[-1] = f"\\{_ACCENTS[part]}{{{pieces[-1]}}}"
            elif command := _math(part):
                pieces.append(rf"\ensuremath{{{command}}}")
            elif part in _COMMANDS:
                pieces.append(f"\\{_COMMANDS[part]}{{}}")
            elif part.isspace():
                pieces.append(" ")
            elif part.isascii() and part.isprintable():
                pieces.append(_SPECIAL.get(part, part))
            else:
                pieces.append(_PUNCTUATION.get(part, f"(U+{ord(part):04X})"))
    return "".join(pieces)
