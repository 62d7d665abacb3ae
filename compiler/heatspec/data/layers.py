"""Turns a parameter's bindings into arrays keyed by the codes of members."""

from __future__ import annotations

import bisect
import copy
import itertools

import numpy as np

from heatspec.arrays import Array, Codes, KeyMap, Mask, flatten
from heatspec.data.cells import first_violation
from heatspec.data.piece import Piece, Sets
from heatspec.data.plan import Binding, Rank
from heatspec.data.sources import Source
from heatspec.errors import Diagnostic, Position, each, error
from heatspec.units import Currency


class Layer:
    """Pieces of one rank over the same indices. Along the parameter's other indices their values repeat."""

    def __init__(self, pieces: list[Piece], sets: Sets) -> None:
        self.pieces = pieces
        self.parameter = parameter = pieces[0].binding.parameter
        self.axes = sorted(pieces[0].codes)
        self.values: Array = np.concatenate([piece.values for piece in pieces])
        self.blank: Mask = np.concatenate([piece.blank for piece in pieces])
        self._starts = [0, *itertools.accumulate(len(piece.values) for piece in pieces)]
        self._members = [sets.members(parameter.sets[axis]) for axis in self.axes]
        shape = [len(over) for over in self._members]
        codes = [np.concatenate([piece.codes[axis] for piece in pieces]) for axis in self.axes]
        keys = np.broadcast_to(flatten(shape, codes), self.values.shape)
        if wrong := first_violation(parameter, self.values, self.blank):
            row = int(np.argmax(wrong[0]))
            more = f" (and {wrong[0].sum() - 1} more)" if wrong[0].sum() > 1 else ""
            raise error(f"{self._name(row)} {wrong[1]}{more}", self._origin(row), wrong[2])
        self._rows = self._distinct(keys)
        if self._rows is not None:
            keys, self.values, self.blank = keys[self._rows], self.values[self._rows], self.blank[self._rows]
        self.keys = KeyMap(shape, keys)

    def select(self, rows: Codes, keys: KeyMap, values: Array) -> Layer:
        """Some of the rows, under other keys."""
        part = copy.copy(self)
        part.keys, part.values, part.blank = keys, values, self.blank[rows]
        part._rows = rows if self._rows is None else self._rows[rows]
        return part

    def _distinct(self, keys: Codes) -> Codes | None:
        """The rows to keep where keys repeat, as they do when a table has more keys than the parameter."""
        if np.all(keys[1:] > keys[:-1]):
            return None
        if self.pieces[0].binding.rank is Rank.OVERRIDE:  # the last flag wins
            return len(keys) - 1 - np.unique(keys[::-1], return_index=True)[1]
        _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
        twins = firsts[groups]
        differs = (self.blank != self.blank[twins]) | (~self.blank & (self.values != self.values[twins]))
        if differs.any():
            row = int(np.argmax(differs))
            fix = f"The other is at {self._origin(int(twins[row]))}. Give it once, or declare it over more indices."
            raise error(f"{self._name(row)} is given two different values", self._origin(row), fix)
        return firsts

    def _name(self, row: int) -> str:
        labels = [index.name for index in self.parameter.indices]
        piece, at = self._piece(row)
        for axis, over in zip(self.axes, self._members, strict=True):
            labels[axis] = over.labels[piece.codes[axis][at]]
        return self.parameter.labelled(labels)

    def _piece(self, row: int) -> tuple[Piece, int]:
        number = bisect.bisect_right(self._starts, row) - 1
        return self.pieces[number], row - self._starts[number]

    def _origin(self, row: int) -> Position:
        piece, at = self._piece(row)
        return piece.place(at)

    def source_of(self, row: int) -> tuple[Piece, int]:
        return self._piece(row if self._rows is None else int(self._rows[row]))

    def explain_blank(self, row: int, name: str, more: int) -> Diagnostic:
        piece, at = self.source_of(row)
        why, fix = piece.why(at)
        return Diagnostic(f"{name} {why}{f' (and {more} more)' if more else ''}", piece.place(at), fix)


def make_layers(bindings: list[Binding], sets: Sets, currency: Currency) -> list[Layer]:
    """The layers, the one that wins first."""
    groups: dict[tuple[int, int, tuple[int, ...]], list[Piece]] = {}
    for pieces in each(Source(binding, sets, currency).pieces for binding in bindings):
        for piece in pieces:
            key = (piece.binding.rank, len(piece.binding.labels), tuple(sorted(piece.codes)))
            groups.setdefault(key, []).append(piece)
    return [Layer(groups[key], sets) for key in sorted(groups, reverse=True)]
