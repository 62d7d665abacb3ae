"""Names the rows and bounds that make a problem infeasible."""

from __future__ import annotations

from dataclasses import replace

import highspy
import numpy as np

from heatspec.check import model as m
from heatspec.errors import Diagnostic, listing
from heatspec.matrix.problem import Problem
from heatspec.solve.highs import load

SECONDS = 10.0


def explain_infeasible(problem: Problem) -> Diagnostic:
    program = problem.program
    highs = load(replace(program, cost=np.zeros_like(program.cost), integer=np.zeros_like(program.integer)))
    strategy = int(highspy.IisStrategy.kIisStrategyFromLp) | int(highspy.IisStrategy.kIisStrategyIrreducible)
    for option, value in (("iis_strategy", strategy), ("iis_time_limit", SECONDS), ("time_limit", SECONDS)):
        highs.setOptionValue(option, value)
    _, conflict = highs.getIis()
    rows: dict[m.Constraint, list[str]] = {}
    for number in sorted(conflict.row_index_):
        constraint, name = problem.row(number)
        rows.setdefault(constraint, []).append(name)
    if not rows:
        relaxed = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        why = "It has solutions, but none with its integer variables whole." if relaxed else None
        return Diagnostic("the model is infeasible", fix=why)
    loose = (int(highspy.IisBoundStatus.kIisBoundStatusFree), int(highspy.IisBoundStatus.kIisBoundStatusDropped))
    limits = zip(conflict.col_index_, conflict.col_bound_, strict=True)
    bounds = [problem.column(number)[1] for number, kind in limits if int(kind) not in loose]
    lines = [listing(names, 4) for names in rows.values()]
    lines += [f"with the bounds of {listing(bounds, 6)}"] if bounds else []
    return Diagnostic(
        "the model is infeasible: these rows cannot all hold", next(iter(rows)).position, "\n".join(lines)
    )
