"""Turns a parameter's bindings into arrays keyed by the codes of members."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from heatspec.arrays import Array, Codes, KeyMap, Mask, flatten
from heatspec.check.literals import read_literal
from heatspec.check.model import Parameter, Set
from heatspec.data.cells import first_violation, read_numbers, read_texts, read_truths
from heatspec.data.members import Members
from heatspec.data.plan import Binding, Cells, Rank
from heatspec.data.table import Column, Key, Table
from heatspec.errors import Position, each, error
from heatspec.syntax.tree import Text
from heatspec.units import Currency

MembersOf = Callable[[Set], Members]


@dataclass
class Piece:
    """The values from one literal or column. `codes` has an array for each index that they are given over."""

    codes: dict[int, Codes]
    values: Array
    blank: Mask
    place: Callable[[int], Position]
    binding: Binding


class Layer:
    """Pieces of one rank over the same indices. Along the parameter's other indices their values repeat."""

    def __init__(self, pieces: list[Piece], members: MembersOf) -> None:
        self.pieces = pieces
        self.parameter = parameter = pieces[0].binding.parameter
        self.axes = sorted(pieces[0].codes)
        self.values: Array = np.concatenate([piece.values for piece in pieces])
        self.blank: Mask = np.concatenate([piece.blank for piece in pieces])
        self._starts = [0, *itertools.accumulate(len(piece.values) for piece in pieces)]
        self._members = [members(parameter.sets[axis]) for axis in self.axes]
        shape = [len(over) for over in self._members]
        self._codes = [np.concatenate([piece.codes[axis] for piece in pieces]) for axis in self.axes]
        keys = np.broadcast_to(flatten(shape, self._codes), self.values.shape)
        if wrong := first_violation(parameter, self.values, self.blank):
            row = int(np.argmax(wrong[0]))
            more = f" (and {wrong[0].sum() - 1} more)" if wrong[0].sum() > 1 else ""
            raise error(f"{self._name(row)} {wrong[1]}{more}", self._origin(row), wrong[2])
        self._rows = self._distinct(keys)
        if self._rows is not None:
            keys, self.values, self.blank = keys[self._rows], self.values[self._rows], self.blank[self._rows]
        self.keys = KeyMap(shape, keys)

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
        for axis, over, codes in zip(self.axes, self._members, self._codes, strict=True):
            labels[axis] = over.labels[codes[row]]
        return self.parameter.labelled(labels)

    def _origin(self, row: int) -> Position:
        number = bisect.bisect_right(self._starts, row) - 1
        return self.pieces[number].place(row - self._starts[number])

    def place(self, row: int) -> Position:
        return self._origin(row if self._rows is None else int(self._rows[row]))


def make_layers(bindings: list[Binding], members: MembersOf, currency: Currency) -> list[Layer]:
    """The layers, the one that wins first."""
    groups: dict[tuple[int, int, tuple[int, ...]], list[Piece]] = {}
    for pieces in each(_Pieces(binding, members, currency).all for binding in bindings):
        for piece in pieces:
            key = (piece.binding.rank, len(piece.binding.labels), tuple(sorted(piece.codes)))
            groups.setdefault(key, []).append(piece)
    return [Layer(groups[key], members) for key in sorted(groups, reverse=True)]


def match_keys(table: Table, axes: Mapping[int, tuple[str | None, Set]], in_order: bool) -> dict[int, Key]:
    """Which key of the table stands for which index. With `in_order`, a lone key stands for the first that fits."""
    matched: dict[int, Key] = {}
    for root in dict.fromkeys(key.set.lineage[-1] for key in table.keys):
        keys = [key for key in table.keys if key.set.is_akin_to(root)]
        free = [axis for axis, (_, over) in axes.items() if over.is_akin_to(root)]
        for key in list(keys):
            exact = [axis for axis in free if key.letter and axes[axis][0] == key.letter]
            exact = exact or [axis for axis in free if not key.letter and axes[axis][1] is key.set]
            if len(exact) == 1:
                matched[exact[0]] = key
                keys.remove(key)
                free.remove(exact[0])
        if keys and free and len(keys) != len(free) and not (in_order and len(keys) == 1):
            letters = " or ".join(filter(None, (axes[axis][0] for axis in free)))
            fix = f"Key the table by the index letter, {letters}." if letters else None
            raise error(f"it is not clear which index this key of {table.name} stands for", keys[0].position, fix)
        keys.sort(key=lambda key: root.letters.index(key.letter) if key.letter in root.letters else 0)
        matched |= dict(zip(free, keys, strict=False))
    return matched


