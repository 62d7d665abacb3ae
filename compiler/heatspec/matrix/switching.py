"""Ties rows to binaries. Each row's big-M is the most by which the bounds let it be broken."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from heatspec.arrays import Codes, Floats
from heatspec.evaluate.linear import Entries
from heatspec.matrix.sparse import Rows, compress

Unbounded = Callable[[int, int, str], Exception]  # takes a row, a column, and the bound that it lacks


def switch(
    rows: Rows,
    limit: Floats,
    sign: int,
    switches: Codes,
    on_at: int,
    bounds: tuple[Floats, Floats],
    unbounded: Unbounded,
) -> tuple[Rows, Floats]:
    """Rows with `sign * row <= sign * limit` where their switch is `on_at`, and their new limits.

    A switch of -1 is a binary that does not exist, and so is zero.
    """
    height = len(limit)
    row = np.repeat(np.arange(height), np.diff(rows.starts))
    limit = np.where((switches < 0) & (on_at == 1), sign * np.inf, limit)
    tied = (switches >= 0) & np.isfinite(limit)
    wants_upper = sign * rows.values > 0
    worst = np.where(wants_upper, bounds[1][rows.columns], bounds[0][rows.columns])
    worst = np.where(rows.columns == switches[row], 1 - on_at, worst)  # the switch itself is off then
    if (lacking := np.isinf(worst) & tied[row]).any():
        at = int(np.argmax(lacking))
        raise unbounded(int(row[at]), int(rows.columns[at]), "max" if wants_upper[at] else "min")
    reach = np.bincount(row, np.where(tied[row], rows.values * worst, 0), height)
    big = sign * np.where(tied, np.maximum(sign * (reach - np.where(tied, limit, 0)), 0), 0)
    added = Entries(np.flatnonzero(tied), switches[tied], big[tied] * (1 if on_at else -1), "")
    return compress([Entries(row, rows.columns, rows.values, ""), added], height, len(bounds[0])), limit + big * on_at
