"""Reads a results folder."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from heatspec.errors import error, show_path
from heatspec.results.names import Entry, find_entry

SUMMARY = "summary.json"
DATABASE = "results.duckdb"
RESULTS_FORMAT = 1
CASE = "case_name"  # the first index of all that compares several runs


class Stored:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection
        self.summary: dict[str, Any] = json.loads(connection.sql("SELECT summary FROM _run").fetchall()[0][0])
        if self.summary["format"] != RESULTS_FORMAT:
            raise error(f"these results have format {self.summary['format']}", fix="A newer format needs an upgrade.")
        fields = "name, spellings, kind, unit, indices, uses_duals, table_name"
        rows = connection.sql(f"SELECT {fields} FROM _quantities").fetchall()
        self.entries = [Entry(row[0], tuple(row[1]), row[2], row[3], tuple(row[4]), row[5]) for row in rows]
        self._tables = {row[0]: row[-1] for row in rows}

    def entry(self, name: str) -> Entry:
        return self.entries[find_entry(name, self.entries)]

    def variable(self, spec: str, name: str) -> Entry | None:
        return next(
            (item for item in self.entries if item.kind == "variable" and f"{spec}.{name}" in item.spellings), None
        )

    @property
    def is_comparison(self) -> bool:
        return "study" in self.summary

    def query(self, entry: Entry) -> str:
        """SQL for its table. A comparison's labels are plain text, which was stored in order."""
        table = self._tables[entry.name].replace('"', '""')
        return f'SELECT * FROM "{table}"' + ("" if self.is_comparison else " ORDER BY ALL")

    def rows(self, entry: Entry) -> Iterator[tuple[Any, ...]]:
        """Labels and a value, in the order of the sets."""
        cursor = self.connection.execute(self.query(entry))
        while batch := cursor.fetchmany(10_000):
            yield from batch


@contextmanager
def open_folder(folder: Path) -> Iterator[Stored]:
    if not (folder / DATABASE).is_file():
        why = "Its run found no solution; summary.json says why." if (folder / SUMMARY).is_file() else None
        raise error(
            f"there are no results in {show_path(folder)}", fix=why or "Give the folder that 'run --out' wrote."
        )
    try:
        with duckdb.connect(folder / DATABASE, read_only=True, config={"enable_external_access": False}) as connection:
            yield Stored(connection)
    except duckdb.Error as caught:
        raise error(f"cannot read {show_path(folder / DATABASE)}: {str(caught).splitlines()[0]}") from None
