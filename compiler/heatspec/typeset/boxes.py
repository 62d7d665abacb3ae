"""Math as a tree of boxes, which is the same for every format."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


class Box:
    pass


@dataclass(frozen=True)
class Glyph(Box):
    latex: str
    char: str
    kind: Literal["letter", "digit", "plain", "binary", "relation", "function"] = "plain"


@dataclass(frozen=True)
class Words(Box):
    """Text inside math. It may hold anything, and each format escapes it."""

    text: str


@dataclass(frozen=True)
class Space(Box):
    latex: str
    em: float


@dataclass(frozen=True)
class Row(Box):
    items: tuple[Box, ...]


@dataclass(frozen=True)
class Styled(Box):
    """A font or an accent."""

    command: str
    body: Box


@dataclass(frozen=True)
class Scripts(Box):
    base: Box
    below: Box | None = None
    above: Box | None = None


@dataclass(frozen=True)
class Fraction(Box):
    above: Box
    below: Box


@dataclass(frozen=True)
class Root(Box):
    body: Box


@dataclass(frozen=True)
class Fence(Box):
    pair: str  # a key of BRACKETS
    body: Box


@dataclass(frozen=True)
class Bracket(Box):
    """Half of a fence that a line break has parted."""

    pair: str
    opens: bool
    tall: bool


@dataclass(frozen=True)
class Limits(Box):
    """An operator with lines under it."""

    operator: Glyph
    lines: tuple[Box, ...]


@dataclass(frozen=True)
class Cases(Box):
    rows: tuple[tuple[Box, ...], ...]  # each of one or two cells
    closed: bool  # by a brace on the right too, so that what follows is plainly outside


@dataclass(frozen=True)
class Break(Box):
    """A place where a line may end. `joined` is shown if it does not; `parted` starts the next line if it does."""

    cost: float
    joined: Box = Row(())
    parted: Box = Row(())


@dataclass(frozen=True)
class Link(Box):
    """A symbol, with the anchor of its definition and a few words on it."""

    anchor: str
    title: str
    body: Box


BRACKETS = {
    "()": ("(", ")"),
    "[]": ("[", "]"),
    "{}": (r"\lbrace", r"\rbrace"),
    "||": (r"\lvert", r"\rvert"),
    "⌊⌋": (r"\lfloor", r"\rfloor"),
    "⌈⌉": (r"\lceil", r"\rceil"),
}
THIN, WORD, QUAD, WIDE = Space(r"\,", 0.17), Space(r"\;", 0.28), Space(r"\quad", 1), Space(r"\qquad", 2)
COMMA, SLASH, COLON = Glyph(",", ","), Glyph("/", "/"), Glyph(":", ":", "relation")
PLUS, MINUS, DOT = Glyph("+", "+", "binary"), Glyph("-", "−", "binary"), Glyph(r"\cdot", "⋅", "binary")
NEGATIVE, INFINITY, FOR_ALL = Glyph("-", "−"), Glyph(r"\infty", "∞"), Glyph(r"\forall", "∀")
IN, NOT_IN = Glyph(r"\in", "∈", "relation"), Glyph(r"\notin", "∉", "relation")
RELATIONS = {
    "==": Glyph("=", "=", "relation"),
    "!=": Glyph(r"\neq", "≠", "relation"),
    "<": Glyph("<", "<", "relation"),
    ">": Glyph(">", ">", "relation"),
    "<=": Glyph(r"\leq", "≤", "relation"),
    ">=": Glyph(r"\geq", "≥", "relation"),
}


def row(*items: Box | None) -> Row:
    """The items side by side; rows among them are opened up."""
    return Row(tuple(part for item in items if item for part in (item.items if isinstance(item, Row) else (item,))))


def joined(items: Iterable[Box], *separator: Box) -> Row:
    return row(*(part for number, item in enumerate(items) for part in (*(separator if number else ()), item)))


def upright(word: str) -> Box:
    """A name in upright letters."""
    if not word.isascii() or not word.replace("_", "").isalnum():
        return Words(word)
    glyphs = (
        Glyph(r"\_", "_") if char == "_" else Glyph(char, char, "digit" if char.isdigit() else "letter")
        for char in word
    )
    return Styled("mathrm", row(*glyphs))


def is_tall(box: Box) -> bool:
    match box:
        case Fraction() | Limits() | Cases():
            return True
        case Row():
            return any(map(is_tall, box.items))
        case Fence() | Root():
            return is_tall(box.body)
        case Scripts():
            return is_tall(box.base)
    return False
