"""Makes prices the same whichever solver ran.

Where a load exactly fills a plant, or is zero, a range of duals is valid and each solver picks its own. Here they
are taken again from a second problem: how best to move from the solution when the priced rows ask for one unit more.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from heatspec.arrays import Floats, Mask
from heatspec.errors import SolverError
from heatspec.matrix.problem import Program
from heatspec.solve.outcome import Settings, Solver

TOUCHING = 1e-7  # relative; CBC reports 8 digits


def marginal_duals(program: Program, x: Floats, priced: Mask, settings: Settings, solver: Solver) -> Floats | None:
    """Duals for one unit more on the priced rows, or one unit less where no more is possible. None on failure."""
    activities, sizes = program.activities(x), program.magnitudes(x)
    at_lower, at_upper = _touch(activities, program.row_lower, program.row_upper, sizes)
    on_lower, on_upper = _touch(x, program.lower, program.upper, np.abs(x))
    cone = replace(program, offset=0.0, lower=np.where(on_lower, 0, -np.inf), upper=np.where(on_upper, 0, np.inf))
    # Steps that differ slightly leave no tie between two rows.
    step = priced * (1 + 0.1 * np.random.default_rng(0).random(len(priced)))
    try:
        for _ in range(4):
            moved = replace(
                cone, row_lower=np.where(at_lower, step, -np.inf), row_upper=np.where(at_upper, step, np.inf)
            )
            outcome = solver(moved, settings)
            if outcome.status not in ("infeasible", "unbounded"):
                return outcome.duals
            stuck = _stuck(moved, step, settings, solver)
            if not stuck.any():
                break
            step[stuck] = np.minimum(-step[stuck], 0)
    except SolverError:
        pass
    return None


def _touch(values: Floats, lower: Floats, upper: Floats, sizes: Floats) -> tuple[Mask, Mask]:
    near, fixed = TOUCHING * sizes + 1e-9, lower == upper
    return (values - lower <= near) | fixed, (upper - values <= near) | fixed


def _stuck(moved: Program, step: Floats, settings: Settings, solver: Solver) -> Mask:
    """The rows that cannot take their step: each gets a slack, and the slacks are minimised."""
    rows, width = np.flatnonzero(step), len(moved.cost)
    elastic = replace(
        moved.with_slacks(rows, step[rows]),
        cost=np.append(np.zeros(width), np.ones(len(rows))),
        upper=np.append(moved.upper, np.ones(len(rows))),
    )
    slacks, stuck = solver(elastic, settings).x, np.zeros(len(step), np.bool_)
    if slacks is not None:
        stuck[rows] = slacks[width:] > 1e-6
    return stuck
