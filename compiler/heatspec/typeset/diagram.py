"""Lays out the diagram of which specs feed which shared sums."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import mean

from heatspec.check import model as m
from heatspec.syntax.files import Spec
from heatspec.typeset.symbols import anchor, anchor_of

WIDTH, BOX_WIDTH, BOX_HEIGHT, PITCH = 720, 220, 42, 54
LONGEST_LABEL = 28


@dataclass
class Node:
    label: str
    note: str
    anchor: str
    x: float
    y: float
    colour: int = 0  # the same for the sums of one spec


@dataclass
class Diagram:
    width: float
    height: float
    box_width: float
    box_height: float
    sources: list[Node]
    targets: list[Node]
    edges: list[tuple[Node, Node]]


def _short(text: str) -> str:
    return text if len(text) <= LONGEST_LABEL else f"{text[: LONGEST_LABEL - 1]}…"


def draw(feeds: Sequence[tuple[m.Expression, Spec]], specs: Sequence[Spec]) -> Diagram | None:
    if not feeds:
        return None
    sums = list(dict.fromkeys(expression for expression, _ in feeds))
    owners = list(dict.fromkeys(expression.spec for expression in sums))
    # A spec stands level with what it feeds, which keeps the lines from crossing more than they must.
    feeders = [spec for spec in specs if any(spec is source for _, source in feeds)]
    feeders.sort(key=lambda spec: mean(sums.index(target) for target, source in feeds if source is spec))
    height = PITCH * max(len(sums), len(feeders))

    def level(place: int, count: int) -> float:
        return round((place + 0.5) * height / count - BOX_HEIGHT / 2, 1)

    sources = {
        spec: Node(_short(spec.title), _short(spec.name), anchor_of(spec), 1, level(at, len(feeders)))
        for at, spec in enumerate(feeders)
    }
    targets = {
        item: Node(
            _short(item.name),
            _short(item.spec.title),
            anchor(item),
            WIDTH - BOX_WIDTH - 1,
            level(at, len(sums)),
            owners.index(item.spec) % 6,
        )
        for at, item in enumerate(sums)
    }
    edges = [(sources[spec], targets[item]) for item, spec in dict.fromkeys(feeds)]
    return Diagram(WIDTH, height, BOX_WIDTH, BOX_HEIGHT, list(sources.values()), list(targets.values()), edges)
