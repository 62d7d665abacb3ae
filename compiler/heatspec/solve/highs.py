"""HiGHS, given the matrix as it is."""

from __future__ import annotations

import contextlib
import math
import threading
from dataclasses import replace

import highspy
import numpy as np
from highspy import HighsModelStatus as State

from heatspec.errors import SolverError
from heatspec.matrix.assemble import SMALLEST
from heatspec.matrix.problem import Program
from heatspec.solve.outcome import Outcome, Settings
from heatspec.solve.windows import starting_basis


def load(program: Program) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", SMALLEST)
    status = highs.passModel(
        len(program.cost),
        len(program.row_lower),
        len(program.values),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        program.offset,
        program.cost,
        program.lower,
        program.upper,
        program.row_lower,
        program.row_upper,
        program.starts.astype(np.int32, copy=False),
        program.columns.astype(np.int32, copy=False),
        program.values,
        program.integer.astype(np.int32) if program.integer.any() else np.zeros(len(program.cost), np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the problem")
    return highs


def solve(program: Program, settings: Settings) -> Outcome:
    basis = starting_basis(program, settings, load) if settings.warm_start else None
    if basis is not None:
        with contextlib.suppress(SolverError):
            outcome = _solve(program, settings, basis)
            if outcome.status not in ("infeasible", "unbounded"):  # a verdict like that is left to presolve too
                return replace(outcome, warm_started=True)
    return _solve(program, settings, None)


def _solve(program: Program, settings: Settings, basis: highspy.HighsBasis | None) -> Outcome:
    highs = load(program)
    if basis is not None:
        highs.setBasis(basis)
        # Devex pricing, since steepest edge would first compute a weight for every row.
        highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
    highs.setOptionValue("mip_rel_gap", settings.gap)
    highs.setOptionValue("mip_abs_gap", 1e-12)  # the gap is relative, however small the objective
    if settings.integer_tolerance:
        highs.setOptionValue("mip_feasibility_tolerance", settings.integer_tolerance)
    if program.start is not None and program.integer.any():
        highs.setSolution(len(program.start), np.arange(len(program.start), dtype=np.int32), program.start)
    if settings.seconds_left:
        highs.setOptionValue("time_limit", settings.seconds_left)
    # In a thread, because Python sees no Ctrl-C while it waits inside HiGHS.
    thread = threading.Thread(target=highs.run, daemon=True)
    thread.start()
    thread.join()
    state, info, version = highs.getModelStatus(), highs.getInfo(), highs.version()
    if state == State.kInfeasible:
        return Outcome("infeasible", version=version)
    if state in (State.kUnbounded, State.kUnboundedOrInfeasible):
        return Outcome("unbounded", version=version)
    if state not in (State.kOptimal, State.kTimeLimit):
        raise SolverError(f"HiGHS stopped with the status '{highs.modelStatusToString(state)}'")
    integers = program.integer.any()
    bound = info.mip_dual_bound if integers and math.isfinite(info.mip_dual_bound) else None
    if state == State.kTimeLimit and info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Outcome("no_solution", bound=bound, version=version)
    solution = highs.getSolution()
    duals = np.array(solution.row_dual) if state == State.kOptimal and not integers else None
    return Outcome(
        "optimal" if state == State.kOptimal else "feasible", np.array(solution.col_value), duals, bound, version
    )
