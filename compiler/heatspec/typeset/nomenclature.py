"""The tables of symbols, and the sentences that explain the notation."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from heatspec.check import model as m
from heatspec.check import nodes as n
from heatspec.typeset import boxes as b
from heatspec.typeset.boxes import Box, Fence, Glyph, joined, row, upright
from heatspec.typeset.equations import Equations, kind_of
from heatspec.typeset.layout import width
from heatspec.typeset.printer import number, spell_unit
from heatspec.typeset.symbols import anchor, index_symbol

GAP = 7
NARROW = 380
Cell = object  # text, a box of math, an equation to refer to, or a list of these


@dataclass
class Entry:
    anchor: str
    symbol: Box
    name: str
    cells: list[Cell]
    overhangs: bool = False  # the symbol is wider than its column


@dataclass
class Table:
    title: str
    headings: list[str]  # of the cells, which follow the symbol and the name
    entries: list[Entry] = field(default_factory=list)
    shares: list[float] = field(default_factory=list)  # of the line's width, for every column


def tables(
    shown: Sequence[m.Declaration],
    names: Mapping[m.Declaration, str],
    stated: Mapping[m.Declaration, object],
    state: Equations,
    line: float,
) -> list[Table]:
    sets = Table("Sets", ["Indices", "Description", "Members"])
    parameters = Table("Parameters", ["Unit", "Description", "Default", "Bounds"])
    derived = Table("Derived parameters", ["Unit", "Description", "Equation", "Bounds"])
    variables = Table("Variables", ["Unit", "Description", "Bounds"])
    others = Table("Expressions, objectives and reports", ["Unit", "Description", "Equation"])
    for item in shown:
        words, equation = " ".join((item.description or "").split()).removesuffix("."), stated.get(item, "")
        if isinstance(item, m.Set):
            letters = joined(map(index_symbol, item.letters), b.COMMA) if item.letters else ""
            cells = [letters, words, equation or _members(item, state)]
            sets.entries.append(Entry(anchor(item), state.printer.symbols.box(item), names[item], cells))
        elif isinstance(item, m.Valued):
            unit = spell_unit(item.unit, state.printer.currency) or ("–" if item.type == "number" else "")
            if isinstance(item, m.Parameter):
                table = derived if item.formula else parameters
                cells = [unit, words, equation or _default(item), _range(item, state)]
            elif isinstance(item, m.Variable):
                table, cells = variables, [unit, words, _bounds(item, equation)]
            else:
                table, cells = others, [unit, words, equation]
            table.entries.append(Entry(anchor(item), state.subject(item, item.indices), names[item], cells))
    return [_fit(table, line) for table in (sets, parameters, derived, variables, others) if table.entries]


def _fit(table: Table, line: float) -> Table:
    """Drop the empty columns, and share out the line: each column gets what it needs, and descriptions the rest."""
    kept = [at for at in range(len(table.headings)) if any(entry.cells[at] for entry in table.entries)]
    table.headings = [table.headings[at] for at in kept]
    for entry in table.entries:
        entry.cells = [entry.cells[at] for at in kept]
    if line < NARROW and table.headings:
        for entry in table.entries:
            entry.cells = [_run_together(table.headings, entry.cells)]
        table.headings = ["Description"]
    headings = ["Symbol", "Name", *table.headings]
    columns = zip(*([entry.symbol, entry.name, *entry.cells] for entry in table.entries), strict=True)
    needs = [_need(heading, column) for heading, column in zip(headings, columns, strict=True)]
    shares = [min(need / line, 0.28 if line < NARROW else 0.2) for need in needs]
    if "Description" in headings:
        shares[headings.index("Description")] = 0
        shares[headings.index("Description")] = max(1 - sum(shares), 0.16)
    table.shares = [math.floor(1000 * share / sum(shares)) / 1000 for share in shares]
    for entry in table.entries:
        entry.overhangs = _size(entry.symbol) + GAP - 2 > table.shares[0] * line
    return table


def _run_together(headings: list[str], cells: list[Cell]) -> Cell:
    """One cell for all, where the line is too narrow for columns."""
    leads = {"Default": "default ", "Equation": "see ", "Indices": "index "}
    named = sorted(zip(headings, cells, strict=True), key=lambda pair: pair[0] != "Description")
    return _listed(*([leads.get(heading, ""), cell] for heading, cell in named if cell and cell != "–"), by="; ")


def _need(heading: str, column: Sequence[Cell]) -> float:
    """Room for most cells on one line, and for all that cannot be broken. A rare long symbol may overhang."""
    sizes = sorted(map(_size, column))
    pieces = [part for cell in column for part in (re.split("(?<=[ _./])", cell) if isinstance(cell, str) else [cell])]
    unbroken = min(sizes[-1], 58) if heading == "Symbol" else max(map(_size, pieces)) + 4
    return max(sizes[-1 - len(sizes) // 8], unbroken, _size(heading) + 3) + GAP


def _size(cell: Cell) -> float:
    """Its width in a table's small print."""
    if isinstance(cell, list):
        return sum(map(_size, cell))
    if isinstance(cell, str):
        return max(4.3 * len(cell), 0.88 * width(b.Words(cell)))
    return 0.92 * width(cell) if isinstance(cell, Box) else 18


