"""Array types, and the map from tuples of integer codes to positions."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from heatspec.errors import error

Array = NDArray[Any]
Floats = NDArray[np.float64]
Codes = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


def flatten(shape: Sequence[int], codes: Sequence[Codes]) -> Codes:
    """One integer for each tuple of codes, ordered as the tuples are."""
    if math.prod(shape) >= 2**63:
        raise error(f"{' x '.join(map(str, shape))} combinations of labels are too many to number")
    flat = np.zeros((), np.int64)
    for size, code in zip(shape, codes, strict=True):
        flat = flat * size + code
    return np.asarray(flat)


def first_true(mask: Mask, *arrays: Array) -> list[Any]:
    """What each array holds at the first place where `mask` does."""
    shape = np.broadcast_shapes(mask.shape, *(array.shape for array in arrays))
    where = np.unravel_index(np.argmax(mask), (1,) * (len(shape) - mask.ndim) + mask.shape)
    return [np.broadcast_to(array, shape)[where] for array in arrays]


class KeyMap:
    """Numbers some of the tuples in a product of sets, or all of them if `keys` is None."""

    def __init__(self, shape: Sequence[int], keys: Codes | None = None) -> None:
        self.shape = tuple(shape)
        self.keys = keys  # flattened, without repeats

    def __len__(self) -> int:
        return math.prod(self.shape) if self.keys is None else len(self.keys)

    def find(self, codes: Sequence[Codes]) -> Codes:
        """The position of each tuple; -1 for one that is not here."""
        flat = flatten(self.shape, codes)
        if self.keys is None:
            return flat
        if math.prod(self.shape) <= 4 * len(self.keys) + 100_000:
            return np.asarray(self._table[flat])
        if not len(self.keys):
            return np.full(flat.shape, -1)
        order, ascending = self._sorted
        nearest = np.minimum(np.searchsorted(ascending, flat), len(ascending) - 1)
        return np.where(ascending[nearest] == flat, order[nearest], -1)

    def codes(self, positions: Codes | None = None) -> list[Codes]:
        """For each set, the code at each position."""
        positions = np.arange(len(self)) if positions is None else positions
        if not self.shape or not len(self):
            return [positions for _ in self.shape]
        return list(np.unravel_index(positions if self.keys is None else self.keys[positions], self.shape))

    @cached_property
    def _table(self) -> Codes:
        assert self.keys is not None
        table = np.full(math.prod(self.shape), -1, np.int32)
        table[self.keys] = np.arange(len(self.keys))
        return table

    @cached_property
    def _sorted(self) -> tuple[Codes, Codes]:
        assert self.keys is not None
        order = np.argsort(self.keys, kind="stable")
        return order, self.keys[order]


def ranges(starts: Codes, counts: Codes) -> Codes:
    """For each start, that many numbers from it on; all in a row."""
    return np.asarray(np.arange(counts.sum()) + np.repeat(starts - (np.cumsum(counts) - counts), counts))


def groups_of(numbers: Codes, count: int) -> list[Codes]:
    """For each number from 0, the places that have it, rising."""
    order = np.argsort(numbers.astype(np.min_scalar_type(count)), kind="stable").astype(np.int32)
    return np.split(order, np.cumsum(np.bincount(numbers, minlength=count))[:-1])


def places_alike(codes: Iterable[Codes], count: int) -> list[Codes]:
    """Of `count` places, those that agree in all the codes, group by group."""
    if not (columns := list(codes)) or not count:
        return [np.arange(count)] if count else []
    order = np.lexsort(columns)
    changes = np.any([np.diff(column[order]) != 0 for column in columns], axis=0)
    return np.split(order, np.flatnonzero(changes) + 1)
