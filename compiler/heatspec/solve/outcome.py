"""What every solver is told, and what it answers."""

from __future__ import annotations

import time
from dataclasses import dataclass, field, replace
from typing import Literal

from heatspec.arrays import Floats
from heatspec.solve.threads import cores

Status = Literal["optimal", "feasible", "no_solution", "infeasible", "unbounded"]
LEAST_SECONDS = 1e-3  # that a solver is given, even after the deadline


@dataclass(frozen=True)
class Settings:
    solver: str = "cbc"
    gap: float = 1e-4
    deadline: float | None = None  # on the clock of time.monotonic
    integer_tolerance: float | None = None
    split: bool = True
    warm_start: bool = True
    workers: int = field(default_factory=cores)

    @property
    def seconds_left(self) -> float | None:
        return None if self.deadline is None else max(self.deadline - time.monotonic(), LEAST_SECONDS)

    @property
    def is_late(self) -> bool:
        return self.seconds_left == LEAST_SECONDS

    def with_grace(self) -> Settings:
        """For the quick linear solves that finish off a solution, which get two seconds even after the limit."""
        return replace(self, deadline=self.deadline and max(self.deadline, time.monotonic() + 2))


@dataclass
class Outcome:
    """Figures are those of the program, which is minimised."""

    status: Status
    x: Floats | None = None
    duals: Floats | None = None
    bound: float | None = None
    version: str | None = None
    parts: int = 1  # that were solved apart
    warm_started: bool = False
