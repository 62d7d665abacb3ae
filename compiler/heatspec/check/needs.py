"""Which parameters a model is sure to read for the members of a set, as far as that shows without data."""

from __future__ import annotations

from collections.abc import Iterator

from heatspec.check import model as m
from heatspec.check import nodes as n


def always_read(model: m.CheckedModel) -> set[m.Parameter]:
    """Those that some equation reads under no condition, save ones that only pick members."""
    found: set[m.Declaration] = set()
    waiting = [*model.all(m.Variable), *model.all(m.Constraint), *model.all(m.Check), *model.all(m.Objective)]
    waiting += [item for item in model.declarations if isinstance(item, m.Set) or getattr(item, "is_open", False)]
    while waiting:
        for node in _read_by(waiting.pop()):
            if isinstance(node, n.Reference) and node.target not in found:
                found.add(node.target)
                waiting.append(node.target)
    return {item for item in found if isinstance(item, m.Parameter)}


def _read_by(declaration: m.Declaration) -> Iterator[n.Node]:
    if declaration.where:
        yield from _sure(declaration.where)
    if not _only_picks(declaration.where):
        return
    for value in vars(declaration).values():
        for part in value if isinstance(value, list | tuple) else [value]:
            if isinstance(part, m.Formula):
                yield from _sure(part.where) if part.where else ()
                yield from _sure(part.body) if _only_picks(part.where) else ()
            elif isinstance(part, n.Node):
                yield from _sure(part)


def _only_picks(condition: n.Node | None) -> bool:
    if isinstance(condition, n.Logic) and condition.operator == "and":
        return all(map(_only_picks, condition.operands))
    is_join = (
        isinstance(condition, n.Compare)
        and isinstance(condition.left.type, m.Set)
        and not isinstance(condition.right, n.String)
    )
    return condition is None or is_join or isinstance(condition, n.Member | n.Call)


def _sure(node: n.Node) -> Iterator[n.Node]:
    yield node
    children: tuple[n.Node, ...] = node.children
    if isinstance(node, n.Given):
        children = ()
    elif isinstance(node, n.Conditional):
        children = (node.condition,)
    elif isinstance(node, n.Logic):
        children = node.operands[:1]
    elif isinstance(node, n.Aggregate) and not all(_only_picks(loop.condition) for loop in node.loops):
        children = node.loops[:1]
    for child in children:
        yield from _sure(child)
