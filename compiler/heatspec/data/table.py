"""A table held in DuckDB, read a column at a time."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import duckdb
import numpy as np

from heatspec.arrays import Array, Floats, Mask
from heatspec.check.model import Set
from heatspec.data.labels import Labels, read_labels
from heatspec.errors import Position, error, suggest
from heatspec.syntax.tree import Text


def quote(identifier: str) -> str:
    return '"' + identifier.replace('"', '""') + '"'


def split_header(header: str) -> tuple[str, str | None]:
    """The name and the unit of `load [kW]`."""
    match = re.fullmatch(r"(.*?\S)\s*\[([^\[\]]*)\]", header.strip(), re.DOTALL)
    return (match[1], match[2].strip()) if match else (header.strip(), None)


@dataclass(eq=False)
class Column:
    name: str
    unit: str | None
    number: int  # from 0; DuckDB knows it as c0, c1 and so on
    kind: str = "VARCHAR"
    source_units: tuple[str, ...] = ()  # of the columns that SQL computed it from, where it states no unit itself
    used: bool = False

    @property
    def as_text(self) -> str:
        """SQL for the cells as text."""
        text = f"CAST(c{self.number} AS VARCHAR)"
        if self.kind.startswith(("DOUBLE", "FLOAT", "DECIMAL")):
            return rf"regexp_replace({text}, '\.0+$', '')"
        return f"trim({text})"


@dataclass(eq=False)
class Key:
    set: Set
    letter: str | None
    columns: tuple[Column, ...]
    position: Position
    table: Table

    @cached_property
    def labels(self) -> Labels:
        parts = [self.table.texts(column).tolist() for column in self.columns]
        return read_labels(self.set, parts, lambda row, part: self.table.place(row, self.columns[part]))


@dataclass(eq=False)
class Table:
    name: Text
    connection: duckdb.DuckDBPyConnection
    relation: str
    columns: dict[str, Column]
    place: Callable[[int, Column], Position]  # of a cell; row -1 is the header
    path: Path | None = None
    keys: list[Key] = field(default_factory=list)
    ignored: tuple[str, ...] = ()
    kept_as_text: tuple[str, ...] = ()
    feeds_sql: bool = False

    def __len__(self) -> int:
        return self._rows

    def __bool__(self) -> bool:
        return True

    @cached_property
    def _rows(self) -> int:
        return int(self.connection.sql(f"SELECT count(*) FROM {self.relation}").fetchall()[0][0])

    def column(self, name: Text) -> Column:
        found = self.columns.get(name) or self.columns.get(split_header(name)[0])
        if found is None:
            fix = suggest(name, self.columns, "Its columns are")
            raise error(f"the table {self.name} has no column '{name}'", name.position, fix)
        return found

    @property
    def value_columns(self) -> list[Column]:
        keyed = [column for key in self.keys for column in key.columns]
        return [column for column in self.columns.values() if column not in keyed and column.name not in self.ignored]

    def texts(self, column: Column) -> Array:
        """The cells as written; a blank is the empty text."""
        query = f"SELECT coalesce({column.as_text}, '') AS cell FROM {self.relation}"
        return np.asarray(self.connection.sql(query).fetchnumpy()["cell"], dtype=object)

    def numbers(self, column: Column) -> tuple[Floats, Mask]:
        """The cells as numbers, NaN where there is none; and which of those are not blank."""
        cell = f"c{column.number}"
        cast = f"try_cast({cell if column.kind in ('VARCHAR', 'DOUBLE') else column.as_text} AS DOUBLE)"
        other = f"CASE WHEN {cast} IS NULL THEN coalesce({column.as_text}, '') <> '' ELSE false END"
        found = self.connection.sql(
            f"SELECT coalesce({cast}, 'nan') AS n, {other} AS o FROM {self.relation}"
        ).fetchnumpy()
        return np.array(found["n"], np.float64), np.asarray(found["o"], np.bool_)

    def check_keys(self) -> None:
        """Refuse two rows with the same keys."""
        if self._repeat is not None:
            first, row = self._repeat
            labels = ", ".join(key.labels.texts[row] for key in self.keys)
            earlier = self.keys[0].labels.place(first)
            fix = f"It is on line {earlier.line} too. " if self.path and earlier.text else ""
            message = f"duplicate key in the table {self.name}: {labels}"
            raise error(message, self.keys[0].labels.place(row), f"{fix}Remove one row, or add to the table's keys.")

    @cached_property
    def _repeat(self) -> tuple[int, int] | None:
        seen: dict[tuple[str, ...], int] = {}
        for row, labels in enumerate(zip(*(key.labels.texts for key in self.keys), strict=True)):
            if seen.setdefault(labels, row) != row:
                return seen[labels], row
        return None


def name_columns(headers: list[str], kinds: list[str], place: Callable[[int, Column], Position]) -> dict[str, Column]:
    """One with no header is called column1, column2 and so on, by its place."""
    columns: dict[str, Column] = {}
    for number, (header, kind) in enumerate(zip(headers, kinds, strict=True)):
        name, unit = split_header(header)
        column = Column(name or f"column{number + 1}", unit, number, kind)
        if columns.setdefault(column.name, column) is not column:
            raise error(f"two columns are called '{column.name}'", place(-1, column), "Rename one.")
    return columns
