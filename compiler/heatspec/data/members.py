"""The members of a set. A member's code is its place in the set."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from heatspec.arrays import Array, Codes, Floats, KeyMap, Mask
from heatspec.check.model import Set
from heatspec.data.labels import Labels, respell
from heatspec.errors import Diagnostic, HeatspecError, Position, error, suggest
from heatspec.syntax.tree import Text


@dataclass(eq=False)
class Members:
    set: Set
    labels: list[str]
    place: Callable[[int], Position]
    instants: Codes | None = None
    chains: Codes | None = None  # the number of each member's chain, if there are several
    lengths: Codes | None = None  # in seconds, where the data states them; else 0
    only_time: bool = True  # the labels are time stamps with nothing joined to them
    zone: str | None = None  # of a stamp that is written in a spec with no offset

    @classmethod
    def of(cls, over: Set, labels: Labels, lengths: Codes | None = None) -> Members:
        members = cls(over, labels.texts, labels.place, only_time=labels.only_time)
        if labels.timeline:
            members.instants, members.lengths = (
                labels.timeline.running,
                labels.timeline.lengths if lengths is None else lengths,
            )
        return members.take(over, np.fromiter(labels.first_rows.values(), np.int64))

    def __len__(self) -> int:
        return len(self.labels)

    def take(self, over: Set, codes: Codes) -> Members:
        """These members, in this order, as members of `over`."""
        arrays = (None if array is None else array[codes] for array in (self.instants, self.chains, self.lengths))
        instants, chains, lengths = arrays
        labels = [self.labels[code] for code in codes.tolist()]
        return Members(
            over,
            labels,
            lambda code: self.place(int(codes[code])),
            instants,
            chains,
            lengths,
            self.only_time,
            self.zone,
        )

    @cached_property
    def _codes(self) -> dict[str, int]:
        return {label: code for code, label in enumerate(self.labels)}

    @cached_property
    def texts(self) -> Array:
        return np.array(self.labels, dtype=object)

    def find(self, labels: Sequence[str], exactly: bool = False) -> Codes:
        """The code of each label; -1 for one that is not a member."""
        known = self._codes
        codes = np.fromiter((known.get(label, -1) for label in labels), np.int32, len(labels))
        if self.instants is not None and not exactly:
            for row in np.flatnonzero(codes < 0).tolist():
                codes[row] = known.get(respell(labels[row], self.zone), -1)
        return codes

    def require(self, labels: Sequence[str], place: Callable[[int], Position], excused: Mask | None = None) -> Codes:
        codes = self.find(labels)
        unknown = np.flatnonzero(codes < 0 if excused is None else (codes < 0) & ~excused)
        if len(unknown):
            rows = list({labels[row]: row for row in unknown[::-1].tolist()}.values())
            rows.sort()
            shown = rows if len(rows) <= 3 else rows[:1]
            raise HeatspecError(*(self.stranger(labels[row], place(row), len(rows) - len(shown)) for row in shown))
        return codes

    def written(self, labels: Sequence[Text]) -> Codes:
        return self.require(labels, lambda row: labels[row].position)

    def stranger(self, label: str, position: Position, more: int = 0) -> Diagnostic:
        name = self.set.name
        if self.instants is not None and len(self):
            fix: str | None = f"The members run from {self.labels[0]} to {self.labels[-1]}."
        else:
            fix = suggest(label, self.labels, "The members are") or f"{name} has no members; list them under 'data'."
        rest = f", nor are {more} more labels" if more else ""
        return Diagnostic(f"'{label}' is not a member of {name}{rest}", position, fix)

    def arranged(self, chain_names: Array | None) -> Members:
        """Cut into chains, with time stamps sorted within each."""
        if chain_names is not None:
            numbers: dict[str, int] = {}
            self.chains = np.array([numbers.setdefault(name, len(numbers)) for name in chain_names.tolist()], np.int64)
        if self.instants is None:
            return self
        chains = np.zeros(len(self), np.int64) if self.chains is None else self.chains
        order = np.lexsort((self.instants, chains))
        repeats = np.flatnonzero((np.diff(self.instants[order]) == 0) & (np.diff(chains[order]) == 0))
        if len(repeats):
            first, second = order[repeats[0] : repeats[0] + 2].tolist()
            message = f"{self.labels[first]} and {self.labels[second]} are the same instant in one chain"
            raise error(message, self.place(second), "Bind 'chain' to the column that tells them apart.")
        return self.take(self.set, order)

    @cached_property
    def _layout(self) -> tuple[Codes, Codes, Codes, Codes]:
        """The codes chain by chain; and for each member, its chain's start there, its rank in it, and its length."""
        chains = np.zeros(len(self), np.int64) if self.chains is None else self.chains
        sequence = np.argsort(chains, kind="stable")
        lengths = np.bincount(chains)
        starts = (np.cumsum(lengths) - lengths)[chains]
        return sequence, starts, np.argsort(sequence) - starts, lengths[chains]

    @property
    def ranks(self) -> Codes:
        return self._layout[2]

    @property
    def places(self) -> Codes:
        """When the chains are laid end to end."""
        return np.asarray(self._layout[1] + self._layout[2])

    @property
    def is_last(self) -> Mask:
        return np.asarray(self._layout[2] == self._layout[3] - 1)

    def neighbours(self, offset: int, wrap: bool) -> Codes:
        """For each member, the one `offset` further along its chain; -1 past the end."""
        sequence, starts, ranks, lengths = self._layout
        inside = wrap | ((ranks + offset >= 0) & (ranks + offset < lengths))
        return np.where(inside, sequence[starts + (ranks + offset) % lengths], -1)

    @cached_property
    def spans(self) -> Floats:
        """Hours to the next stamp. A chain's last step is as long as the one before; any other step is an hour."""
        if self.instants is None:
            return np.ones(len(self))
        after, before = self.neighbours(1, False), self.neighbours(-1, False)
        hours = np.where(after >= 0, (self.instants[after] - self.instants) / 3600, 1.0)
        hours = np.where((after < 0) & (before >= 0), hours[before], hours)
        if self.lengths is None:
            return hours
        return np.where((after < 0) & (self.lengths > 0), self.lengths / 3600, hours)


@dataclass(eq=False)
class Pairs:
    """The members of a set of pairs, or of longer tuples."""

    keys: KeyMap

    def __len__(self) -> int:
        return len(self.keys)

    @cached_property
    def columns(self) -> list[Codes]:
        return self.keys.codes()
