"""A frame is the combinations of labels at which an expression is evaluated.

It is a product of axes, and every array in it broadcasts against its shape. A value that depends on `t` alone is
therefore held once, however many other indices there are. A condition merges just the axes that it depends on, so
a product of sets is never written out before it has been cut down.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np

from heatspec.arrays import Array, Codes, Mask, ranges
from heatspec.check.model import Set
from heatspec.check.nodes import Index
from heatspec.errors import Diagnostic, HeatspecError

Bound = dict[str, tuple[Set, Codes]]


def bind(indices: Sequence[Index], codes: Sequence[Codes]) -> Bound:
    return {index.name: (index.set, code) for index, code in zip(indices, codes, strict=True)}


def axes_of(array: Array) -> set[int]:
    """The axes along which it varies. They count from the right, as new ones are added on the left."""
    return {axis - array.ndim for axis, size in enumerate(array.shape) if size != 1}


class Frame:
    def __init__(
        self,
        shape: tuple[int, ...] = (),
        indices: Bound | None = None,
        parent: Frame | None = None,
        picks: dict[int, Codes] | None = None,
        spread: Callable[[Mask], Mask] | None = None,
    ) -> None:
        self.shape = shape
        self.size = math.prod(shape)
        self.indices = indices or {}
        self._parent = parent
        self._picks = picks  # for each axis of the parent that was merged, the places that were kept
        self._spread = spread  # set on a detached frame: turns a mask here into one on the parent

    @cached_property
    def numbering(self) -> Codes:
        numbers: Array = np.arange(self.size, dtype=np.int32 if self.size < 2**31 else np.int64)
        return numbers.reshape(self.shape)

    def flat(self, array: Array) -> Array:
        return np.broadcast_to(array, self.shape).ravel()

    def new_axis(self, values: Array) -> Array:
        """`values` laid along the axis that `extend` adds."""
        return values.reshape(-1, *(1,) * len(self.shape))

    def extend(self, size: int, indices: Bound) -> Frame:
        added = {name: (over, self.new_axis(codes)) for name, (over, codes) in indices.items()}
        return Frame((size, *self.shape), self.indices | added, self)

    def rebind(self, indices: Bound) -> Frame:
        """The same combinations under other index letters."""
        return Frame(self.shape, indices, self)

    def detach(self, indices: Bound) -> Frame:
        """Only the axes along which `indices` vary. What is computed there broadcasts against this frame."""
        shape = np.broadcast_shapes((1,) * len(self.shape), *(codes.shape for _, codes in indices.values()))
        return Frame(shape, indices, self, spread=lambda mask: mask)

    def project(self, names: Iterable[str]) -> Frame:
        return self.detach({name: bound for name, bound in self.indices.items() if name in names})

    def keep(self, mask: Mask) -> Frame:
        if mask.all():
            return self
        axes = sorted(axes_of(mask))
        if not axes:
            return self.extend(0, {})
        return self._merge(dict(zip(axes, np.nonzero(np.squeeze(mask)), strict=True)))

    def join(self, left: Array, right: Array, allow: Callable[[int], None]) -> Frame:
        """Where `left == right`. If they vary along different axes, their product is never formed.

        `allow` is told the size of what is about to be made.
        """
        left_axes, right_axes = sorted(axes_of(left)), sorted(axes_of(right))
        if not left_axes or not right_axes or set(left_axes) & set(right_axes):
            allow(math.prod(np.broadcast_shapes(left.shape, right.shape)))
            return self.keep(np.asarray(left == right))
        order = np.argsort(right, axis=None, kind="stable")
        ascending = right.ravel()[order]
        starts = np.searchsorted(ascending, left.ravel(), "left")
        counts = np.searchsorted(ascending, left.ravel(), "right") - starts
        allow(int(counts.sum()))
        from_left = np.repeat(np.arange(left.size), counts)
        from_right = order[ranges(starts, counts)]
        picks: dict[int, Codes] = {}
        for axes, places in ((left_axes, from_left), (right_axes, from_right)):
            picks |= dict(zip(axes, np.unravel_index(places, [self.shape[axis] for axis in axes]), strict=True))
        return self._merge(picks)

    def _merge(self, picks: dict[int, Codes]) -> Frame:
        shape = [1 if axis in picks else self.shape[axis] for axis in range(-len(self.shape), 0)]
        shape[max(picks)] = len(picks[max(picks)])
        merged = Frame(tuple(shape), None, self, picks)
        merged.indices = {name: (over, merged._pick(codes)) for name, (over, codes) in self.indices.items()}
        return merged

    def _pick(self, array: Array) -> Array:
        axes = sorted(axes_of(array) & self._picks.keys()) if self._picks else []
        if not axes or not self._picks:
            return array
        front = list(range(len(axes)))
        padded = array.reshape((1,) * (len(self.shape) - array.ndim) + array.shape)
        picked = np.moveaxis(padded, axes, front)[tuple(self._picks[axis] for axis in axes)]
        restored = np.moveaxis(np.expand_dims(picked, front[1:]), front, axes)
        return np.swapaxes(restored, axes[0], max(self._picks))

    def carry(self, array: Array, origin: Frame) -> Array:
        """An array of `origin`, a frame that this one was made from, as it is here."""
        if self is origin:
            return array
        assert self._parent is not None and self._spread is None
        return self._pick(self._parent.carry(array, origin))

    def places_in(self, origin: Frame) -> Codes:
        """For each combination here, the number of the one in `origin` that it came from."""
        return self.flat(self.carry(origin.numbering, origin))

    def blame(self, mask: Mask, origin: Frame) -> Mask:
        """The combinations of `origin`, a detached frame, that led to those where `mask` holds."""
        base = self
        while base._spread is None and base._parent is not None:
            base = base._parent
        hit = np.zeros(base.size, np.bool_)
        hit[self.places_in(base)[self.flat(mask)]] = True
        if base is origin:
            return hit.reshape(base.shape)
        assert base._parent is not None and base._spread is not None
        return base._parent.blame(base._spread(hit.reshape(base.shape)), origin)


class Fault(HeatspecError):
    """An expression has no value where `mask` holds. If it is `undefined`, the data is whole but the sum is not."""

    def __init__(self, diagnostic: Diagnostic, frame: Frame, mask: Mask, undefined: bool = False) -> None:
        super().__init__(diagnostic)
        self.frame = frame
        self.mask = mask
        self.undefined = undefined
