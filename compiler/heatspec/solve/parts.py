"""Finds the parts of a program that share no row."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from heatspec.arrays import Codes
from heatspec.matrix.problem import Program


@dataclass
class Part:
    columns: Codes
    rows: Codes
    size: int  # coefficients


def groups_of(numbers: Codes, count: int) -> list[Codes]:
    """For each number from 0, the places that have it, rising."""
    order = np.argsort(numbers.astype(np.min_scalar_type(count)), kind="stable").astype(np.int32)
    return np.split(order, np.cumsum(np.bincount(numbers, minlength=count))[:-1])


def find_parts(program: Program, linear_size: int, integer_size: int) -> list[Part]:
    """Small ones are batched up to about those sizes. Rows with no limit or no variable are in no part."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    width, lengths = len(program.cost), np.diff(program.starts)
    binding = (np.isfinite(program.row_lower) | np.isfinite(program.row_upper)) & (lengths > 0)
    # A graph of the columns and then the rows, with an edge for each coefficient.
    starts = np.concatenate([np.zeros(width + 1, np.int32), np.cumsum(lengths * binding, dtype=np.int32)])
    columns = program.columns if binding.all() else program.columns[np.repeat(binding, lengths)]
    graph = csr_array((np.ones(len(columns)), columns, starts), shape=(len(starts) - 1,) * 2)
    count, labels = connected_components(graph, directed=False)
    del graph
    sizes = np.bincount(labels[width:], lengths * binding, count).astype(np.int64)
    whole = np.bincount(labels[:width][program.integer], minlength=count) > 0
    batches, total = np.zeros(count, np.int32), 0
    # Integer parts are kept apart from linear ones, whose duals and speed a search would spoil.
    for kind, most in ((whole, integer_size), (~whole, linear_size)):
        small = kind & (sizes < most)
        shares = np.unique((np.cumsum(sizes[small]) - 1).clip(0) // most, return_inverse=True)[1]
        batches[small] = total + shares
        total += int(shares.max(initial=-1)) + 1
        large = np.flatnonzero(kind & ~small)
        batches[large] = total + np.arange(len(large))
        total += len(large)
    weights = np.bincount(batches, sizes, total)
    if not weights.all() and weights.any():  # variables in no row go with a part that has some
        kept = np.flatnonzero(weights)
        batches = np.where(weights[batches] > 0, np.searchsorted(kept, batches), np.argmin(weights[kept]))
        weights, total = weights[kept], len(kept)
    of_columns = groups_of(batches[labels[:width]], total)
    of_rows = groups_of(np.where(binding, batches[labels[width:]], total), total + 1)
    return [Part(of_columns[at], of_rows[at], int(weights[at])) for at in range(total)]


def entries_of(program: Program, rows: Codes) -> tuple[Codes, Codes]:
    """Where each of the rows starts among their coefficients, and where those are in the program."""
    lengths = program.starts[rows + 1] - program.starts[rows]
    starts = np.concatenate([[0], np.cumsum(lengths)])
    return starts, np.repeat(program.starts[rows] - starts[:-1], lengths) + np.arange(starts[-1])


def cut_out(program: Program, columns: Codes, rows: Codes) -> Program:
    """Those rows and rising columns alone. Any other column in the rows is held as near to zero as it may be."""
    starts, at = entries_of(program, rows)
    named, values = program.columns[at], program.values[at]
    local = np.searchsorted(columns, named)
    shift = np.zeros(len(rows))
    if (outside := columns[np.minimum(local, len(columns) - 1)] != named).any():
        held = np.clip(0, program.lower[named[outside]], program.upper[named[outside]])
        owners = np.searchsorted(starts, np.flatnonzero(outside), "right") - 1
        shift = np.bincount(owners, values[outside] * held, len(rows)).astype(np.float64)
        starts = starts - np.concatenate([[0], np.cumsum(np.bincount(owners, minlength=len(rows)))])
        local, values = local[~outside], values[~outside]
    times = program.times
    return Program(
        program.cost[columns],
        0.0,
        program.lower[columns],
        program.upper[columns],
        program.integer[columns],
        starts,
        local,
        values,
        program.row_lower[rows] - shift,
        program.row_upper[rows] - shift,
        None if program.start is None else program.start[columns],
        None if times is None else lambda: times()[columns],
    )
