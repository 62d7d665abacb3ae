"""Why a model is infeasible: the least change that would cure it, and the rows and bounds that conflict."""

from __future__ import annotations

import time

import numpy as np

from heatspec.arrays import Codes, Floats
from heatspec.check import model as m
from heatspec.check.nodes import Node
from heatspec.errors import Diagnostic
from heatspec.explain.elastic import Conflict, Cure, conflict_at, least_change
from heatspec.explain.naming import amounts, as_argument, by_block, line_of, name_all
from heatspec.explain.tracing import Tracer
from heatspec.matrix.problem import Block, Problem, Program
from heatspec.matrix.steps import Timing, time_set
from heatspec.matrix.terms import frame_at, is_balance, orientation, terms_in
from heatspec.solve.outcome import Settings

SECONDS = 60.0
INTEGER_SHARE = 0.15  # of that, where the least change with no integers is known
MOST_CHANGES, MOST_EQUATIONS, MOST_BOUNDS = 4, 6, 5
HEADLINE = "the model is infeasible"


def explain_infeasible(problem: Problem, time_limit: float | None) -> Diagnostic:
    """Always by HiGHS, so the answer is the same whichever solver ran."""
    settings = Settings("highs", 1e-3, time.monotonic() + min(max(time_limit or SECONDS, 5), SECONDS))
    return _Explainer(problem, settings).explain()


