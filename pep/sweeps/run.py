"""Running the points of a sweep that its file does not hold yet."""

import contextlib
import hashlib
import json
import os
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from dataclasses import dataclass
from typing import Any

from lyapunov.certificates.document import choice, integer
from lyapunov.certificates.problem import Problem
from lyapunov.certificates.rationals import shown
from lyapunov.errors import InputError
from pep.lower.attained import EFFORTS
from pep.sdp import DEFAULT_SOLVER, require_solver
from pep.search.optimum import PAIRS
from pep.stated.bounds import StatedBound
from pep.sweeps.file import OtherFileError, SweepFile, SweepRow, locked
from pep.sweeps.grid import Point, grid, question
from pep.sweeps.workers import Workers, available_cores
from pep.worst import bracket, pose, proved_bounds

MAX_WORKERS = 256
# How many points an executor holds at a time.
_WINDOW = 1024
# If this many points in a row cannot be posed at the start, the options are at fault.
_TRIES = 50


def sweep(
    method: Any,
    *,
    iterations: Any,
    kappa: Any = None,
    momentum: Any = None,
    output: str | os.PathLike[str] | None = None,
    force: bool = False,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: Callable[[SweepRow, int, int], Any] | None = None,
    solver: str = DEFAULT_SOLVER,
    pairs: str = "auto",
    attain: str = "auto",
    **options: Any,
) -> list[SweepRow]:
    """The worst case at every combination of `kappa`, `momentum` and `iterations`, in that order.

    Each row is added to `output` as it finishes, and rows that are there already are not computed
    again, unless they failed. A file that is not this sweep's is refused, or with `force` replaced.
    The points run on the `executor`, or else in `workers` processes, one for each core by default.
    `progress` gets each new row, how many are done, and how many there are. The other keywords are
    those of `worst_case`. Raises InputError for bad input.
    """
    search = require_solver(solver), choice(pairs, "choice of pairs", PAIRS)
    choice(attain, "effort to attain the bound", EFFORTS)
    _check_means(executor, workers, progress)
    points, job = grid(kappa, momentum, iterations), _Job(method, options, (*search, attain))
    asked = question(method, options | {"solver": solver, "pairs": pairs, "attain": attain})
    job.require_posable(points)
    with contextlib.ExitStack() as stack:
        file: SweepFile | None = None
        rows: dict[Point, SweepRow] = {}
        if output is not None:
            stack.enter_context(locked(output))
            try:
                file = SweepFile(output, asked)
                rows = _finished(job, file, points)
            except OtherFileError as error:
                if not force:
                    raise InputError(f"{error}; choose another name, or add --force") from None
                file = SweepFile(output, asked, afresh=True)
            file.open()
        if executor is None:
            executor = Workers(workers or available_cores())
            stack.callback(executor.close)
        missing = [point for point in points if point not in rows]
        for row in stack.enter_context(contextlib.closing(_computed(job, missing, executor))):
            rows[row.point] = row
            if file:
                file.append(row)
            if progress:
                progress(row, len(rows), len(points))
    return [rows[point] for point in points]


def _check_means(executor: Any, workers: Any, progress: Any) -> None:
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(f"not a concurrent.futures executor: {shown(executor)}")
    if workers is not None:
        integer(workers, "the number of workers", 1, MAX_WORKERS)
        if executor is not None:
            raise InputError("give an executor or a number of workers, not both")
    if progress is not None and not callable(progress):
        raise InputError("progress must be a function of the row, the rows done and their total")


@dataclass(frozen=True)
class _Job:
    """Points are posed here, so that workers get plain data and none of a user's code."""

    method: Any
    options: dict[str, Any]
    search: tuple[str, str, str]

    def pose(self, point: Point) -> Problem:
        return pose(self.method, **point._asdict(), **self.options)

    def require_posable(self, points: list[Point]) -> None:
        errors = []
        for point in points[:: len(points) // _TRIES + 1]:
            try:
                self.pose(point)
                return
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def submit(self, point: Point, executor: Executor) -> Future[SweepRow]:
        problem = self.pose(point)
        stated = proved_bounds(problem, self.method)[:1]
        return executor.submit(solve_point, point, problem, stated, self.search)


def _digest(problem: Problem) -> str:
    return hashlib.sha256(json.dumps(problem.to_json(), sort_keys=True).encode()).hexdigest()[:16]


def solve_point(
    point: Point, problem: Problem, stated: tuple[StatedBound, ...], search: tuple[str, str, str]
) -> SweepRow:
    """What a worker does."""
    result = bracket(problem, *search)
    status = "certified" if result.certified else "uncertified"
    value, source = (stated[0].value, stated[0].source) if stated else (None, None)
    numbers = result.lower, result.upper, value
    return SweepRow(*point, status, *numbers, source, result.reason, _digest(problem))


def _finished(job: _Job, file: SweepFile, points: list[Point]) -> dict[Point, SweepRow]:
    """The rows to keep. The header cannot show that a user's method has changed; a digest can."""
    wanted = set(points)
    rows = {point: row for point, row in file.rows.items() if row.status != "failed"}
    kept = {point: row for point, row in rows.items() if point in wanted}
    for point, row in kept.items() or list(rows.items())[:1]:
        if _digest(job.pose(point)) != row.problem:
            raise OtherFileError(f"{file.name} holds another sweep: the problem at {point} differs")
    return kept


def _failed(point: Point, error: BaseException) -> SweepRow:
    plain = isinstance(error, InputError | ChildProcessError)
    reason = str(error) if plain else f"{type(error).__name__}: {error}"
    return SweepRow(*point, "failed", reason=" ".join(reason.split())[:500])


def _computed(
    job: _Job, points: Iterable[Point], executor: Executor
) -> Generator[SweepRow, None, None]:
    """The rows as they finish. What is still waiting is cancelled when this generator is closed."""
    running: dict[Future[SweepRow], Point] = {}

    def collected(futures: Iterable[Future[SweepRow]]) -> Iterator[SweepRow]:
        for future in futures:
            point = running.pop(future)
            error = CancelledError() if future.cancelled() else future.exception()
            yield future.result() if error is None else _failed(point, error)

    def finished(timeout: float) -> Iterator[SweepRow]:
        # A cancelled future wakes nobody, so the wait is short and the futures are asked.
        if timeout:
            wait(running, timeout, FIRST_COMPLETED)
        return collected([future for future in running if future.done()])

    try:
        for point in points:
            try:
                running[job.submit(point, executor)] = point
            except Exception as error:
                yield _failed(point, error)
            yield from finished(0)
            while len(running) >= _WINDOW:
                yield from finished(1)
        while running:
            yield from finished(1)
    finally:
        for future in running:
            future.cancel()
