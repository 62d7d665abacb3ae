"""The matrix and its named blocks."""

from __future__ import annotations

import bisect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

import numpy as np

from heatspec.arrays import Array, Codes, Floats, KeyMap, Mask
from heatspec.check import model as m
from heatspec.check.nodes import Dual
from heatspec.errors import Diagnostic
from heatspec.evaluate.instance import Instance

D = TypeVar("D", bound=m.Declaration)


@dataclass
class Block(Generic[D]):
    """The consecutive columns of a variable, or rows of a constraint."""

    declaration: D
    keys: KeyMap
    start: int
    twin: Block[D] | None = None  # the other half of an equation that is switched

    @property
    def span(self) -> slice:
        return slice(self.start, self.start + len(self.keys))

    def find(self, codes: Sequence[Codes]) -> Codes:
        found = self.keys.find(codes)
        return np.asarray(found + self.start if self.keys.keys is None else np.where(found < 0, -1, found + self.start))


def locate(instance: Instance, blocks: list[Block[D]], number: int) -> tuple[D, str]:
    """The owner of a row or column, and its name with labels."""
    block = blocks[bisect.bisect_right([block.start for block in blocks], number) - 1]
    return block.declaration, instance.name_at(block.declaration, block.keys, number - block.start)


def times_of(instance: Instance, blocks: Sequence[Block[m.Variable]]) -> Codes:
    """For each column, the place of its step when the chains are laid end to end; -1 if it has no step."""
    times = np.full(sum(len(block.keys) for block in blocks), -1, np.int32)
    for block in blocks:
        sets, keys = block.declaration.sets, block.keys
        timed = [axis for axis, over in enumerate(sets) if over.lineage[-1].ordered]
        axis = max(
            timed, key=lambda axis: (sets[axis].lineage[-1].duration is not None, keys.shape[axis]), default=None
        )
        if axis is None or not len(keys):
            continue
        root = sets[axis].lineage[-1]
        places = instance.members(root).places[instance.recode(sets[axis], root)]
        if keys.keys is None:
            times[block.span].reshape(keys.shape)[...] = places.reshape(-1, *[1] * (len(sets) - axis - 1))
        else:
            times[block.span] = places[keys.codes()[axis]]
    return times


@dataclass(frozen=True)
class Program:
    """All that a solver needs: minimise `cost @ x + offset` within bounds on `x` and on the rows, held as CSR."""

    cost: Floats
    offset: float
    lower: Floats
    upper: Floats
    integer: Mask
    starts: Codes
    columns: Codes
    values: Floats
    row_lower: Floats
    row_upper: Floats
    start: Floats | None = None  # a solution for the solver to start from
    times: Callable[[], Codes] | None = None  # each column's place in time; -1 if it has none

    def dense_row(self, row: int) -> Floats:
        span = slice(self.starts[row], self.starts[row + 1])
        return np.bincount(self.columns[span], self.values[span], len(self.cost)).astype(np.float64)

    def with_row(self, coefficients: Floats, most: float) -> Program:
        used = np.flatnonzero(coefficients)
        return (
            self
            if not len(used)
            else replace(
                self,
                starts=np.append(self.starts, len(self.values) + len(used)),
                columns=np.append(self.columns, used),
                values=np.append(self.values, coefficients[used]),
                row_lower=np.append(self.row_lower, -np.inf),
                row_upper=np.append(self.row_upper, most),
            )
        )

    def with_slacks(self, rows: Codes, signs: Floats) -> Program:
        """A new column, from 0 up and with no cost, in each of the rising `rows`."""
        zeros, ends = np.zeros(len(rows)), self.starts[rows + 1]
        return replace(
            self,
            cost=np.append(self.cost, zeros),
            lower=np.append(self.lower, zeros),
            upper=np.append(self.upper, zeros + np.inf),
            integer=np.append(self.integer, zeros > 0),
            starts=self.starts + np.searchsorted(rows, np.arange(len(self.starts))),
            columns=np.insert(self.columns, ends, len(self.cost) + np.arange(len(rows))),
            values=np.insert(self.values, ends, signs),
            start=None,
            times=None,
        )

    def activities(self, x: Floats) -> Floats:
        rows = np.repeat(np.arange(len(self.row_lower)), np.diff(self.starts))
        return np.bincount(rows, self.values * x[self.columns], len(self.row_lower)).astype(np.float64)

    def magnitudes(self, x: Floats) -> Floats:
        """The sum of the sizes of each row's terms."""
        return replace(self, values=np.abs(self.values)).activities(np.abs(x))

    def with_integers_fixed(self, x: Floats) -> Program:
        lower, upper = (np.where(self.integer, x, limit) for limit in (self.lower, self.upper))
        return replace(self, lower=lower, upper=upper, integer=np.zeros_like(self.integer), start=None)

    def objective(self, x: Floats) -> float:
        return float(self.cost @ x + self.offset)


