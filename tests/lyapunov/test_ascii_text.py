"""On a console without Unicode, formulas stay readable and keep their meaning."""

import io
import json
import unicodedata
from pathlib import Path

import pytest

from lyapunov import absolute, floor, for_all, maximum, norm, norm2, sqrt, variable
from lyapunov.ascii_text import ascii_text, for_encoding
from lyapunov.kernel.terms import Symbol
from lyapunov.verify.command import main

ROOT = Path(__file__).parents[2]
x, alpha, beta, kappa = map(variable, ("x", "alpha", "beta", "kappa"))
u, v, n = variable("u", "vector"), variable("v", "vector"), variable("n", "integer")
E, f = Symbol("E", subscript=True), Symbol("f")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (norm2(u) <= sqrt(kappa) * (u @ v), "||u||^2 <= sqrt(kappa) <u, v>"),
        (for_all(n, floor(x) >= n), "forall n in Z: floor(x) >= n"),
        (sqrt(x + 1) ** 2 - sqrt(x**2), "(sqrt(x + 1))^2 - sqrt(x^2)"),
        (sqrt(E[n + 1]) * sqrt(E[n]) * x, "sqrt(E_{n+1}) sqrt(E_n) x"),
        (sqrt(f(sqrt(x))) / sqrt(maximum(x, 1)), "sqrt(f(sqrt(x)))/sqrt(max(x, 1))"),
        (sqrt(norm(norm(u) * v)) * norm(u), "sqrt(||||u|| v||) ||u||"),
        (sqrt(u @ v) + sqrt(absolute(x)), "sqrt(<u, v>) + sqrt(|x|)"),
        (sqrt(variable("F*")) + variable("F*") * 2, "sqrt(F*) + F* * 2"),
        (x ** (alpha * beta) * x ** (n**2), "x^{alpha beta} x^{n^2}"),
        (E[n] ** 2 * x**alpha, "E_n^2 x^alpha"),
    ],
)
def test_a_formula_keeps_its_meaning(formula, expected):
    assert ascii_text(str(formula)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2αβ + μL + Lμ + α1", "2alpha beta + mu L + L mu + alpha1"),
        ("2/(3√3) ≈ 0.38, σ√κ, √2μ, √μ_0", "2/(3 sqrt(3)) ~= 0.38, sigma sqrt(kappa), "
         "sqrt(2)mu, sqrt(mu_0)"),
        ("AᵀA, x²y, x₋₁ = x₀, 10⁻⁵", "A^T A, x^2 y, x_{-1} = x_0, 10^{-5}"),
        ("ẍ + αẋ + ∇F(x̄), ᾱ, κ̃", "xddot + alpha xdot + grad F(xbar), alphabar, kappatilde"),
        ("a ≠ b, ξ ∉ ∂F", "a != b, xi not in partial F"),
        ("Grönwall, Łojasiewicz, Erdős, Øre, Gauß", "Gronwall, Lojasiewicz, Erdos, Ore, Gauss"),
        ("한 ё", "한 ё"),
        ("√‖x −", "sqrt||x -"),
    ],
)  # fmt: skip
def test_text_stays_readable(text, expected):
    assert ascii_text(text) == expected


def test_every_character_of_the_source_has_a_spelling():
    files = [
        path for name in ("lyapunov", "pep", "solvers") for path in (ROOT / name).rglob("*.py")
    ]
    # These two list characters that a user may write, and the project itself does not print.
    tables = ("ascii_text.py", "latex_text.py")
    used = {c for path in files if path.name not in tables for c in path.read_text("utf-8")}
    assert len(used) > 150
    samples = ("x" * bool(unicodedata.combining(c)) + c for c in used if not c.isascii())
    assert [each for each in samples if not ascii_text(each).isascii()] == []


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437", "latin-1", "utf-8"])
def test_only_a_console_without_unicode_gets_ascii(encoding):
    text = "‖x‖² ≤ α"
    assert for_encoding(text, encoding) == (text if encoding == "utf-8" else "||x||^2 <= alpha")
    assert json.loads(for_encoding(json.dumps(text), encoding)) == text


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437"])
def test_the_command_writes_ascii_and_exact_json(tmp_path, monkeypatch, encoding):
    path = tmp_path / "proof.py"
    path.write_text(
        "from lyapunov import Proof, norm2, variable\n"
        "proof = Proof()\n"
        "proof.conclude('(1)', norm2(variable('xi', 'vector')) >= 0)\n"
    )

    def output(*flags):
        monkeypatch.setattr("sys.stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding))
        assert main([str(path), *flags]) == 0
        return stream.buffer.getvalue().decode("ascii")

    assert "||xi||^2 >= 0" in output()
    assert "‖ξ‖² ≥ 0" in str(json.loads(output("--json")))
