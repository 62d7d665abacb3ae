"""Dantzig-Wolfe decomposition: blocks propose plans at the master's prices, until the bound meets the master."""

from __future__ import annotations

import contextlib
import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from heatspec.arrays import Floats
from heatspec.errors import Problems, error
from heatspec.matrix.problem import Program
from heatspec.solve import driver
from heatspec.solve.outcome import Outcome, Settings
from heatspec.solve.parts import cut_out
from heatspec.solve.splitting import Solver
from heatspec.solve.threads import side_by_side
from heatspec.studies.blocks import Blocks
from heatspec.studies.master import Master

SMOOTHING = 0.5  # how far prices are drawn towards those of the best bound
SEARCH_SHARE = 0.7  # of a time limit; the rest is for the integer step
MOST_RAISES = 16  # of the box's width, fourfold each


@dataclass
class Round:
    number: int
    bound: float
    mixed: float  # the master's value, which is no bound on the whole


class _Infeasible(Exception):
    pass


class Decomposition:
    def __init__(self, program: Program, blocks: Blocks, settings: Settings, tell: Callable[[Round], None]) -> None:
        self.program, self.blocks, self.settings, self.tell = program, blocks, settings, tell
        self.master = Master(program, blocks)
        self.parts = [
            replace(cut_out(program, *block), times=None) for block in zip(blocks.columns, blocks.rows, strict=True)
        ]
        self.bound, self.mixed, self.rounds = -math.inf, math.inf, 0
        self.prices = np.zeros(len(blocks.linking_rows))  # at the best bound
        self.version: str | None = None

    def solve(self, problems: Problems) -> Outcome:
        left = self.settings.seconds_left
        search = replace(self.settings, deadline=left and time.monotonic() + SEARCH_SHARE * left)
        try:
            with self._solver() as solver:
                self._search(search, solver)
        except _Infeasible:
            return Outcome("infeasible", version=self.version)
        x, bound = self._integer_step(problems), self.bound if math.isfinite(self.bound) else None
        if x is None:
            return Outcome("no_solution", bound=bound, version=self.version)
        value = self.program.objective(x)
        proven = value - self.bound <= max(self.settings.gap, 1e-7) * abs(value) + 1e-9
        duals = np.full(len(self.program.row_lower), np.nan)
        duals[self.blocks.linking_rows] = self.prices
        return Outcome(
            "optimal" if proven else "feasible", x, duals, bound and min(bound, value), self.version, len(self.parts)
        )

    @contextlib.contextmanager
    def _solver(self) -> Iterator[Solver]:
        if self.settings.solver == "highs":
            yield driver.solve_raw
            return
        from heatspec.solve.processes import pyomo_processes

        with pyomo_processes(min(self.settings.workers, len(self.parts))) as solver:
            yield solver

    def _relaxed_master(self) -> tuple[Program, Outcome]:
        """Always by HiGHS, since the bound needs duals to more digits than CBC prints."""
        for _ in range(MOST_RAISES):
            program = self.master.as_program()
            outcome = driver.solve_raw(program, Settings("highs", split=False))
            if outcome.x is not None:
                return program, outcome
            if driver.solve(program, Settings("highs", split=False), Problems()).status == "infeasible":
                raise _Infeasible
            self.master.width *= 4
        raise error("the variables that belong to no block are unbounded", fix="Give them bounds.")

    def _first_prices(self, settings: Settings) -> Floats:
        """Those of the whole model with no integers, if it is solved in time."""
        left, relaxed = settings.seconds_left, replace(self.program, integer=np.zeros_like(self.program.integer))
        found = driver.solve(relaxed, Settings("highs", deadline=left and time.monotonic() + left / 2), Problems())
        if found.status == "infeasible":
            raise _Infeasible
        return self.prices if found.duals is None else self.master.prices_of(found.duals[self.blocks.linking_rows])

    def _gap(self) -> float:
        return (
            (self.mixed - self.bound) / max(abs(self.mixed), 1e-9)
            if math.isfinite(self.mixed - self.bound)
            else math.inf
        )

    def _search(self, settings: Settings, solver: Solver) -> None:
        target, raises = max(settings.gap / 3, 1e-7), 0
        stalls = 0  # rounds in a row with no plan that would improve the master
        self.master.start_from(self._first_prices(settings))
        in_time = self._price(self.master.centre, replace(settings, gap=max(target / 4, 1e-3), workers=1), solver)
        while in_time and not settings.is_late:
            self.master.centre = self.prices
            program, found = self._relaxed_master()
            assert found.x is not None and found.duals is not None
            known, self.mixed = len(self.master.plans), program.objective(found.x)
            self.tell(Round(self.rounds, self.bound, self.mixed))
            if self._gap() <= target or stalls > 1:
                if self.master.slack(found.x) < 1e-6 or raises == MOST_RAISES:
                    return
                self.master.width *= 4
                raises, stalls = raises + 1, 0
                continue
            # After a stall, the blocks are asked at the master's own prices, and exactly.
            smoothing = 0 if stalls else SMOOTHING
            prices = smoothing * self.prices + (1 - smoothing) * self.master.prices_of(found.duals)
            gap = target / 4 if stalls else min(max(self._gap() / 10, target / 4), 0.02)
            in_time = self._price(prices, replace(settings, gap=gap, workers=1), solver)
            gains = (self.master.gain(plan, found.duals) for plan in self.master.plans[known:])
            stalls = stalls + 1 if max(gains, default=0) <= 1e-9 * abs(self.mixed) else 0

    def _price(self, prices: Floats, settings: Settings, solver: Solver) -> bool:
        """One round. False if the time ran out before each block had answered."""
        answers: dict[int, tuple[Program, Outcome]] = {}

        def ask(block: int) -> None:
            part = self.parts[block]
            priced = replace(part, cost=part.cost - prices @ self.master.uses[block])
            has_rows = np.any(np.isfinite(part.row_lower) | np.isfinite(part.row_upper))
            # The first round may take all the time, since without it there is no plan at all.
            given = settings if self.master.plans else replace(settings, deadline=self.settings.deadline)
            answers[block] = priced, (solver if has_rows else driver.solve_raw)(priced, given)

        side_by_side(ask, range(len(self.parts)), self.settings.workers)
        self.rounds += 1
        bound = self.master.own_bound(prices)
        for block, (priced, found) in sorted(answers.items()):
            if found.status in ("infeasible", "unbounded"):
                if driver.solve(priced, settings, Problems()).status == "infeasible":
                    raise _Infeasible
                message = f"the block of {self.blocks.labels[block]} is unbounded by itself"
                raise error(message, fix="Give its variables bounds of their own, or solve without --decompose.")
            least = found.bound
            if found.x is not None:
                x = np.where(priced.integer, np.round(found.x), found.x)
                self.master.add(block, x)
                self.parts[block] = replace(self.parts[block], start=x)
                least = priced.objective(x) if found.status == "optimal" and not priced.integer.any() else least
            bound += -math.inf if least is None else least
            self.version = found.version or self.version
        if bound > self.bound or not math.isfinite(self.bound):
            self.bound, self.prices = bound, prices
        return all(found.status == "optimal" for _, found in answers.values())

    def _integer_step(self, problems: Problems) -> Floats | None:
        """The rest is solved as a whole, with the blocks' integers as the master mixes them most, or picks them."""
        if {plan.block for plan in self.master.plans} != set(range(len(self.parts))):
            return None
        mix = self._relaxed_master()[1].x
        assert mix is not None
        tried = self._with_patterns(mix)
        best = driver.solve(tried, self.settings, problems).x
        if best is not None and self.program.objective(best) - self.bound <= self.settings.gap * abs(
            self.program.objective(best)
        ):
            return best
        whole, seconds = self.master.as_program(whole=True), min(max((self.settings.seconds_left or 60) / 3, 2), 20)
        picked = driver.solve_raw(whole, Settings("highs", max(self.settings.gap, 1e-3), time.monotonic() + seconds)).x
        found = [best]
        if picked is not None:
            found.append(self._joined(picked))
            if not np.array_equal((other := self._with_patterns(picked)).lower, tried.lower):
                found.append(driver.solve(other, self.settings, Problems()).x)
        plans = [x for x in found if x is not None and (x is best or driver.violation(self.program, x) <= 1e-6)]
        return min(plans, key=self.program.objective, default=None)

    def _joined(self, picked: Floats) -> Floats:
        x, own = np.zeros(len(self.program.cost)), self.blocks.shared_columns
        x[own] = picked[: len(own)]
        for plan, weight in zip(self.master.plans, self.master.weights(picked), strict=True):
            if weight > 0.5:
                x[self.blocks.columns[plan.block]] = plan.x
        return np.where(self.program.integer, np.round(x), x)

    def _with_patterns(self, mix: Floats) -> Program:
        shares: list[Counter[bytes]] = [Counter() for _ in self.parts]
        for plan, weight in zip(self.master.plans, self.master.weights(mix), strict=True):
            shares[plan.block][(plan.x[self.parts[plan.block].integer] + 0.0).tobytes()] += weight
        lower, upper, integer = self.program.lower.copy(), self.program.upper.copy(), self.program.integer.copy()
        for columns, counted in zip(self.blocks.columns, shares, strict=True):
            whole = columns[self.program.integer[columns]]
            lower[whole] = upper[whole] = np.frombuffer(counted.most_common(1)[0][0])
            integer[whole] = False
        return replace(self.program, lower=lower, upper=upper, integer=integer)
