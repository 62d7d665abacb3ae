"""Reads CSV and Parquet files into DuckDB."""

from __future__ import annotations

import csv
import glob
import itertools
from collections.abc import Iterator
from pathlib import Path

import duckdb

from heatspec.data.table import Column, Table, name_columns, quote
from heatspec.errors import Position, error, show_path
from heatspec.syntax.tree import Text


def read_file(connection: duckdb.DuckDBPyConnection, relation: str, name: Text, path: Path) -> Table:
    try:
        reader = _parquet if path.suffix.lower() in (".parquet", ".pq") else _csv
        return reader(connection, relation, name, path)
    except (duckdb.Error, csv.Error, UnicodeDecodeError, OSError) as caught:
        raise error(f"cannot read the file: {str(caught).splitlines()[0]}", Position(show_path(path))) from None


def _parquet(connection: duckdb.DuckDBPyConnection, relation: str, name: Text, path: Path) -> Table:
    def place(row: int, column: Column) -> Position:
        return Position(show_path(path), row + 2, column.number + 1)

    source = connection.read_parquet(glob.escape(str(path.absolute())), hive_partitioning=False)
    renamed = ", ".join(f"{quote(header)} AS c{number}" for number, header in enumerate(source.columns))
    source.project(renamed).create(relation)
    columns = name_columns(source.columns, [str(kind) for kind in source.types], place)
    return Table(name, connection, relation, columns, place, path)


def _records(path: Path) -> Iterator[tuple[int, list[str]]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        reader = csv.reader(file)
        for cells in reader:
            if cells:
                yield reader.line_num, cells


def _csv(connection: duckdb.DuckDBPyConnection, relation: str, name: Text, path: Path) -> Table:
    def place(row: int, column: Column) -> Position:
        line, cells = next(itertools.islice(_records(path), row + 1, None), (1, [""]))
        before = sum(len(cell) + 1 for cell in cells[: column.number])
        width = len(cells[column.number]) if column.number < len(cells) else 1
        return Position(show_path(path), line, before + 1, width, ",".join(cells))

    _, headers = next(_records(path), (1, []))
    if not headers:
        raise error("the file is empty", Position(show_path(path)), "It needs a header row at least.")
    kinds = ", ".join(f"'c{number}': 'VARCHAR'" for number in range(len(headers)))
    options = f"columns = {{{kinds}}}, header = true, auto_detect = false, delim = ',', quote = '\"', escape = '\"'"
    query = f"CREATE TABLE {relation} AS FROM read_csv(?, {options}, hive_partitioning = false)"
    try:
        connection.execute(query, [glob.escape(str(path.absolute()))]).fetchall()
    except duckdb.Error:
        for line, cells in _records(path):
            if len(cells) != len(headers):
                position = Position(show_path(path), line, text=",".join(cells))
                raise error(f"this row has {len(cells)} cells, but the header {len(headers)}", position) from None
        raise
    return Table(name, connection, relation, name_columns(headers, ["VARCHAR"] * len(headers), place), place, path)
