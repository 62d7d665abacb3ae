"""A run that is solved by decomposition."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from heatspec.check import model as m
from heatspec.errors import Diagnostic, Problems
from heatspec.pipeline import Pipeline, Request
from heatspec.results.run import Run
from heatspec.studies.blocks import find_blocks
from heatspec.studies.dantzig_wolfe import Decomposition, Round


def run_decomposed(pipeline: Pipeline, name: str, request: Request, tell: Callable[[Round], None]) -> Run:
    over = pipeline.model.scope.find(name, None, m.Set)
    run = pipeline.start(request)
    if run.outcome:
        return run
    problem, problems = run.problem, Problems()
    problems.warnings = run.warnings

    def as_written(found: Round) -> None:
        tell(replace(found, bound=problem.sign * found.bound, mixed=problem.sign * found.mixed))

    with run.stopwatch.stage("solve"):
        blocks = find_blocks(problem, over)
        method = Decomposition(problem.program, blocks, run.settings(), as_written)
        outcome = method.solve(problems)
    run.extras["decomposition"] = {
        "set": over.name,
        "blocks": len(blocks.labels),
        "linking_rows": len(blocks.linking_rows),
        "rounds": method.rounds,
        "plans": len(method.master.plans),
    }
    if outcome.duals is not None:
        run.extras["duals"] = "decomposition"
    pipeline.conclude(run, outcome, problems, settle=False)
    if outcome.status == "no_solution":
        fix = "The model may be infeasible, or need more time. Solving without --decompose will tell."
        run.errors = [Diagnostic("no plans of the blocks were found that fit together", fix=fix)]
    return run
