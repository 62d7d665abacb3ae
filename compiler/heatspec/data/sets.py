"""The members that the data gives to a set."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from heatspec.arrays import KeyMap, flatten
from heatspec.check.model import Set
from heatspec.data.labels import Labels, read_labels
from heatspec.data.layers import MembersOf, match_keys
from heatspec.data.members import Members, Pairs
from heatspec.data.plan import Cells, Membership
from heatspec.data.table import Key, Table
from heatspec.errors import error
from heatspec.syntax.tree import Text


def given_members(over: Set, membership: Membership | None) -> Members:
    source = membership.source if membership else [(label,) for label in over.default or ()]
    if isinstance(source, list):
        return Members.of(over, _listed(over, [labels[0] for labels in source]))
    assert membership is not None
    if isinstance(source, Cells):
        if source.spread:
            headers = [column.name for column in source.columns]
            return Members.of(
                over, read_labels(over, [headers], lambda row, _: source.table.place(-1, source.columns[row]))
            )
        return Members.of(over, Key(over, None, source.columns, membership.position, source.table).labels)
    keys = [key for key in source.keys if key.set is over] or [key for key in source.keys if key.set.is_akin_to(over)]
    if not keys:
        fix = f"Add to the table 'keys: {{{over.name}: COLUMN}}'."
        raise error(f"the table {source.name} has no key for {over.name}", membership.position, fix)
    source.check_keys()
    if len(keys) == 1:
        return Members.of(over, keys[0].labels)
    texts = [text for row in zip(*(key.labels.texts for key in keys), strict=True) for text in row]
    return Members.of(
        over, read_labels(over, [texts], lambda at, _: keys[at % len(keys)].labels.place(at // len(keys)))
    )


def _listed(over: Set, written: Sequence[Text]) -> Labels:
    labels = read_labels(over, [written], lambda row, _: written[row].position)
    for row, text in enumerate(labels.texts):
        if labels.first_rows[text] != row:
            raise error(f"duplicate member of {over.name}: '{written[row]}'", written[row].position, "Keep one.")
    return labels


def given_pairs(over: Set, membership: Membership | None, members: MembersOf) -> Pairs:
    shape = [len(members(part)) for part in over.within]
    source = membership.source if membership else []
    if isinstance(source, list):
        codes = [members(part).written([pair[axis] for pair in source]) for axis, part in enumerate(over.within)]
        keys = flatten(shape, codes)
        repeated = np.setdiff1d(np.arange(len(keys)), np.unique(keys, return_index=True)[1])
        if len(repeated):
            pair = source[repeated[0]]
            raise error(f"duplicate member of {over.name}: {', '.join(pair)}", pair[0].position, "Keep one.")
        return Pairs(KeyMap(shape, keys))
    assert membership is not None
    axes: dict[int, tuple[str | None, Set]] = {axis: (None, part) for axis, part in enumerate(over.within)}
    matched = match_keys(source, axes, in_order=True) if isinstance(source, Table) else {}
    if not isinstance(source, Table) or len(matched) != len(axes):
        wanted = " and ".join(part.name for part in over.within)
        raise error(f"{over.name} needs a table with keys for {wanted}", membership.position)
    source.check_keys()
    labels = [matched[axis].labels for axis in axes]
    codes = [members(part).require(key.texts, key.place) for part, key in zip(over.within, labels, strict=True)]
    keys = flatten(shape, codes)
    return Pairs(KeyMap(shape, keys[np.sort(np.unique(keys, return_index=True)[1])]))