class _Explainer:
    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem, self.program, self.settings = problem, problem.program, settings
        self.blocks = list(problem.constraints.values())
        steps = time_set(problem.instance, problem.variables)
        self.timing = Timing(problem, steps) if steps else None
        self.weights = self._weights()

    def _weights(self) -> Floats:
        """So that a change counts by its energy, and of equal ones the latest is taken: that is where the need is."""
        weights, units = np.ones(len(self.program.row_lower)), [block.declaration.unit for block in self.blocks]
        for block, unit in zip(self.blocks, units, strict=True):
            weights[block.span] = min(unit.scale / min(other.scale for other in units if other.fits(unit)), 1e3)
        if timing := self.timing:
            later = 1 + min(1e-5, 1e-2 / len(timing)) * np.arange(len(timing), 0, -1)
            weights *= np.append(np.maximum(timing.seconds / 3600, 1e-3) * later, 1)[timing.rows]
        return weights

    def _only(self, blocks: list[Block[m.Constraint]]) -> Floats:
        weights = np.zeros(len(self.weights))
        for block in blocks:
            weights[block.span] = self.weights[block.span]
        return weights

    def _cure(self, program: Program, settings: Settings) -> tuple[Cure | None, Floats]:
        """A cap over all steps gives first, since it is one number; then the demands; then any row."""
        caps = np.zeros(len(self.weights), np.bool_)
        if timing := self.timing:
            first = program.per_row(np.minimum, np.where(timing.columns < 0, len(timing), timing.columns), 0)
            spans = program.per_row(np.maximum, timing.columns, -1) > first
            caps = spans & (timing.rows < 0) & (program.row_lower < program.row_upper) & program.binding
        demands = [
            block
            for block in self.blocks
            if block.declaration.meets_demand or (not block.declaration.spec.library and is_balance(block.declaration))
        ]
        of_curves = {part for item in self.problem.instance.model.all(m.Constraint) for part in item.lowered}
        written = [block for block in self.blocks if block.declaration not in of_curves]
        for weights in (
            self.weights * caps,
            self._only(demands),
            self._only(written),
            self._only(self.blocks) * bool(of_curves),
        ):
            if weights.any() and (cure := least_change(program, weights, settings)):
                return self._within_needs(program, weights, cure, settings), weights
        return None, self.weights

    def _within_needs(self, program: Program, weights: Floats, cure: Cure, settings: Settings) -> Cure:
        """A store can move a shortfall to a step whose own demand is less, where no planner could cut it."""
        needs = np.abs(np.where(np.isfinite(program.row_lower), program.row_lower, program.row_upper))
        most = np.where(needs > 0, needs, np.inf)
        if np.all(np.abs(cure.changes) <= most * (1 + 1e-6)):
            return cure
        bounded = least_change(program, weights, settings.with_share(0.5), most)
        return bounded if bounded and bounded.sizes.sum() <= 1.02 * cure.sizes.sum() else cure

    def explain(self) -> Diagnostic:
        program, notes = self.program.relaxed(), []
        cure, weights = self._cure(program, self.settings)
        shown, proof = cure, "These cannot all hold:"
        if cure and self.program.integer.any():
            if len(cure.rows):
                shown = least_change(self.program, weights, self.settings.with_share(INTEGER_SHARE)) or cure
                notes += ["Integer variables may be fractions here, so more may be needed."] * (shown is cure)
            else:
                notes.append("It has solutions, but none with its integer variables whole.")
                shown, weights = self._cure(self.program, self.settings)
                if shown:
                    program = self.program.with_integers_fixed(np.round(shown.x))
                    cure = least_change(program, weights, self.settings.with_grace())
                    proof = "With the integers of that nearest plan, these cannot all hold:"
        if shown is None or not len(shown.rows):
            why = "No cause was found in time." if self.settings.is_late else "It may miss only by round-off."
            return Diagnostic(HEADLINE, fix="\n".join(notes or [why]))
        lines = []
        if cure and len(cure.rows) and cure.duals is not None:
            conflict = conflict_at(program, cure, int(shown.rows[0] if cure.changes[shown.rows[0]] else cure.rows[0]))
            lines = [proof, *(f"  {line}" for line in self._describe(conflict, program))]
        constraint = self.problem.row(first := int(shown.rows[0]))[0]
        lines = [*self._changes(shown), *notes, *lines]
        if constraint.sides:  # and not a --limit
            lines.append(f"For a row's numbers: heatspec explain MODEL '{self._as_argument(first)}'")
        return Diagnostic(f"{HEADLINE}: {self._miss(first, shown)}", constraint.position, "\n".join(lines))

    def _as_argument(self, row: int) -> str:
        block, _ = next(by_block(self.blocks, np.array([row])))
        codes = block.keys.codes(np.array([row - block.start]))
        return as_argument(
            block.declaration, self.problem.instance.labels(block.declaration.sets, codes, np.ones(1, np.bool_))
        )

    def _miss(self, row: int, cure: Cure) -> str:
        constraint, name = self.problem.row(row)
        change = float(cure.changes[row])
        size = amounts(
            self.problem,
            float(f"{abs(change):.4g}") if abs(change) < 100 else round(abs(change), 1),
            constraint.unit.in_equations,
        )
        return f"{name} is {'short' if change * orientation(constraint) > 0 else 'over'} by {size}"

    def _changes(self, cure: Cure) -> list[str]:
        lines = ["That is the least change that cures it."]
        if len(cure.rows) > 1:
            rest = cure.rows[MOST_CHANGES:]
            lines = [f"The least change that cures it takes {len(cure.rows):,} rows. The others:"]
            lines += [f"  {self._miss(row, cure)}" for row in cure.rows[1:MOST_CHANGES].tolist()]
            lines += [f"  and {name_all(self.problem, *group)}" for group in by_block(self.blocks, np.sort(rest))][:2]
        return lines

    def _describe(self, conflict: Conflict, program: Program) -> list[str]:
        problem, equations, bounds, plain = self.problem, [], [], dict[str, None]()
        for block, rows in by_block(self.blocks, conflict.rows):
            where = line_of(block.declaration.position, block.declaration.spec)
            equations.append((len(rows), f"{where}: {name_all(problem, block, rows)}{self._data(block, rows)}"))
        for columns, limits, sign in (
            (conflict.at_upper, program.upper, "<="),
            (conflict.at_lower, program.lower, ">="),
        ):
            for own, numbers in by_block(problem.variables.values(), columns):
                variable = own.declaration
                rule = variable.upper if sign == "<=" else variable.lower
                if variable.kind != "continuous" and np.all(program.lower[numbers] == program.upper[numbers]):
                    sign_shown, rule = "=", None
                elif sign == ">=" and not limits[numbers].any():
                    plain[variable.name] = None
                    continue
                else:
                    sign_shown = sign
                source = f", from {' '.join(rule.written.split())[:50]}" if isinstance(rule, Node) else ""
                where = line_of(rule.position if isinstance(rule, Node) else variable.position, variable.spec)
                value = amounts(problem, limits[numbers], variable.unit)
                bounds.append(f"{where}: {name_all(problem, own, numbers)} {sign_shown} {value}{source}")
        bounds = list(dict.fromkeys(bounds))
        lines = [
            *_at_most([line for _, line in sorted(equations, key=lambda item: item[0])], MOST_EQUATIONS, "equations"),
            *_at_most(bounds, MOST_BOUNDS, "bounds"),
        ]
        return lines + [f"{', '.join(list(plain)[:8])} >= 0"] * bool(plain)

    def _data(self, block: Block[m.Constraint], rows: Codes) -> str:
        """What those rows read in their own unit, such as a demand."""
        constraint, tracer = block.declaration, Tracer(self.problem.instance)
        if not constraint.sides:  # a limit on an objective
            return ""
        frame = frame_at(constraint, block.keys.codes(rows - block.start), len(rows))
        terms_in(self.problem, constraint, frame, frame.numbering, tracer)
        facts = [
            f"{parameter.name} = {amounts(self.problem, values, parameter.unit)}"
            for parameter, values in tracer.numbers().items()
            if parameter.unit.dimensions and parameter.unit.fits(constraint.unit) and values.any()
        ]
        return f", with {' and '.join(facts[:2])}" if facts else ""


def _at_most(lines: list[str], most: int, what: str) -> list[str]:
    return lines if len(lines) <= most else [*lines[: most - 1], f"and {len(lines) - most + 1} more {what}"]