def _members(over: m.Set, state: Equations) -> Cell:
    if over.within:
        parts = joined(map(state.printer.symbols.box, over.within), Glyph(r"\times", "×", "binary"))
        if over.joins:
            parts = row(parts, Glyph(r"\cap", "∩", "binary"), state.printer.symbols.box(over.joins))
        return row(Glyph(r"\subseteq", "⊆", "relation"), parts)
    notes = ["ordered"] * over.ordered + ["those of its subsets"] * over.union
    return "; ".join([*notes, f"by default {{{', '.join(over.default)}}}"] if over.default else notes)


def _default(parameter: m.Parameter) -> Cell:
    value = parameter.default
    if parameter.default_formula:
        return "derived"
    return (
        number(value).box
        if isinstance(value, float)
        else str(value).lower()
        if isinstance(value, bool)
        else value or ""
    )


def _interval(lower: float | None, upper: float | None) -> Cell:
    if lower is not None and upper is not None:
        return Fence("[]", joined([number(lower).box, number(upper).box], b.COMMA))
    if lower is not None:
        return row(b.RELATIONS[">="], number(lower).box)
    return "" if upper is None else row(b.RELATIONS["<="], number(upper).box)


def _listed(*cells: Cell, by: str = ", ") -> Cell:
    return [part for cell in cells if cell for part in (by, cell)][1:]


def _range(parameter: m.Parameter, state: Equations) -> Cell:
    if isinstance(parameter.type, m.Set):
        return row(b.IN, state.printer.symbols.box(parameter.type))
    if parameter.type != "number":
        return "true, false" if parameter.type == "boolean" else ", ".join(parameter.choices) or "text"
    return _listed("integer" if parameter.whole else "", _interval(parameter.lower, parameter.upper))


def _bounds(variable: m.Variable, equation: Cell) -> Cell:
    lower, upper = (None if isinstance(bound, n.Node) else bound for bound in (variable.lower, variable.upper))
    kind = {"binary": kind_of("binary"), "integer": "integer"}.get(variable.kind, "")
    return _listed(kind, equation or _interval(lower, upper)) or "free"


def conventions(notation: set[str]) -> list[list[str | Box]]:
    t, x = index_symbol("t"), index_symbol("x")

    def call(name: str, *arguments: Box) -> Box:
        return row(upright(name), Fence("()", joined(arguments, b.COMMA)))

    def moved(sign: Glyph) -> Box:
        return row(t, sign, number(1).box)

    sentences: dict[str, list[str | Box]] = {
        "": [
            "Bold symbols depend on the solution; all others are data. "
            "Equations relate quantities, so units convert as needed."
        ],
        "celsius": ["A temperature in °C stands for its value in kelvin."],
        "chain": [
            "An ordered set may be cut into chains. ",
            moved(b.MINUS),
            " is the member before ",
            t,
            " in its chain, and ",
            call("first", t),
            " and ",
            call("last", t),
            " hold at the chain's ends.",
        ],
        "wrap": [
            moved(Glyph(r"\ominus", "⊖", "binary")),
            " and ",
            moved(Glyph(r"\oplus", "⊕", "binary")),
            " go round from one end to the other.",
        ],
        "position": [call("position", t), " counts from 1 in each chain."],
        "span": [
            call("span", t),
            " is the time to the next time stamp; for a chain's last step, that of the step before; "
            "and with no stamps, one hour.",
        ],
        "clip": [
            call("clip", x, index_symbol("a"), index_symbol("b")),
            " limits ",
            x,
            " to the range between the other two.",
        ],
        "given": [call("given", x), " holds where the data, or another spec, gives a value for ", x, "."],
        "pwl": [
            call("pwl", x, index_symbol("P")),
            " is the piecewise-linear curve through the points ",
            index_symbol("P"),
            ", with ",
            x,
            " kept within their range.",
        ],
        "pwl switched": ["A third argument is a switch: while it is 0, so are ", x, " and the curve's value."],
        "connected": [
            call("connected", index_symbol("a"), index_symbol("b"), index_symbol("E")),
            " holds if a path of the edges ",
            index_symbol("E"),
            ", taken either way, joins the two.",
        ],
        "dual": ["The dual of a constraint is the change of the objective per unit added to its right side."],
        "adds": [Glyph(r"\mathrel{+}=", "+=", "relation"), " adds a term to a sum that several specs share."],
    }
    return [sentence for device, sentence in sentences.items() if not device or device in notation]
