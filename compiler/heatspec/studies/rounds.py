"""What a method of several rounds reports as it goes."""

from __future__ import annotations

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Round:
    number: int
    bound: float
    value: float
    what: str  # the value is of


def relative_gap(bound: float, value: float) -> float:
    if not math.isfinite(value - bound):
        return math.inf
    return 0.0 if abs(value - bound) <= 1e-9 else (value - bound) / max(abs(value), 1e-9)
