"""Finds coefficients that solvers refuse, drop, or handle with too few digits."""

from __future__ import annotations

import numpy as np

from heatspec.matrix.sparse import Rows

SMALLEST, LARGEST = 1e-12, 1e15  # the coefficients that solvers take
SMALL, LARGE = 1e-9, 1e8  # beyond these, their tolerances of about 1e-7 begin to tell
WIDEST = 1e8  # the ratio within a row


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
