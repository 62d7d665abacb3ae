"""Picks the days that stand for a run of days, with tsam."""

from __future__ import annotations

import warnings
from dataclasses import dataclass

import numpy as np

from heatspec.arrays import Codes, Floats, Mask

UNHEEDED = 1e-6  # tsam's least weight


@dataclass
class Picked:
    stand_ins: Codes  # for each day, the one that stands for it
    values: Floats  # by series, day and step, as the stand-ins give them


def pick_days(values: Floats, weights: Floats, rescaled: Mask, count: int, extremes: set[int]) -> Picked:
    """`values` is by series, day and step. An extreme day stands for itself alone."""
    picked = Picked(np.arange(values.shape[1]), values.copy())
    rest = np.setdiff1d(picked.stand_ins, list(extremes))
    if len(rest) <= count:
        return picked
    if not len(values):
        picked.stand_ins[rest] = rest[0]
        return picked
    import pandas as pd
    import tsam

    # One series may be bound many times over.
    distinct, firsts, twins = np.unique(
        values[:, rest].reshape(len(values), -1), axis=0, return_index=True, return_inverse=True
    )
    heeded = np.full(len(distinct), UNHEEDED)
    np.maximum.at(heeded, twins, weights)
    names = [f"s{at:07}" for at in range(len(distinct))]
    hours = pd.date_range("2001-01-01", periods=distinct.shape[1], freq="h")  # tsam counts steps by the clock
    with warnings.catch_warnings(action="ignore"):
        found = tsam.aggregate(
            pd.DataFrame(distinct.T, hours, names),
            count,
            period_duration=values.shape[2],
            cluster=tsam.ClusterConfig(method="hierarchical", representation="medoid"),
            weights=dict(zip(names, heeded.tolist(), strict=True)),
            preserve_column_means=bool(rescaled.any()),
            rescale_exclude_columns=[name for name, at in zip(names, firsts, strict=True) if not rescaled[at]],
        )
    picked.stand_ins[rest] = rest[np.asarray(found.clustering.cluster_centers)[found.cluster_assignments]]
    picked.values[:] = values[:, picked.stand_ins]
    scaled = found.reconstructed[names].to_numpy().T[twins].reshape(len(values), len(rest), -1)
    limits = (extreme(values, axis=(1, 2), keepdims=True) for extreme in (np.min, np.max))
    picked.values[np.ix_(rescaled, rest)] = np.clip(scaled, *limits)[rescaled]
    return picked
