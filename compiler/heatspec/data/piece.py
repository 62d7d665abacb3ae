"""The values that one literal or column gives to a parameter."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from heatspec.arrays import Array, Codes, Mask
from heatspec.check.model import Set
from heatspec.data.members import Members
from heatspec.data.plan import Binding
from heatspec.errors import Position


class Sets(Protocol):
    def members(self, over: Set) -> Members: ...

    def step_lengths(self, over: Set) -> Codes:
        """In seconds."""


def why_blank(_: int) -> tuple[str, str]:
    return "is blank or not a number", "A blank is never read as zero or as the default: write the value."


@dataclass
class Piece:
    """`codes` has an array for each index that the values are given over."""

    codes: dict[int, Codes]
    values: Array
    blank: Mask
    place: Callable[[int], Position]
    binding: Binding
    why: Callable[[int], tuple[str, str]] = why_blank  # a blank one has no value, and the fix
    origin: str = ""  # the table and column
    filled: int = 0
    aligned: str = ""  # how, if it was brought onto other steps
