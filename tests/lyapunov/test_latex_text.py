"""The names of people are set with their own letters."""

import pytest

from lyapunov.latex_text import latex_text


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Erdős", r"Erd\H{o}s"),
        ("Øksendal", r"\O{}ksendal"),
        ("Gauß", r"Gau\ss{}"),
        ("Čech, Ångström", r"\v{C}ech, \r{A}ngstr\"{o}m"),
        ("Świątek", r"\'{S}wi\k{a}tek"),
        ("Boț", r"Bo\textcommabelow{t}"),
        ("ᾱ", r"\ensuremath{\bar{\ensuremath{\alpha}}}"),
        ("数", "(U+6570)"),
    ],
)
def test_a_name_is_set_properly(name, expected):
    assert latex_text(name) == expected
