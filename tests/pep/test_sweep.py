import json
import os
import signal
import subprocess
import sys
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pep
from lyapunov.errors import InputError
from pep.__main__ import main
from pep.sweeps.file import SweepFile
from pep.sweeps.grid import grid
from pep.sweeps.workers import Workers
from tests.pep.own_methods import Momentum

SAMPLE = (Path(__file__).parent / "data" / "sweep-v1.jsonl").read_bytes()
GRID = {"kappa": ["1/100", "1/10"], "momentum": "9/10", "iterations": [1, 2]}
COMMAND = [
    "sweep",
    "--method",
    "vfista",
    "--kappa",
    "1/100",
    "1/10",
    "--momentum",
    "9/10",
    "--iterations",
    "1:2",
]


class Here(Executor):
    """Runs each point at once, and keeps count."""

    def __init__(self):
        self.points = []

    def submit(self, function, point, *arguments):
        self.points.append(point)
        future = Future()
        future.set_result(function(point, *arguments))
        return future


def swept(path, method="vfista", **options):
    """The rows, and the points that had to be computed."""
    executor = Here()
    return pep.sweep(method, **(GRID | options), output=path, executor=executor), executor.points


def assert_like_the_sample(rows):
    stored = [json.loads(line) for line in SAMPLE.splitlines()[1:]]
    for row in stored:
        row.update({key: pytest.approx(row[key]) for key in ("lower", "upper", "stated")})
    assert [row.to_json() for row in rows] == stored


@pytest.fixture
def path(tmp_path):
    return tmp_path / "sweep.jsonl"


def test_rows_are_the_worst_cases_and_each_is_written_as_it_finishes(path):
    seen = []
    rows, _ = swept(path, progress=lambda *call: seen.append((*call, path.read_text().count("\n"))))
    assert seen == [(row, done, 4, done + 1) for done, row in enumerate(rows, start=1)]
    single = pep.worst_case("vfista", kappa="1/10", momentum="9/10", iterations=2)
    assert (rows[3].lower, rows[3].upper, rows[3].stated) == (
        single.lower,
        single.upper,
        single.stated,
    )
    assert_like_the_sample(rows)


@pytest.mark.parametrize(
    "content",
    [
        SAMPLE,
        SAMPLE.rstrip(),
        SAMPLE + b"\n\n",
        SAMPLE.replace(b"\n", b"\r\n"),
        SAMPLE.decode().encode("utf-8-sig"),
        SAMPLE.decode().encode("utf-16"),
    ],
)
def test_the_stored_sample_is_resumed_however_it_was_saved(path, content):
    path.write_bytes(content)
    spelt = {"kappa": ["0.01", 0.1], "function_class": "growth", "L": "1.0", "step_size": 1}
    rows, computed = swept(path, **spelt)
    assert_like_the_sample(rows)
    assert computed == [] and path.read_bytes() == SAMPLE


def test_a_file_cut_anywhere_after_its_header_keeps_every_whole_row(path):
    for end in range(SAMPLE.index(b"\n"), len(SAMPLE), 7):
        path.write_bytes(SAMPLE[:end])
        whole = SAMPLE[: end + 1].count(b"\n") - 1
        assert len(SweepFile(path, {"method": "vfista"}).rows) == whole
    path.write_bytes(SAMPLE[:-40])
    rows, computed = swept(path)
    assert computed == [rows[-1].point] and swept(path) == (rows, [])


