"""Finds the parts of a program that share no row."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from heatspec.arrays import Codes, Floats, Mask, groups_of, ranges
from heatspec.matrix.problem import Program


@dataclass
class Part:
    columns: Codes
    rows: Codes
    size: int  # coefficients


def components(program: Program, binding: Mask) -> tuple[Codes, int]:
    """For each column the number of its component, and their count.

    Not by SciPy, whose mere import makes Pyomo load for half a second longer.
    """
    follows = np.repeat(binding, np.diff(program.starts))
    follows[program.starts[:-1][binding]] = False
    one, other = program.columns[:-1][follows[1:]], program.columns[follows]
    parents = np.arange(len(program.cost), dtype=np.int32)
    while len(one):
        np.minimum.at(parents, np.maximum(one, other), np.minimum(one, other).astype(np.int32, copy=False))
        moving = np.flatnonzero(parents[parents] != parents)
        while len(moving):
            above = parents[moving] = parents[parents[moving]]
            moving = moving[parents[above] != above]
        one, other = parents[one], parents[other]
        apart = one != other
        one, other = one[apart], other[apart]
    numbers = np.cumsum(parents == np.arange(len(parents)), dtype=np.int32)
    return numbers[parents] - 1, int(numbers[-1])


def find_parts(program: Program, linear_size: int, integer_size: int) -> list[Part]:
    """Small ones are batched up to about those sizes. Rows with no limit or no variable are in no part."""
    lengths, binding = np.diff(program.starts), program.binding
    labels, count = components(program, binding)
    row_labels = labels[program.columns[program.starts[:-1][binding]]]
    sizes = np.bincount(row_labels, lengths[binding], count).astype(np.int64)
    whole = np.bincount(labels[program.integer], minlength=count) > 0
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
    of_columns, rows = groups_of(batches[labels], total), np.flatnonzero(binding).astype(np.int32)
    of_rows = [rows[group] for group in groups_of(batches[row_labels], total)]
    return [Part(of_columns[at], of_rows[at], int(weights[at])) for at in range(total)]


def entries_of(program: Program, rows: Codes) -> tuple[Codes, Codes]:
    """Where each of the rows starts among their coefficients, and where those are in the program."""
    lengths = program.starts[rows + 1] - program.starts[rows]
    starts = np.concatenate([[0], np.cumsum(lengths)])
    return starts, ranges(program.starts[rows], lengths)


def cut_out(program: Program, columns: Codes, rows: Codes, others: Floats | None = None) -> Program:
    """Those rows and rising columns alone. Any other column is held at `others`, or as near to zero as it may be."""
    starts, at = entries_of(program, rows)
    named, values = program.columns[at], program.values[at]
    local = np.searchsorted(columns, named)
    shift = np.zeros(len(rows))
    if (outside := columns[np.minimum(local, len(columns) - 1)] != named).any():
        far = named[outside]
        held = np.clip(0 if others is None else others[far], program.lower[far], program.upper[far])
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
