"""Brings a series onto a model's steps: rates are averaged, amounts summed, and gaps filled only by a stated rule."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from heatspec.arrays import Array, Codes, Mask, ranges
from heatspec.data.horizon import gap_steps
from heatspec.units import Unit, parse_unit

Rule = Literal["mean", "sum", "same"]
_AMOUNTS = ("J", "money", "kg", "m^3", "s", "J/m^2")


def is_amount(unit: Unit) -> bool:
    """Whether values in this unit add up over time."""
    return any(unit.fits(parse_unit(amount)) for amount in _AMOUNTS)


@dataclass
class Intervals:
    """Values over stretches of time that rise and do not overlap."""

    starts: Codes
    lengths: Codes
    values: Array
    blank: Mask
    rows: Codes  # in the table; for an interval that was added, a row near it
    filled: Mask

    def take(self, which: Array) -> Intervals:
        return Intervals(*(array[which] for array in vars(self).values()))


def fill(source: Intervals, rule: str | float, reach: tuple[int, int]) -> Intervals:
    """A number also fills what lies between the table and `reach`; the other rules never go beyond the table."""
    starts, lengths = source.starts, source.lengths
    if isinstance(rule, float) and lengths.all():
        lead = starts[0] - lengths[0] * (1 + max(0, -((reach[0] - starts[0]) // lengths[0])))
        starts = np.concatenate([[lead], starts, [max(reach[1], starts[-1] + lengths[-1])]])
        lengths = np.concatenate([lengths[:1], lengths, lengths[-1:]])
    added, sizes = gap_steps(starts, lengths)
    near = source.take(np.minimum(np.searchsorted(source.starts, added), len(source.starts) - 1))
    holes = replace(near, starts=added, lengths=sizes, blank=np.ones(len(added), np.bool_))
    whole = Intervals(*map(np.concatenate, zip(vars(source).values(), vars(holes).values(), strict=True)))
    whole = whole.take(np.argsort(whole.starts, kind="stable"))
    known = np.flatnonzero(~whole.blank)
    if isinstance(rule, float):
        mended, values = whole.blank, np.where(whole.blank, rule, whole.values)
    elif not len(known):
        return whole
    elif rule == "linear":
        middles, places = whole.starts + whole.lengths / 2, np.arange(len(whole.starts))
        mended = whole.blank & (places > known[0]) & (places < known[-1])
        values = np.where(mended, np.interp(middles, middles[known], whole.values[known]), whole.values)
    else:
        latest = np.maximum.accumulate(np.where(whole.blank, -1, np.arange(len(whole.blank))))
        mended, values = whole.blank & (latest >= 0), whole.values[np.maximum(latest, 0)]
    return replace(whole, values=values, blank=whole.blank & ~mended, filled=mended)


@dataclass
class Aligned:
    """For each step."""

    values: Array
    lacking: Mask  # part of it is blank or has no row
    untouched: Mask  # no row reaches into it
    mixed: Mask  # its rows differ, under the rule "same"
    rows: Codes  # a blank row in it, or else one near it
    blank: Mask  # whether that row is blank
    used: Codes  # of the source's intervals


def align(source: Intervals, starts: Codes, lengths: Codes, rule: Rule) -> Aligned:
    ends = source.starts + np.maximum(source.lengths, 1)
    reach = starts + np.maximum(lengths, 1)  # a step of no length takes the value at its instant
    first = np.searchsorted(ends, starts, "right")
    counts = np.maximum(np.searchsorted(source.starts, reach, "left") - first, 0)
    step = np.repeat(np.arange(len(starts)), counts)
    row = ranges(first, counts)
    overlap = np.minimum(ends[row], reach[step]) - np.maximum(source.starts[row], starts[step])
    # A lone row has no known length, so it is for the step that starts with it.
    lone = (source.lengths[row] == 0) & (source.starts[row] == starts[step])
    overlap = np.where(lone, (reach - starts)[step], overlap)
    lacking = np.bincount(step, overlap * ~source.blank[row], len(starts)) < reach - starts
    near = np.minimum(first, len(source.starts) - 1)
    values, mixed = source.values[near], np.zeros(len(starts), np.bool_)
    if rule == "same":
        mixed[step[source.values[row] != values[step]]] = True
    else:
        whole = (
            (reach - starts)[step] if rule == "mean" else np.where(lone, overlap, np.maximum(source.lengths[row], 1))
        )
        shares = overlap / whole * (lengths[step] > 0 if rule == "sum" else 1)
        values = np.bincount(step, np.where(source.blank[row], 0, source.values[row]) * shares, len(starts)).astype(
            np.float64
        )
    holes = source.blank[row]
    near[step[holes][::-1]] = row[holes][::-1]
    return Aligned(
        values,
        lacking,
        counts == 0,
        mixed & ~lacking,
        source.rows[near],
        source.blank[near] & (counts > 0),
        np.unique(row),
    )
