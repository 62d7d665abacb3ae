"""The labels of a key, column by column, in the one spelling that members have."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from heatspec.arrays import Codes
from heatspec.check.model import Set
from heatspec.data.stamps import looks_like_date, read_stamp, stamp_label
from heatspec.errors import Position, error

JOINER = "/"  # between the parts of a compound label


@dataclass(eq=False)
class Labels:
    """A label for each row of a list or table."""

    texts: list[str]
    place: Callable[[int], Position]
    instants: Codes | None = None  # seconds since 1970, if the labels are or hold time stamps

    @cached_property
    def first_rows(self) -> dict[str, int]:
        """Each label once, in order, with the first row that has it."""
        first: dict[str, int] = {}
        for row, text in enumerate(self.texts):
            first.setdefault(text, row)
        return first


def takes_stamps(over: Set) -> bool:
    return any(kin.ordered for kin in over.lineage)


def read_labels(over: Set, parts: Sequence[Sequence[str]], place: Callable[[int, int], Position]) -> Labels:
    """`parts` has one sequence for each column of the key; `place` takes a row and a part."""
    columns, instants = [], None
    for number, part in enumerate(parts):
        texts = list(map(str, part))
        if "" in texts:
            raise error(f"a blank is not a member of {over.name}", place(texts.index(""), number), "Give it a label.")
        if takes_stamps(over) and any(map(looks_like_date, set(texts))):
            seconds = {text: read_stamp(text) for text in dict.fromkeys(texts)}
            for text, second in seconds.items():
                if second is None:
                    fix = "Write stamps like 2025-01-15T06:00Z."
                    raise error(f"cannot read '{text}' as a time stamp", place(texts.index(text), number), fix)
            spelt = {text: stamp_label(second or 0) for text, second in seconds.items()}
            instants, texts = np.array([seconds[text] for text in texts]), [spelt[text] for text in texts]
        columns.append(texts)
    joined = columns[0] if len(columns) == 1 else [JOINER.join(row) for row in zip(*columns, strict=True)]
    return Labels(joined, lambda row: place(row, 0), instants)


def respell(label: str) -> str:
    """A label written by hand, with any time stamp in it spelt as members are."""
    parts = ((part, read_stamp(part)) for part in label.split(JOINER))
    return JOINER.join(part if seconds is None else stamp_label(seconds) for part, seconds in parts)
