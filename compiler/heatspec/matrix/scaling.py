"""Finds numbers that solvers refuse, drop, or handle with too few digits."""

from __future__ import annotations

import math

import numpy as np

from heatspec.arrays import Floats
from heatspec.matrix.sparse import CANCELLED, Rows

SMALLEST, LARGEST = 1e-12, 1e15  # the coefficients that solvers take
INFINITE = 1e20  # they read a limit or cost beyond this as inf
SMALL, LARGE = 1e-9, 1e8  # beyond these, their tolerances of about 1e-7 begin to tell
WIDEST = 1e8  # the ratio within a row
FINEST_COST, FINEST_LIMIT = 1e-3, 1e-5  # that stand clear of those tolerances
LARGEST_COST = 1e6  # up to which costs are lifted


def cost_factor(cost: Floats, finest: float = math.inf) -> float:
    """A power of two that lifts the least cost, and `finest`, clear of the tolerance, as far as the largest allows."""
    most = max(cost.max(initial=0), -cost.min(initial=0))
    noise = CANCELLED * most
    least = min(finest, cost.min(initial=np.inf, where=cost > noise), -cost.max(initial=-np.inf, where=cost < -noise))
    if least >= FINEST_COST or not most:
        return 1.0
    return float(2.0 ** max(math.floor(math.log2(min(10 * FINEST_COST / least, LARGEST_COST / most))), 0))


def faint_cost(cost: Floats, x: Floats) -> int | None:
    """A column whose cost stays near the tolerance even when lifted, though such costs add up to something."""
    sizes = np.abs(cost)
    faint = np.flatnonzero((sizes > 0) & (sizes < 1e-6 / cost_factor(cost)))
    shares = sizes[faint] * np.abs(x[faint])
    return int(faint[np.argmax(shares)]) if len(faint) and shares.sum() > 1e-6 * (sizes @ np.abs(x)) else None


def faint_limit(lower: Floats, upper: Floats) -> tuple[int, float] | None:
    """The row with the largest limit, and that limit, if even it is near the tolerance and is no round-off."""
    sizes = np.maximum(*(np.where(np.isfinite(limit), np.abs(limit), 0) for limit in (lower, upper)))
    return (int(np.argmax(sizes)), float(sizes.max())) if SMALLEST < sizes.max(initial=0) < FINEST_LIMIT else None


def check_scaling(rows: Rows) -> tuple[int, str, bool] | None:
    """The worst row, what it has, and whether that is an error."""
    sizes = np.abs(rows.values)
    least, most = float(sizes.min(initial=np.inf)), float(sizes.max(initial=0))
    if least >= SMALL and most < LARGE and most < WIDEST * least:
        return None

    def single(at: np.intp, effect: str) -> tuple[int, str, bool]:
        row = int(np.searchsorted(rows.starts, at, "right")) - 1
        return row, f"the coefficient {rows.values[at]:.3g}, {effect}", not most < LARGEST

    if not most < LARGEST:
        return single(np.argmax(sizes), "which no solver takes")
    if least <= SMALLEST:
        return single(np.argmin(sizes), "which solvers take for zero")
    filled = np.flatnonzero(np.diff(rows.starts))
    low, high = (way.reduceat(sizes, rows.starts[filled]) for way in (np.minimum, np.maximum))
    if (high / low)[at := int(np.argmax(high / low))] >= WIDEST:
        return int(filled[at]), f"coefficients from {low[at]:.3g} to {high[at]:.3g}, which is badly scaled", False
    if least < SMALL or most >= LARGE:
        return single(np.argmin(sizes) if least < SMALL else np.argmax(sizes), "which is badly scaled")
    return None