def key_codes(key: Key, over: Set, members: MembersOf) -> Codes:
    """The code in `over` of each row's label; -1 for a member of the key's own set that `over` leaves out."""
    codes = members(key.set).require(key.labels.texts, key.labels.place)
    return codes if key.set is over else members(over).find(key.labels.texts)


class _Pieces:
    def __init__(self, binding: Binding, members: MembersOf, currency: Currency) -> None:
        self.binding = binding
        self.parameter: Parameter = binding.parameter
        self.members = members
        self.currency = currency

    def all(self) -> list[Piece]:
        fixed = {axis: self.code(self.parameter.sets[axis], label) for axis, label in enumerate(self.binding.labels)}
        source = self.binding.source
        if isinstance(source, Cells):
            return list(self.from_cells(source, fixed))
        value = read_literal(source, self.parameter, self.currency)
        if isinstance(self.parameter.type, Set):
            values: Array = self.code(self.parameter.type, source)
        else:
            values = np.array([value], dtype=object if self.parameter.type == "text" else None)
        return [Piece(fixed, values, np.zeros(1, np.bool_), lambda _: source.position, self.binding)]

    def code(self, over: Set, label: Text) -> Codes:
        return self.members(over).written([label])

    def from_cells(self, cells: Cells, fixed: dict[int, Codes]) -> Iterator[Piece]:
        table, sets = cells.table, self.parameter.sets
        free = {axis: (index.name, index.set) for axis, index in enumerate(self.parameter.indices)}
        free = {axis: index for axis, index in free.items() if axis not in fixed}
        table.check_keys()
        if not table.keys and cells.row is None and len(table) != 1:
            fix = "Rows are matched by label, never by place: give the table 'keys'."
            raise error(f"the table {table.name} has {len(table)} rows and no keys", self.binding.position, fix)
        matched = match_keys(table, free, cells.spread or self.binding.rank is Rank.AUTOMATIC)
        codes = {axis: key_codes(key, sets[axis], self.members) for axis, key in matched.items()}
        keep = np.ones(len(table), np.bool_)
        for found in codes.values():
            keep &= found >= 0
        spare = [key for key in table.keys if key not in matched.values()]
        for axis, code in fixed.items():
            # Under a member, a table that is keyed by its set gives that member's own rows.
            if key := next((key for key in spare if key.set.is_akin_to(sets[axis])), None):
                keep &= key_codes(key, sets[axis], self.members) == code[0]
                spare.remove(key)
        rows = np.flatnonzero(keep) if cells.row is None else np.array([cells.row])
        codes = {axis: found[rows] for axis, found in codes.items()}
        codes |= {axis: np.repeat(code, len(rows)) for axis, code in fixed.items()}
        if not cells.spread:
            yield self.piece(cells, cells.columns, rows, codes)
            return
        left = [axis for axis in free if axis not in matched]
        if len(left) != 1:
            message = f"{cells} needs one index of {self.parameter.signature} that its keys leave over, not {len(left)}"
            raise error(message, self.binding.position)
        names = [column.name for column in cells.columns]
        spread = self.members(sets[left[0]]).require(names, lambda number: table.place(-1, cells.columns[number]))
        for column, member in zip(cells.columns, spread, strict=True):
            yield self.piece(cells, (column,), rows, codes | {left[0]: np.full(len(rows), member)})

    def piece(self, cells: Cells, columns: Sequence[Column], rows: Codes, codes: dict[int, Codes]) -> Piece:
        table, parameter = cells.table, self.parameter

        def place(index: int) -> Position:
            return table.place(int(rows[index]), columns[0])

        if parameter.type == "number":
            numbers = read_numbers(table, columns[0], rows, cells.unit or columns[0].unit, parameter, self.currency)
            return Piece(codes, numbers, np.isnan(numbers), place, self.binding)
        values, blank = read_texts(table, tuple(columns), rows)
        if parameter.type == "boolean":
            values = read_truths(values, blank, parameter, place)
        elif isinstance(parameter.type, Set):
            values = self.members(parameter.type).require(values.tolist(), place, excused=blank)
        return Piece(codes, values, blank, place, self.binding)