@dataclass
class Limit:
    """The row that holds an objective, without its penalty. Its score is its value, signed so that less is better."""

    row: int | None  # None if it has no variable
    constant: float
    sign: int

    def score(self, program: Program, x: Floats) -> float:
        return self.sign * (self.constant + (0.0 if self.row is None else float(program.dense_row(self.row) @ x)))

    def at_most(self, program: Program, score: float) -> Program:
        assert self.row is not None
        lower, upper, limit = program.row_lower.copy(), program.row_upper.copy(), self.sign * score - self.constant
        if self.sign > 0:
            upper[self.row] = min(upper[self.row], limit)
        else:
            lower[self.row] = max(lower[self.row], limit)
        return replace(program, row_lower=lower, row_upper=upper)


@dataclass
class Part:
    """A named share of the objective."""

    columns: list[Codes | slice] = field(default_factory=list)
    values: list[Floats] = field(default_factory=list)
    constant: float = 0.0

    def add(self, columns: Codes, values: Floats) -> None:
        """A run of columns, and a cost that is the same throughout, are held once."""
        if len(columns):
            is_run = np.all(np.diff(columns) == 1)
            self.columns.append(slice(int(columns[0]), int(columns[-1]) + 1) if is_run else columns)
            self.values.append(
                np.broadcast_to(float(values[0]), len(values)) if np.all(values == values[0]) else values
            )

    def at(self, x: Floats) -> float:
        return self.constant + sum(float(values @ x[at]) for at, values in zip(self.columns, self.values, strict=True))


@dataclass
class Problem:
    instance: Instance
    program: Program
    variables: dict[m.Variable, Block[m.Variable]]
    constraints: dict[m.Constraint, Block[m.Constraint]]
    objective: m.Objective | None
    parts: dict[str, Part]
    conflicts: list[Diagnostic]  # rows and bounds that no solution can meet
    limits: dict[m.Objective, Limit]

    @property
    def sign(self) -> int:
        """The objective as written is this times the program's, which is always minimised."""
        return -1 if self.objective and self.objective.sense == "maximize" else 1

    @property
    def size(self) -> dict[str, int]:
        return {
            "variables": len(self.program.cost),
            "integers": int(self.program.integer.sum()),
            "constraints": len(self.program.row_lower),
            "nonzeros": len(self.program.values),
        }

    @property
    def priced(self) -> Mask:
        """The rows whose duals a report reads."""
        rows = np.zeros(len(self.program.row_lower), np.bool_)
        for tree in (tree for declaration in self.instance.model.declarations for tree in declaration.trees()):
            for node in tree.walk():
                if isinstance(node, Dual):
                    block = self.constraints[node.target]
                    rows[block.span] = rows[(block.twin or block).span] = True
        return rows

    def column(self, number: int) -> tuple[m.Variable, str]:
        return locate(self.instance, list(self.variables.values()), number)

    def row(self, number: int) -> tuple[m.Constraint, str]:
        return locate(self.instance, list(self.constraints.values()), number)

    def labels(self, declaration: m.Declaration, keys: KeyMap) -> list[Array]:
        """For each index of the declaration, the label at each of the keys."""
        columns = zip(declaration.sets, keys.codes(), strict=True)
        return [self.instance.members(over).texts[codes] for over, codes in columns]
