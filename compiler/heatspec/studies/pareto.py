"""The front between two objectives, by the epsilon-constraint method."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace

import numpy as np

from heatspec.arrays import Floats
from heatspec.errors import HeatspecError, Problems, SolverError, error
from heatspec.matrix.problem import Limit, Program
from heatspec.pipeline import Pipeline, Request
from heatspec.results.run import Run, Stopwatch
from heatspec.solve import driver
from heatspec.solve.outcome import Outcome

SAME = 1e-6  # relative; values this close are equal
LEEWAY = 1e-8  # relative; by which an optimum may be given up, so that round-off does not cut it off


@dataclass
class Point:
    run: Run
    values: list[float]  # of the two objectives, without penalties
    scores: Floats  # the same, signed so that less is better


@dataclass
class Front:
    points: list[Point]  # from the best of the first objective to the best of the second
    repeated: int  # were found twice, or were dominated
    unsolved: int


def trace_front(pipeline: Pipeline, names: tuple[str, str], count: int, request: Request) -> Front:
    """Runs with no solution at either end are raised as `NoEnd`."""
    objectives = [pipeline.objective(name) for name in names]
    if objectives[0] is objectives[1]:
        raise error("a front needs two different objectives")
    runs = [pipeline.start(replace(request, objective=name), watched=names) for name in names]
    limits = [runs[0].problem.limits[objective] for objective in objectives if objective]
    for name, limit in zip(names, limits, strict=True):
        if limit.row is None:
            raise error(f"{name} depends on no variable, so there is no front")

    def solve(which: int, most: float = np.inf) -> Point | Run:
        problem = runs[which].problem
        run = replace(runs[which], problem=replace(problem, program=limits[1 - which].at_most(problem.program, most)))
        run.stopwatch = Stopwatch(run.stopwatch.announce)
        run.limits = [*run.limits, *[f"{names[1]}={limits[1].sign * most!r}"] * (most < np.inf)]
        problems = Problems()
        problems.warnings += run.warnings
        run.warnings = problems.warnings
        if problem.conflicts:
            return run
        with run.stopwatch.stage("solve"):
            outcome = _efficient(run, limits[1 - which], problems)
        pipeline.conclude(run, outcome, problems)
        if outcome.x is None:
            return run
        scores = np.array([limit.score(problem.program, outcome.x) for limit in limits])
        return Point(run, [limit.sign * score for limit, score in zip(limits, scores.tolist(), strict=True)], scores)

    ends = []
    for which in (0, 1):
        end = solve(which)
        if isinstance(end, Run):
            raise NoEnd(end)
        ends.append(end)
    found: list[Point | Run] = [*ends]
    high, low = (end.scores[1] for end in ends)
    for most in np.linspace(high, low, count)[1:-1].tolist():
        # A point that already meets the next limit is the answer to that one too.
        last = found[-1] if len(found) > 2 else ends[0]
        found.append(last if isinstance(last, Point) and last.scores[1] <= most else solve(0, most))
    points = [point for point in found if isinstance(point, Point)]
    kept = _undominated(points)
    return Front(kept, len(points) - len(kept), len(found) - len(points))


class NoEnd(HeatspecError):
    def __init__(self, run: Run) -> None:
        super().__init__(*run.errors)
        self.status = run.status


def _efficient(run: Run, other: Limit, problems: Problems) -> Outcome:
    """The optimum; and among equal optima, one that is best in the other objective."""
    program, began = run.problem.program, time.monotonic()
    outcome = driver.solve(program, run.settings(), problems)
    if outcome.x is None:
        return outcome
    assert other.row is not None
    if not program.integer.any() and outcome.duals is not None and abs(outcome.duals[other.row]) > 1e-7:
        return outcome  # the limit has a price, so any less of the other costs more
    best = float(program.cost @ outcome.x)
    tied: Program = program.with_row(program.cost, best + LEEWAY * max(abs(best), 1))
    tied = replace(tied, cost=other.sign * program.dense_row(other.row), offset=0.0, start=outcome.x)
    # Proving that nothing is better can take far longer than the optimum did.
    seconds = min(5 + 2 * (time.monotonic() - began), run.time_limit or np.inf)
    try:
        x = driver.solve(tied, replace(run.settings(), deadline=time.monotonic() + seconds), Problems()).x
    except SolverError:
        x = None
    before = other.score(program, outcome.x)
    if x is not None and other.score(program, x) < before - SAME * max(abs(before), 1):
        return replace(outcome, x=x, duals=None)
    return outcome


def _undominated(points: list[Point]) -> list[Point]:
    slack = SAME * np.max(np.abs([point.scores for point in points]), axis=0)
    kept: list[Point] = []
    for point in sorted(points, key=lambda point: tuple(point.scores)):
        if kept and point.scores[1] >= kept[-1].scores[1] - slack[1]:
            continue
        if kept and point.scores[0] <= kept[-1].scores[0] + slack[0]:
            kept.pop()
        kept.append(point)
    return kept
