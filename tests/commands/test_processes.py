"""Pipes, full devices, signals and the working folder, as real processes meet them."""

import os
import select
import signal
import subprocess
import sys
import tomllib
from contextlib import contextmanager
from pathlib import Path

import pytest

from lyapunov.certificates import check_file
from pep.__main__ import main

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and signals")

ROOT = Path(__file__).parents[2]
PROOF = "from lyapunov import *\nproof = Proof()\nproof.conclude('c', number(1) > 0)\n"
VERIFY = "-m lyapunov.verify proof.py"
GRADIENT = "--method gradient --kappa 1/2 --iterations 1"
# Only a failing test waits this long.
PATIENCE = 60


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    Path("proof.py").write_text(PROOF)


@contextmanager
def started(line, interrupt=signal.SIG_DFL, **streams):
    def reset_signals():
        signal.signal(signal.SIGINT, interrupt)
        signal.signal(signal.SIGHUP, signal.SIG_DFL)

    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE) | streams
    with subprocess.Popen(
        [sys.executable, *line.split()], text=True, preexec_fn=reset_signals, **streams
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def ended(process):
    out, err = process.communicate(timeout=PATIENCE)
    return process.returncode, out, err


def run(line, **streams):
    with started(line, **streams) as process:
        return ended(process)


@pytest.fixture
def closed_pipe(monkeypatch):
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize(
    "line",
    [
        f"{VERIFY} --html out.svg",
        f"-m pep worst-case {GRADIENT} --certificate out.svg",
        f"-m pep compare {GRADIENT} --plot out.svg",
    ],
)
def test_a_closed_pipe_is_no_verdict_and_loses_no_file(closed_pipe, line):
    status, _, err = run(line, stdout=closed_pipe)
    assert status == 141 and "Traceback" not in err
    assert Path("out.svg").stat().st_size


@pytest.mark.parametrize("line", [VERIFY, "-m lyapunov.verify --help"])
def test_a_full_standard_output_gets_one_line(line):
    with open("/dev/full", "w") as full:
        status, _, err = run(line, stdout=full)
    assert (status, err) == (2, "error: cannot write to standard output: No space left on device\n")


def test_a_lost_standard_error_changes_nothing(closed_pipe):
    Path("proof.py").write_text(PROOF + "print('chatter')")
    status, out, _ = run(VERIFY, stderr=closed_pipe)
    assert status == 0 and "proved" in out


def test_an_output_is_not_where_standard_output_goes():
    with open("out", "w") as out:
        status, _, err = run(f"{VERIFY} --html out", stdout=out)
    assert status == 2 and "is also standard output" in err


def test_a_crash_is_not_a_refutation():
    Path("flint.py").write_text("raise ImportError('a broken installation')")
    status, _, err = run(VERIFY)
    assert status == 70 and "a broken installation" in err


WAIT = "import sys\nprint('waiting', file=sys.stderr, flush=True)\nsys.stdin.read()\n"


def await_waiting(process):
    assert select.select([process.stderr], [], [], PATIENCE)[0]
    assert process.stderr.readline() == "waiting\n"


def interrupted(line, **options):
    with started(line, **options) as process:
        await_waiting(process)
        process.send_signal(signal.SIGINT)
        if not options:
            process.wait(PATIENCE)
        return ended(process)


@pytest.mark.parametrize("line", [VERIFY, "-m pep flow", "-Bmpep flow --friction 1"])
def test_an_interrupt_during_the_imports(line):
    Path("flint.py").write_text(WAIT)
    assert interrupted(line) == (130, "", "interrupted\n")


def test_an_interrupt_that_a_proof_file_catches_is_still_one():
    Path("proof.py").write_text(
        f"{PROOF}try:\n    exec({WAIT!r})\nexcept BaseException:\n    1 / 0"
    )
    assert interrupted(VERIFY) == (130, "", "interrupted\n")


def test_an_interrupt_that_the_caller_ignores_is_ignored():
    Path("proof.py").write_text(PROOF + WAIT)
    assert interrupted(VERIFY, interrupt=signal.SIG_IGN)[0] == 0


# SCS cannot meet a tolerance of 0. Its log shows that it has begun to iterate.
ENDLESS_SCS = """
import io, os, scs, sys, threading, time
solve = scs.solve

def announce():
    while not (os.path.exists("log") and os.path.getsize("log")):
        time.sleep(0.01)
    os.write(2, b"waiting\\n")

def endless(data, cones, **options):
    sys.stdout = io.StringIO()
    threading.Thread(target=announce, daemon=True).start()
    never = {"eps_abs": 0.0, "eps_rel": 0.0, "eps_infeas": 0.0, "max_iters": 10**6}
    return solve(data, cones, **(options | never), log_csv_filename="log")

scs.solve = endless
"""


def test_an_interrupt_inside_scs_ends_the_command():
    Path("own.py").write_text(ENDLESS_SCS + "from solvers.methods import Gradient as Own")
    line = "-m pep worst-case --method own.py:Own --kappa 1/2 --iterations 3 --solver scs"
    assert interrupted(line) == (130, "", "interrupted\n")


def test_an_interrupt_inside_scs_is_a_keyboard_interrupt_in_python():
    call = "import pep\npep.worst_case('gradient', kappa='1/2', iterations=3, solver='scs')"
    Path("program.py").write_text(ENDLESS_SCS + call)
    status, _, err = interrupted("program.py")
    assert status == -signal.SIGINT and err.endswith("KeyboardInterrupt\n")


STUCK_SWEEP = """
import pep
from pep.sweeps.workers import Workers

class Stuck(Workers):
    def submit(self, *_):
        task = "import os, time; os.write(2, b'waiting\\\\n'); time.sleep(300)"
        return super().submit(exec, task, {})

pep.sweep("gradient", kappa="1/2", iterations=1, output="sweep.jsonl", executor=Stuck(1))
"""


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGKILL"])
def test_a_busy_worker_and_the_lock_end_with_the_sweep(name):
    Path("program.py").write_text(STUCK_SWEEP)
    again = f"sweep {GRADIENT} --output sweep.jsonl".split()
    with started("program.py") as process:
        await_waiting(process)
        assert main(again) == 2
        process.send_signal(signal.Signals[name])
        # The worker holds standard error too, so this returns only once it has ended.
        assert ended(process) == (-signal.Signals[name], "", "")
    if name == "SIGKILL":
        assert main(again) == 0


@pytest.mark.parametrize("line", [VERIFY, "-m pep flow"])
@pytest.mark.parametrize("name", ["solvers.py", "solvers/__init__.py"])
def test_python_m_names_the_file_that_hides_a_package(line, name):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text("print('it ran')")
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert f"{name} hides the package" in err


def test_the_scripts_run_beside_such_files():
    Path("bin").mkdir()
    for name in ("solvers.py", "pep.py"):
        Path(name).write_text("raise SystemExit('it ran')")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for name, entry in project["scripts"].items():
        module, function = entry.split(":")
        Path("bin", name).write_text(f"from {module} import {function}\nexit({function}())")
    assert run(f"bin/pep worst-case {GRADIENT} --certificate bound")[0] == 0
    assert check_file("bound").valid
    assert run("bin/lyapunov-verify bound proof.py")[0] == 0
