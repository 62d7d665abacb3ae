"""Sankey diagrams of the balances that carry power."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from heatspec.report.balances import MOST_SERIES, Balance
from heatspec.report.source import Chart, words
from heatspec.units import parse_unit

THIN = 0.004  # of a balance's total


@dataclass(frozen=True)
class Node:
    key: Hashable
    name: str
    is_balance: bool = False

    def half(self, way: str) -> Node:
        return Node((self.key, way), f"{way} {self.name}")


@dataclass
class Link:
    start: Node
    end: Node
    total: float  # MWh
    through: str = ""


def sankeys(balances: list[Balance]) -> Iterator[Chart]:
    """One for each group of balances that exchange something."""
    links = [link for balance in balances if balance.is_power for link in _links(balance)]
    _cut_loops(links)
    groups = sorted(_groups(links), key=lambda group: -max(link.total for link in group))
    for number, group in enumerate(groups):
        hubs = dict.fromkeys(
            node.name.partition(":")[0] for link in group for node in (link.start, link.end) if node.is_balance
        )
        if len(hubs) > 1:
            _shorten(group)
        nodes = {
            node: at for at, node in enumerate(dict.fromkeys(end for link in group for end in (link.start, link.end)))
        }
        unit, factor = ("MWh", 1) if max(link.total for link in group) >= 10 else ("kWh", 1000)
        yield {
            "kind": "sankey",
            "title": (
                f"{'Where the energy goes' if len(hubs) > 1 and not number else ' and '.join(list(hubs)[:2])}, "
                f"in {unit}"
            ),
            "note": "",
            "unit": unit,
            "isMinor": len(groups) > 1 and len(hubs) == 1,
            "nodes": [{"name": node.name, "isBalance": node.is_balance} for node in nodes],
            "links": [[nodes[link.start], nodes[link.end], factor * link.total, link.through] for link in group],
        }


def _links(balance: Balance) -> Iterator[Link]:
    factor = balance.constraint.unit.factor_to(parse_unit("MW"))
    for place in balance.places if balance.has_distinct_places() else [None]:
        hub = Node((balance.constraint, place), words(balance.constraint.name) + (f": {place}" if place else ""), True)
        found = [(series, *balance.totals(series)) for series in balance.series(place)]
        least = THIN * sum(given for _, given, _ in found) if len(found) > MOST_SERIES else 0
        totals: dict[tuple[Node, Node], float] = defaultdict(float)
        for series, given, taken in found:
            for total, way in ((given, "from"), (taken, "to")):
                node = Node((hub, series.key) if series.is_fixed else series.key, series.label)
                # What both gives and takes is drawn twice, which spares the diagram a loop.
                node = Node((hub, way), "others") if total < least else node.half(way) if given and taken else node
                totals[(node, hub) if way == "from" else (hub, node)] += factor * total
        yield from (Link(*ends, total) for ends, total in totals.items() if total > 0)


def _cut_loops(links: list[Link]) -> None:
    """Each at its thinnest link."""
    while True:
        sources = defaultdict(list)
        for link in links:
            sources[link.end].append(link.start)
        try:
            TopologicalSorter(sources).prepare()
            return
        except CycleError as caught:
            loop = set(zip(caught.args[1], caught.args[1][1:], strict=False))
        link = min((link for link in links if (link.start, link.end) in loop), key=lambda link: link.total)
        if link.start.is_balance:
            link.end = link.end.half("to")
        else:
            link.start = link.start.half("from")


def _groups(links: list[Link]) -> Iterator[list[Link]]:
    while links:
        nodes, count = {links[0].start}, 0
        while count < len(nodes):
            count = len(nodes)
            nodes |= {
                end for link in links if link.start in nodes or link.end in nodes for end in (link.start, link.end)
            }
        yield [link for link in links if link.start in nodes]
        links = [link for link in links if link.start not in nodes]


def _shorten(links: list[Link]) -> None:
    """A member or balance that only passes one flow on becomes a link."""
    for node in sorted(dict.fromkeys(link.end for link in links), key=lambda node: node.is_balance):
        into, out = [link for link in links if link.end == node], [link for link in links if link.start == node]
        passes = len(into) == len(out) == 1 and math.isclose(into[0].total, out[0].total, rel_tol=1e-4)
        if passes and into[0].start.is_balance:
            into[0].end, into[0].through = out[0].end, into[0].through or node.name
            links.remove(out[0])
