"""A model's data over time, as one row of numbers for each series."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from heatspec.arrays import Codes, Floats, places_alike
from heatspec.check import model as m
from heatspec.data.layers import Layer
from heatspec.errors import HeatspecError
from heatspec.evaluate.instance import Instance

MOST_KINDS = 12  # of labels in a series that is compared by kind


@dataclass
class Profile:
    parameter: m.Parameter
    name: str
    values: Floats  # by step; a step with no data has the mean
    layer: Layer
    rows: Codes | None  # of the layer, by step, if the values may be rescaled


def profiles_of(instance: Instance, steps: m.Set) -> Iterator[Profile]:
    """Labels are counted by kind: 1 where a step has that label."""
    for parameter in instance.model.all(m.Parameter):
        if steps in parameter.sets and parameter not in (steps.chain, steps.weight, steps.duration):
            for layer in instance.layers(parameter):
                if parameter.sets.index(steps) in layer.axes:
                    yield from _of_layer(instance, layer, steps)


def _of_layer(instance: Instance, layer: Layer, steps: m.Set) -> Iterator[Profile]:
    parameter, count = layer.parameter, len(instance.members(steps))
    codes = dict(zip(layer.axes, layer.keys.codes(), strict=True))
    times = codes.pop(parameter.sets.index(steps))
    sets = [parameter.sets[axis] for axis in codes]
    for rows in places_alike(reversed(codes.values()), len(times)):
        if layer.blank[rows].all():
            continue
        labels = [
            instance.members(over).labels[found[rows[0]]] for over, found in zip(sets, codes.values(), strict=True)
        ]
        name = f"{parameter.name}[{', '.join(labels)}]" if labels else parameter.name
        if layer.blank[rows].any():  # it would go unnoticed on a day that is not picked
            row = int(rows[np.argmax(layer.blank[rows])])
            step = instance.members(steps).labels[times[row]]
            raise HeatspecError(layer.explain_blank(row, f"{name} at {step}", int(layer.blank[rows].sum()) - 1))
        rows = rows[np.argsort(times[rows])]
        given = layer.values[rows]
        kinds = np.unique(given)
        if parameter.type in ("number", "boolean"):
            finite = np.isfinite(given)
            default = parameter.default if isinstance(parameter.default, float) else np.nan
            values = np.full(count, default if np.isfinite(default) else given[finite].mean() if finite.any() else 0.0)
            values[times[rows][finite]] = given[finite]
            is_count = len(kinds) <= 24 and np.all(kinds == np.floor(kinds.astype(np.float64)))
            yield Profile(parameter, name, values, layer, rows if finite.sum() == count and not is_count else None)
        elif len(kinds) <= MOST_KINDS:
            for kind in kinds.tolist():
                values = np.zeros(count)
                values[times[rows]] = given == kind
                label = instance.members(parameter.type).labels[kind] if isinstance(parameter.type, m.Set) else kind
                yield Profile(parameter, f"{name} is {label}", values, layer, None)
