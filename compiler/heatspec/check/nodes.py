"""The checked form of an expression. Nodes only hold; the evaluator and the typesetter walk them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeAlias

from heatspec.errors import Position
from heatspec.units import Unit

if TYPE_CHECKING:
    from heatspec.check.model import Constraint, Set, Valued

# A set as a type means one of its members.
Type: TypeAlias = "Literal['number', 'boolean', 'text'] | Set"


@dataclass(eq=False, repr=False, kw_only=True)
class Node:
    position: Position
    written: str = ""
    type: Type = "number"
    scale: float = field(default=1.0, init=False)  # converts the value to the unit that its parent works in

    @cached_property
    def children(self) -> tuple[Node, ...]:
        values = (getattr(self, item.name) for item in fields(self))
        parts = (part for value in values for part in (value if isinstance(value, tuple) else (value,)))
        return tuple(part for part in parts if isinstance(part, Node))

    @cached_property
    def free(self) -> frozenset[str]:
        """The indices that the value depends on."""
        if isinstance(self, Index):
            return frozenset([self.name])
        inner = frozenset().union(*(child.free for child in self.children))
        if isinstance(self, Aggregate | Points):
            return inner - {index.name for loop in self.loops for index in loop.indices}
        return inner

    @cached_property
    def varies(self) -> bool:
        """Whether the value depends on the solution. Known once linearity has been checked."""
        own = isinstance(self, Dual) or (isinstance(self, Reference) and self.target.varies)
        return own or any(child.varies for child in self.children)

    def walk(self) -> Iterator[Node]:
        yield self
        for child in self.children:
            yield from child.walk()


@dataclass(eq=False, repr=False)
class Number(Node):
    value: float


@dataclass(eq=False, repr=False)
class Quantity(Node):
    value: float
    unit: Unit


@dataclass(eq=False, repr=False)
class Boolean(Node):
    value: bool


@dataclass(eq=False, repr=False)
class String(Node):
    """Quoted text; a label if its type is a set."""

    value: str


@dataclass(eq=False, repr=False)
class Index(Node):
    name: str
    set: Set


@dataclass(eq=False, repr=False)
class Shift(Node):
    """`t-1`, or with `wrap`, `wrap(t-1)`."""

    base: Node
    offset: int
    wrap: bool


@dataclass(eq=False, repr=False)
class Reference(Node):
    target: Valued
    arguments: tuple[Node, ...]


@dataclass(eq=False, repr=False)
class Dual(Node):
    target: Constraint
    arguments: tuple[Node, ...]
    per: Unit | None = None  # the unit of the objective that the formula was written for


@dataclass(eq=False, repr=False)
class Given(Node):
    """Whether the data has a value for a parameter; a default does not count."""

    reference: Reference


@dataclass(eq=False, repr=False)
class Add(Node):
    terms: tuple[Node, ...]
    signs: tuple[int, ...]  # the first is always +1


@dataclass(eq=False, repr=False)
class Negate(Node):
    operand: Node


@dataclass(eq=False, repr=False)
class Binary(Node):
    operator: Literal["*", "/", "**", "%"]
    left: Node
    right: Node


@dataclass(eq=False, repr=False)
class Compare(Node):
    operator: str  # == != < <= > >=
    left: Node
    right: Node


@dataclass(eq=False, repr=False)
class Member(Node):
    """`h in pumps`, or `(a, b) in links`."""

    arguments: tuple[Node, ...]
    set: Set


@dataclass(eq=False, repr=False)
class Logic(Node):
    """An operand is read only where those before it have not settled the answer."""

    operator: Literal["and", "or"]
    operands: tuple[Node, ...]


@dataclass(eq=False, repr=False)
class Not(Node):
    operand: Node


@dataclass(eq=False, repr=False)
class Conditional(Node):
    condition: Node
    then: Node
    otherwise: Node


@dataclass(eq=False, repr=False)
class Loop(Node):
    """One `for ... in ... if ...` of an aggregate. A set of pairs binds several indices."""

    indices: tuple[Index, ...]
    set: Set
    condition: Node | None


@dataclass(eq=False, repr=False)
class Aggregate(Node):
    function: str  # one of AGGREGATES
    loops: tuple[Loop, ...]
    body: Node


@dataclass(eq=False, repr=False)
class Points(Node):
    """`((first, second) for ...)`: the points of a curve, or the edges of a graph."""

    loops: tuple[Loop, ...]
    first: Node
    second: Node


@dataclass(eq=False, repr=False)
class Piecewise(Node):
    """The curve through the points, at `x`. Where `on` is 0, both `x` and the value are."""

    x: Node
    points: Points
    on: Node | None


@dataclass(eq=False, repr=False)
class Connected(Node):
    """Whether a path of edges, taken either way, leads from one label to the other."""

    start: Node
    end: Node
    edges: Points


@dataclass(eq=False, repr=False)
class Call(Node):
    function: str  # one of ARITHMETIC or ORDER
    arguments: tuple[Node, ...]


AGGREGATES: dict[str, Type] = {"sum": "number", "min": "number", "max": "number", "any": "boolean", "all": "boolean"}
# How many numbers each takes; None is two or more.
ARITHMETIC = {"min": None, "max": None, "clip": 3} | dict.fromkeys(
    ["abs", "exp", "log", "log10", "sqrt", "floor", "ceil"], 1
)
# Each takes one member of an ordered set.
ORDER: dict[str, Type] = {"first": "boolean", "last": "boolean", "position": "number", "span": "number"}