def test_a_wider_grid_computes_only_its_new_points_and_a_narrower_one_loses_none(path):
    path.write_bytes(SAMPLE)
    assert swept(path, kappa="1/10", iterations="0:2")[1] == [(Fraction(1, 10), Fraction(9, 10), 0)]
    assert path.read_bytes().startswith(SAMPLE)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (SAMPLE, {"smooth": True}, "another sweep: 'smooth' is the default there and True here"),
        (SAMPLE, {"method": "heavy-ball"}, "another sweep: 'method'"),
        (SAMPLE.replace(b'"problem": "', b'"problem": "0'), {}, "the problem at kappa 1/100"),
        (SAMPLE.replace(b'"version": 1', b'"version": 2'), {}, "version 2, newer"),
        (SAMPLE.replace(b'"status"', b"status", 1), {}, "line 2: it is not JSON"),
        (SAMPLE.replace(b'"upper": ', b'"upper": -', 1), {}, "line 2: upper must be"),
        (b"my notes", {}, "is not a sweep"),
        (b"[" * 10**5, {}, "is not a sweep"),
        (b"{\xff\xff}", {}, "is not text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_file_is_refused_and_left_alone(path, content, options, cause):
    path.write_bytes(content)
    with pytest.raises(InputError, match=cause):
        swept(path, **options)
    assert path.read_bytes() == content


@pytest.mark.parametrize(
    "content", [b"my notes", SAMPLE.replace(b"vfista", b"fista")], ids=["notes", "sweep"]
)
def test_force_replaces_another_file_and_still_resumes_its_own(path, content):
    path.write_bytes(content)
    rows, computed = swept(path, force=True, kappa="1/10", iterations=1)
    assert len(computed) == 1 and path.read_text().count("\n") == 2
    assert swept(path, force=True, kappa="1/10", iterations=1) == (rows, [])


def test_a_second_sweep_on_a_file_is_refused_and_mixes_no_rows(path):
    symbolic, hard = path.with_name("symbolic"), path.with_name("hard")
    symbolic.symlink_to(path)

    def intrude(*_):
        for name in (path, symbolic):
            with pytest.raises(InputError, match="another sweep is writing"):
                swept(name, force=True)
        os.link(path, hard)
        swept(hard, kappa="1/10", iterations=2)

    rows, _ = swept(path, kappa="1/10", iterations=1, progress=intrude)
    assert [json.loads(line) for line in path.read_text().splitlines()[1:]] == [rows[0].to_json()]
    assert set(path.parent.iterdir()) == {path, symbolic, hard}


@settings(max_examples=150)
@given(st.integers(0, len(SAMPLE)), st.integers(0, 9), st.binary(max_size=4))
def test_a_damaged_file_is_read_or_refused_in_one_line(tmp_path_factory, start, length, patch):
    path = tmp_path_factory.getbasetemp() / "damaged.jsonl"
    path.write_bytes(SAMPLE[:start] + patch + SAMPLE[start + length :])
    try:
        assert len(SweepFile(path, {"method": "vfista"}).rows) >= 3
    except InputError as error:
        assert "\n" not in str(error)


def test_a_users_method_that_has_changed_is_another_sweep(path):
    swept(path, Momentum, kappa="1/10", iterations=1)

    def step(self, state, oracle, k):
        return state

    with pytest.raises(InputError, match="another sweep: the problem at"):
        swept(path, type("Momentum", (Momentum,), {"step": step}), iterations=2)


def test_a_point_that_cannot_be_posed_or_bounded_does_not_stop_the_rest(path):
    options = {"momentum": None, "iterations": 1, "function_class": "strongly-convex"}
    (failed, fine), _ = swept(path, "item", kappa=[1, "1/2"], **options)
    assert (failed.status, failed.reason) == ("failed", "kappa is too large for item")
    assert fine.certified
    unbounded = {"function_class": "convex", "metric": "distance", "kappa": None, "iterations": 1}
    (row,), _ = swept(None, **unbounded)
    assert row.status == "uncertified" and "no finite bound" in row.reason


def test_a_worker_that_dies_costs_one_point_which_is_tried_again(path):
    class Unlucky(Workers):
        def submit(self, function, point, *arguments):
            if point.iterations == 2 and point.kappa == Fraction(1, 100):
                return super().submit(os._exit, 9)
            return super().submit(function, point, *arguments)

    workers = Unlucky(1)
    try:
        rows = pep.sweep("vfista", **GRID, output=path, executor=workers)
        assert isinstance(workers.submit(divmod, grid(1, 0, 0)[0], 0).exception(), TypeError)
    finally:
        workers.close()
    assert [row.status for row in rows] == ["certified", "failed", "certified", "certified"]
    assert rows[1].reason == "the worker died with status 9"
    mended, computed = swept(path)
    assert computed == [rows[1].point]
    assert_like_the_sample(mended)


def test_an_executor_that_has_stopped_fails_its_points():
    executor = ThreadPoolExecutor(1)
    executor.shutdown()
    rows = pep.sweep("vfista", **GRID, executor=executor)
    assert all(row.status == "failed" and "shutdown" in row.reason for row in rows)


def test_on_a_dask_cluster(path):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    # Without a dashboard the scheduler still serves HTTP, by default on a fixed port.
    quiet = {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    with (
        distributed.LocalCluster(n_workers=2, **local, **quiet) as cluster,
        distributed.Client(cluster) as client,
    ):
        rows = pep.sweep("vfista", **GRID, output=path, executor=client.get_executor())
    assert_like_the_sample(rows)
    assert swept(path) == (rows, [])


def test_the_command_resumes_after_an_interrupt(path, capsys):
    words = [*COMMAND, "3:5", "--output", str(path), "--workers", "2"]
    with subprocess.Popen(
        [sys.executable, "-m", "pep", *words],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stderr.readline().startswith("[1/10] kappa 1/100, momentum 9/10")
        process.send_signal(signal.SIGINT)
        rest = process.stderr.read()
    assert process.returncode == 130 and "resumes from" in rest and "Traceback" not in rest
    saved = path.read_bytes()
    rows, computed = swept(path, iterations="1:5")
    assert 0 < len(computed) == 11 - saved.count(b"\n") < 10
    assert path.read_bytes().startswith(saved)

    picture = path.with_suffix(".png")
    assert main([*words, "--json", "--plot", str(picture)]) == 0
    assert json.loads(capsys.readouterr().out) == {"rows": [row.to_json() for row in rows]}
    assert picture.read_bytes().startswith(b"\x89PNG")
    assert main(words) == 0
    assert capsys.readouterr().out.splitlines()[1].split()[:4] == ["1/100", "9/10", "1", "0.995"]


def test_ranges_are_exact_and_a_rule_follows_kappa():
    assert [p.momentum for p in grid(1, "0.1:0.3:0.1", 1)] == [Fraction(n, 10) for n in (1, 2, 3)]
    assert len(grid(["1/2", 0.5], None, range(3))) == 3
    for point in grid(["1/100", "1/7"], "theorem1", 5):
        assert "theorem1" in [b.claim for b in pep.stated_bounds("vfista", **point._asdict())]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--kappa 0", "(0, 1]"),
        ("--kappa 0,01", "0,01"),
        ("--kappa nan", "finite"),
        ("--kappa 1e-9:1:1e-9", "limit"),
        ("--iterations 5:1", "rising"),
        ("--iterations 1/2", "whole"),
        ("--iterations -1", "at least 0"),
        ("--momentum theorem", "theorem1"),
        ("--momenta 0.1 0.2", "constant"),
        ("--method vfsta", "vfista"),
        ("--metric gp", "gap"),
        ("--workers 0", "workers"),
        ("--solver none", "not installed"),
    ],
)
def test_bad_input_gets_one_line_and_no_file(path, capsys, words, cause):
    assert main([*COMMAND, *words.split(), "--output", str(path)]) == 2
    output, error = capsys.readouterr()
    assert output == "" and error.count("\n") == 1 and cause in error and not path.exists()
