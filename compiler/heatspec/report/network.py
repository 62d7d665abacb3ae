"""A drawing of each set of links."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path

from heatspec.arrays import Floats
from heatspec.check import model as m
from heatspec.database import quote
from heatspec.report.source import Chart, Source, words

MOST_NODES = 600


def networks(source: Source) -> Iterator[Chart]:
    sets = {over.qualified: over for over in source.model.all(m.Set)}
    for (name,) in source.sql("SELECT DISTINCT set_name FROM _links ORDER BY ALL"):
        links = source.sql("SELECT label, from_label, to_label FROM _links WHERE set_name = ?", name)
        nodes = {label: at for at, label in enumerate(dict.fromkeys(end for _, *ends in links for end in ends))}
        if len(nodes) > MOST_NODES:
            yield {
                "kind": "text",
                "title": words(name),
                "note": f"With {len(nodes):,} nodes, this is too large to draw.",
            }
            continue
        ends = np.array([[nodes[start], nodes[end]] for _, start, end in links])
        measure, unit, peaks = _peaks(source, sets[name])
        attached = _attached(source, sets[name], {label for label, _, _ in links})
        yield {
            "kind": "network",
            "title": words(name),
            "note": "A diagram, not a map."
            + f" A line's width and its figure are the peak of {measure}; a dotted line carries none." * bool(measure),
            "unit": unit,
            "nodes": [
                {"name": label, "at": at, "has": sorted(attached[label])}
                for label, at in zip(nodes, _lay_out(ends, len(nodes)).tolist(), strict=True)
            ],
            "links": [
                {"name": label, "ends": pair, "peak": peaks.get(label, 0) if measure else None}
                for (label, _, _), pair in zip(links, ends.tolist(), strict=True)
            ],
        }


def _peaks(source: Source, over: m.Set) -> tuple[str, str, dict[str, float]]:
    """Of the first variable over time that the links have."""
    leading = over.within if over.is_pairs else (over,)
    for entry, variable in source.results(m.Variable):
        if variable.sets[: len(leading)] == leading and variable.kind == "continuous" and source.time_index(variable):
            table = source.stored.table(entry)
            label = " || ', ' || ".join(
                f"{quote(row[0])}::TEXT" for row in source.sql(f"DESCRIBE {table}")[: len(leading)]
            )
            return (
                entry.name,
                entry.unit,
                dict(source.sql(f"SELECT {label}, coalesce(max(abs(value)), 0) FROM {table} GROUP BY ALL")),
            )
    return "", "", {}


def _attached(source: Source, over: m.Set, links: set[str]) -> dict[str, set[str]]:
    """The other members in the balances that the links are in."""
    found, rows = (
        defaultdict(set),
        source.sql("SELECT DISTINCT balance, split_part(place, ', ', 1), member_set, member FROM _terms"),
    )
    own = {balance for balance, _, name, member in rows if name == over.lineage[-1].name and member in links}
    for balance, place, name, member in rows:
        if member and (over.is_pairs or (balance in own and (name != over.lineage[-1].name or member not in links))):
            found[place].add(member)
    return found


def _lay_out(ends: np.ndarray, count: int) -> Floats:
    """Places whose distances are near the number of links between them: classical scaling, then stress majorisation."""
    hops = shortest_path(
        csr_array((np.ones(len(ends)), tuple(ends.T)), (count, count)), directed=False, unweighted=True
    )
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    centring = np.eye(count) - 1 / count
    sizes, axes = np.linalg.eigh(-centring @ hops**2 @ centring / 2)
    places = np.random.default_rng(0).normal(0, 0.05, (count, 2))
    places[:, :count] += (axes * np.sqrt(np.abs(sizes)))[:, :-3:-1]
    weights = 1 / np.where(hops > 0, hops, np.inf) ** 2
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    for _ in range(100):
        pull = weights * hops / np.maximum(np.linalg.norm(places[:, None] - places, axis=2), 1e-9)
        places = inverse @ ((np.diag(pull.sum(axis=1)) - pull) @ places)
    return np.round(places, 3)
