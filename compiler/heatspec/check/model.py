"""The checked model: every declaration of every file, with names resolved."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, Literal, TypeVar

from heatspec.check.nodes import Index, Node, Type
from heatspec.errors import Position
from heatspec.syntax.files import Spec
from heatspec.syntax.schema import HorizonEntry
from heatspec.syntax.tree import Text
from heatspec.units import ONE, Currency, Unit

if TYPE_CHECKING:
    from heatspec.check.scope import Scope


@dataclass(eq=False, repr=False)
class Formula:
    """An expression over its own index letters, which stand for its owner's indices in order."""

    spec: Spec
    indices: tuple[Index, ...]
    body: Node
    where: Node | None = None
    description: str | None = None
    part: str | None = None  # of a term under `adds`: its name among the objective's parts


@dataclass(eq=False, repr=False)
class Declaration:
    noun: ClassVar[str]
    name: str
    spec: Spec
    position: Position
    description: Text | None = None
    symbol: Text | None = None
    indices: tuple[Index, ...] = ()
    where: Node | None = None
    since: int = 1
    broken: bool = False  # its entry has a mistake, so what uses it is left unchecked

    @property
    def sets(self) -> tuple[Set, ...]:
        return tuple(index.set for index in self.indices)

    @property
    def signature(self) -> str:
        return self.labelled([index.name for index in self.indices])

    @property
    def qualified(self) -> str:
        return f"{self.spec.name}.{self.name}"

    def labelled(self, labels: list[str]) -> str:
        return f"{self.name}[{', '.join(labels)}]" if labels else self.name

    def trees(self) -> Iterator[Node]:
        """Every expression that belongs to it."""
        for value in vars(self).values():
            for part in value if isinstance(value, list | tuple) else [value]:
                if isinstance(part, Formula):
                    yield from (tree for tree in (part.where, part.body) if tree is not None)
                elif isinstance(part, Node) and value is not self.indices:
                    yield part


@dataclass(eq=False, repr=False)
class Set(Declaration):
    """With `where`, `indices` are the letters that the condition uses, over the sets in `within`."""

    noun = "set"
    letters: tuple[str, ...] = ()
    ordered: bool = False
    chain: Parameter | None = None
    duration: Parameter | None = None
    weight: Parameter | None = None
    calendar: Parameter | None = None
    within: tuple[Set, ...] = ()
    joins: Set | None = None
    union: bool = False
    length: Node | None = None  # of a range
    default: tuple[Text, ...] | None = None
    subsets: list[Set] = field(default_factory=list)
    joined: list[Set] = field(default_factory=list)  # the sets that join this union

    @property
    def is_pairs(self) -> bool:
        return len(self.within) > 1

    @property
    def lineage(self) -> list[Set]:
        """This set, then the sets that it is a subset of."""
        return [self, *self.within[0].lineage] if len(self.within) == 1 else [self]

    def lies_in(self, other: Set) -> bool:
        return any(kin is other or (kin.joins and other in kin.joins.lineage) for kin in self.lineage)

    def parts(self, whole: Set | None = None) -> list[Set]:
        """The sets, none of them a union, that give this union its members."""
        whole = whole or self
        own = (subset.parts(whole) if subset.union else [subset] for subset in self.subsets if subset.where is None)
        return [
            *(part for parts in own for part in parts),
            *(part for part in self.joined if whole not in part.lineage),
        ]

    def is_akin_to(self, other: Set) -> bool:
        return self.lineage[-1] is other.lineage[-1]


@dataclass(eq=False, repr=False)
class Valued(Declaration):
    """Whatever an expression can read by name."""

    unit: Unit = ONE
    type: Type = "number"
    varies: bool = False  # it depends on the solution


@dataclass(eq=False, repr=False)
class Parameter(Valued):
    noun = "parameter"
    whole: bool = False
    choices: tuple[str, ...] = ()
    lower: float | None = None
    upper: float | None = None
    default: float | bool | str | None = None
    default_formula: Formula | None = None
    formula: Formula | None = None
    is_implicit: bool = False  # the formula is an equation that holds the parameter itself
    definitions: list[Formula] = field(default_factory=list)  # from `defines`, which come before its own default

    @property
    def has_default(self) -> bool:
        return self.default is not None or self.default_formula is not None or bool(self.definitions)


@dataclass(eq=False, repr=False)
class Variable(Valued):
    noun = "variable"
    kind: Literal["continuous", "integer", "binary"] = "continuous"
    lower: float | Node | None = None  # a number is in the variable's own unit
    upper: float | Node | None = None


@dataclass(eq=False, repr=False)
class Expression(Valued):
    noun = "expression"
    is_open: bool = False  # its terms come from `adds`
    terms: list[Formula] = field(default_factory=list)


@dataclass(eq=False, repr=False)
class Objective(Valued):
    noun = "objective"
    sense: Literal["minimize", "maximize"] = "minimize"
    formula: Formula | None = None
    penalty: Node | None = None
    is_default: bool = False


@dataclass(eq=False, repr=False)
class Report(Valued):
    noun = "report"
    formula: Formula | None = None
    in_summary: bool = False


@dataclass(eq=False, repr=False)
class Constraint(Declaration):
    """Two sides, or three with data at both ends. Rows are in `unit`, that of the right side."""

    noun = "constraint"
    sides: tuple[Node, ...] = ()
    operator: str = "=="
    unit: Unit = ONE
    when: Node | None = None  # a binary, or Not one
    meets_demand: bool = False
    lowered: list[Declaration] = field(default_factory=list)  # what stands for it in the matrix, if it is a curve


@dataclass(eq=False, repr=False)
class Check(Declaration):
    noun = "check"
    require: Node | None = None
    message: str | None = None
    is_warning: bool = False
    after_solve: bool = False


D = TypeVar("D", bound=Declaration)


@dataclass(eq=False, repr=False)
class CheckedModel:
    specs: list[Spec]  # each after those that it uses; the file that was asked for is last
    declarations: list[Declaration]  # by spec, then by section
    scopes: dict[Spec, Scope]
    currency: Currency
    dataflow: list[Declaration] = field(default_factory=list)  # each after those that it reads

    @property
    def root(self) -> Spec:
        return self.specs[-1]

    @property
    def scope(self) -> Scope:
        return self.scopes[self.root]

    @property
    def has_data(self) -> bool:
        return self.sets_steps or any(
            spec.contents.head.data or spec.contents.sections["tables"] for spec in self.specs if not spec.library
        )

    @property
    def _timed(self) -> Spec | None:
        timed = [spec for spec in self.specs if spec.contents.head.horizon]
        return min(timed, key=self.scope.distance.__getitem__, default=None)

    @property
    def horizon(self) -> HorizonEntry | None:
        """That of the nearest file which has one."""
        return self._timed.contents.head.horizon if self._timed else None

    @property
    def horizon_position(self) -> Position:
        assert self._timed is not None
        return self._timed.contents.keys["horizon"]

    @property
    def sets_steps(self) -> bool:
        return bool(self.horizon and (self.horizon.start or self.horizon.end or self.horizon.step))

    @property
    def zone(self) -> Text | None:
        return self.horizon.zone if self.horizon else None

    def all(self, kind: type[D]) -> list[D]:
        return [declaration for declaration in self.declarations if isinstance(declaration, kind)]

    def built(self, kind: type[D]) -> list[D]:
        """As the matrix has them: with each curve replaced by its parts."""
        parts = (part for item in self.declarations for part in getattr(item, "lowered", None) or [item])
        return [part for part in parts if isinstance(part, kind)]
