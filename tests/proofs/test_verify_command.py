"""`python -m lyapunov.verify`, as its users call it."""

import json
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import pytest

import pep
from lyapunov.verify.command import main

CERTIFICATE = Path(__file__).parents[1] / "lyapunov/certificates/stored/vfista-version-1.json"
HEADER = "from lyapunov import *\nproof = Proof('mine')\n(a,) = proof.parameters('a')\n"
AWKWARD = r"<script>alert(1)</script> \input{x} 100% $x_1^2$ & # ~ [red]é 漢"


@pytest.fixture
def verify(capsys):
    def run(*arguments):
        status = main([str(each) for each in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def proof_file(tmp_path):
    def write(body, header=HEADER):
        path = tmp_path / "my_proof.py"
        path.write_text(header + body, encoding="utf-8")
        return path

    return write


def test_theorem2_is_corrected_without_importing_a_solver():
    command = [sys.executable, "-X", "importtime", "-m", "lyapunov.verify", "theorem2", "--json"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0
    (result,) = json.loads(done.stdout)["claims"]
    assert (result["id"], result["verdict"], result["as_printed"]) == (
        "theorem2",
        "corrected",
        "refuted",
    )
    assert "τ < ω" in result["correction"]
    assert result["witness"]["values"].keys() >= {"ω", "τ", "√κ"}
    assert result["statement"]
    assert result["trusted"]
    assert all(step.keys() >= {"label", "verdict", "as_printed"} for step in result["steps"])
    assert not any(solver in done.stderr for solver in ("cvxpy", "clarabel", "scs"))


def test_as_printed_changes_the_exit_status(verify):
    assert verify("table2")[0] == 0
    assert verify("table2", "--as-printed")[0] == 1
    assert verify("--as-printed", "lemma6")[0] == 0


def test_the_terminal_shows_statement_witness_repair_and_trust(verify):
    _, out, _ = verify("lemma2")
    for part in (
        "Statement",
        "Witness:",
        "Repair, proved:",
        "Trusted",
        "hal-04500652v1",
        "extracted",
    ):
        assert part in out


def test_progress_goes_to_standard_error_and_repeats_are_dropped(verify):
    _, out, err = verify("lemma3", "lemma6", "lemma3", "--json")
    assert [each["id"] for each in json.loads(out)["claims"]] == ["lemma3", "lemma6"]
    assert "[2/2] lemma6" in err


def test_list_has_the_ids_that_scripts_rely_on(verify):
    status, out, _ = verify("--list", "--json")
    assert status == 0
    ids = [each["id"] for each in json.loads(out)["claims"]]
    assert len(ids) == len(set(ids))
    assert set(ids) >= {
        "theorem2",
        "lemma6",
        "corollary1",
        "proposition1",
        "table2",
        "remarks",
        "ghadimi.theorem4",
        "ghadimi.lemma1",
        "ghadimi.remarks",
        "wang.theorem4.1",
        "wang.proposition2.1",
        "apidopoulos.lemma4.1",
        "apidopoulos.lemmaA.1",
        "talk.fixed-restart",
        "improved",
        "improved-limit",
    }
    assert "theorem2" in verify("--list")[1]


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ("proof.conclude('c', a * a >= 0)", 0),
        ("proof.conclude('c', a >= 0, repair=a * a >= 0)", 0),
        ("proof.cited('c', 'It converges.')", 0),
        ("proof.conclude('c', a >= 0)", 1),
        ("proof.step('s', a >= 0)\nproof.conclude('c', a * a >= 0)", 1),
        ("proof.conclude('c', a >= 0)\nproof = Proof()\nproof.conclude('c', a * a >= 0)", 1),
        ("proof.conclude('c', equal(a / a, 1))", 3),
        ("proof.step('s', a * a >= 0)", 3),
    ],
)
def test_exit_status_of_a_proof_file(verify, proof_file, body, status):
    assert verify(proof_file(body))[0] == status


def test_a_file_may_print_and_use_claims_and_its_own_modules(verify, proof_file, tmp_path):
    (tmp_path / "beside_the_proof.py").write_text("TITLE = 'From a neighbour'")
    body = (
        "from lyapunov.papers.aujol.cubic import lemma6\n"
        "from beside_the_proof import TITLE\n"
        "print('chatter')\n"
        "@claim('own', TITLE)\n"
        "def own(proof):\n"
        "    proof.conclude('c', number(1) > 0)\n"
    )
    status, out, _ = verify(proof_file(body, "from lyapunov import *\n"), "--json")
    assert (status, [each["title"] for each in json.loads(out)["claims"]]) == (
        0,
        ["From a neighbour"],
    )


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("proof.conclude('c', a >= 0.5)", "my_proof.py:4: the float 0.5"),
        ("proof.conclude('c', b >= 0)", "my_proof.py:4: NameError"),
        ("proof.conclude(", "my_proof.py:4: SyntaxError"),
        ("raise SystemExit(0)", "my_proof.py:4: SystemExit"),
        ("proof.conclude('c', a > 0, repare=a > 1)", "the nearest is 'repair'"),
    ],
)
def test_a_broken_file_gets_one_line(verify, proof_file, body, cause):
    status, out, err = verify(proof_file(body))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["theorm2"], "the nearest is 'theorem2'"),
        ([], "name a target"),
        (["missing.py"], "no such file"),
        (["missing.json"], "no such file"),
        (["lemma6", "--frobnicate"], "--frobnicate"),
        (["lemma6", "--html", "no/such/folder/report.html"], "no/such/folder"),
    ],
)
def test_bad_input_gets_one_line(verify, arguments, cause):
    status, out, err = verify(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_a_file_without_a_proof_is_bad_input(verify, proof_file):
    status, _, err = verify(proof_file("x = 1", ""))
    assert status == 2
    assert "defines no Proof" in err


def test_a_report_does_not_overwrite_the_proof(verify, proof_file):
    path = proof_file("proof.conclude('c', a * a >= 0)")
    assert verify(path, "--html", path)[0] == 2
    assert path.read_text().startswith(HEADER)


def test_a_certificate_is_rechecked(verify, tmp_path):
    path = tmp_path / "bound.json"
    result = pep.worst_case(method="vfista", kappa="1/10", momentum="7/10", iterations=2)
    path.write_text(json.dumps(result.certificate))
    assert verify(path)[0] == 0
    path.write_text(json.dumps({**result.certificate, "bound": "1/100"}))
    status, out, _ = verify(path)
    assert status == 1
    assert "invalid" in out and "rejected" in out and "refuted" not in out
    status, out, _ = verify(path, "--json", "--as-printed")
    (claim,) = json.loads(out)["claims"]
    assert (status, claim["verdict"], claim["trusted"]) == (1, "rejected", [])
    path.write_text("{")
    assert verify(path)[0] == 2


@pytest.mark.parametrize("name", ["bound", "bound.cert", "bound.JSON", "bound.py", "bound.tex"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_certificate_is_recognised_under_any_name(verify, tmp_path, name, encoding):
    (tmp_path / name).write_text("\n" + CERTIFICATE.read_text(), encoding=encoding)
    status, out, _ = verify(tmp_path / name, "--json")
    assert (status, json.loads(out)["claims"][0]["verdict"]) == (0, "proved")


def test_a_file_that_is_not_named_as_python_is_not_run(verify, tmp_path):
    (tmp_path / "notes.txt").write_text("print('it ran')")
    status, out, err = verify(tmp_path / "notes.txt")
    assert (status, out) == (2, "")
    assert "not a certificate" in err and "it ran" not in err


@pytest.mark.parametrize(
    ("encoding", "first_line"),
    [
        *((name, "# é") for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        ("utf-16", "# coding: utf-8"),
        ("cp1252", "# coding: utf-8 é"),
        ("mac-roman", "# coding: mac-roman é"),
    ],
)
def test_a_proof_file_gives_one_result_however_it_was_saved(
    verify, proof_file, encoding, first_line
):
    text = f"{first_line}\n{HEADER}proof.conclude('Hölder’s', a >= 0, note='é – µ')\n"
    path = proof_file(text.replace(first_line, "#"), "")
    clean = verify(path, "--json")
    assert clean[0] == 1
    path.write_text(text, encoding=encoding, newline="\r\n")
    assert verify(path, "--json") == clean


@pytest.mark.parametrize("content", [b"#\n# \x81\x8d", "# κ ≤ ω\n#".encode() + b"\xe9"])
def test_a_damaged_proof_file_is_refused_and_not_garbled(verify, tmp_path, content):
    (tmp_path / "proof.py").write_bytes(content)
    status, _, err = verify(tmp_path / "proof.py")
    assert status == 2 and "line 2 is not text in" in err


@pytest.fixture
def awkward_reports(verify, proof_file, tmp_path):
    body = (
        f"text = {AWKWARD!r}\n"
        "odd = Proof(text, text, text)\n"
        "b = variable(text)\n"
        "odd.conclude(text, b >= 0, repair=b * b >= 0, note=text)\n"
        "proof.conclude('c', a * a >= 0)\n"
    )
    html, latex = tmp_path / "report.html", tmp_path / "report.tex"
    status, out, _ = verify(proof_file(body), "lemma2", "lemma6", "--html", html, "--latex", latex)
    assert status == 0
    assert "[red]" in out
    return html, latex


def test_the_html_stands_alone_and_keeps_text_as_text(awkward_reports):
    tags, attributes, texts = set(), [], []

    class Reader(HTMLParser):
        def handle_starttag(self, tag, pairs):
            tags.add(tag)
            attributes.extend(pairs)

        def handle_data(self, data):
            texts.append(data)

    Reader().feed(awkward_reports[0].read_text(encoding="utf-8"))
    assert "math" in tags
    assert not tags & {"script", "link", "img"}
    assert all(value.startswith("#") for name, value in attributes if name in ("href", "src"))
    assert AWKWARD in texts
    assert texts.index("Findings") < texts.index("Every step") < texts.index("What is trusted")


def test_the_latex_keeps_text_as_text(awkward_reports):
    source = awkward_reports[1].read_text(encoding="utf-8")
    assert source.isascii()
    assert r"\input" not in source
    assert r"100\%" in source


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(awkward_reports, tmp_path):
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", awkward_reports[1].name]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stdout[-800:]


def test_a_long_proof_is_printed_whole_on_request(verify, proof_file):
    path = proof_file("for i in range(20): proof.conclude(f'c{i}', a * a + i >= 0)")
    short, whole = verify(path)[1], verify(path, "--steps")[1]
    assert (short.count("a a + 19 ≥ 0"), whole.count("a a + 19 ≥ 0")) == (1, 2)


def test_the_json_opens_with_the_findings(verify, proof_file):
    path = proof_file("proof.conclude('c', a >= 0, repair=a * a >= 0, weight='slip')")
    report = json.loads(verify(path, "--json")[1])
    assert list(report) == ["summary", "findings", "caveats", "claims"]


def test_an_error_carries_no_control_character(verify, proof_file):
    status, _, err = verify(proof_file("raise ValueError('\\x1b[2J')"))
    assert (status, "\x1b" in err, "[2J" in err) == (2, False, True)
