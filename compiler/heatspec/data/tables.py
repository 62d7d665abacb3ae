"""Loads the `tables` section."""

from __future__ import annotations

import glob
from dataclasses import dataclass
from pathlib import Path

import duckdb

from heatspec.check.model import CheckedModel, Set
from heatspec.check.scope import Scope
from heatspec.data.files import read_file
from heatspec.data.sql import Query, offer, parse_query, run_query
from heatspec.data.table import Key, Table
from heatspec.errors import AlreadyReported, Problems, error, listing, show_path, suggest
from heatspec.syntax.files import Spec
from heatspec.syntax.schema import TableEntry
from heatspec.syntax.tree import Text


class Tables:
    """The tables by name. One that is optional and absent is None."""

    def __init__(self) -> None:
        self.loaded: dict[str, Table | None] = {}
        self.declared: list[str] = []

    def get(self, name: Text) -> Table | None:
        if name not in self.declared:
            raise error(f"there is no table '{name}'", name.position, suggest(name, self.declared, "The tables are"))
        if name not in self.loaded:
            raise AlreadyReported
        return self.loaded[name]

    @property
    def present(self) -> list[Table]:
        return [table for table in self.loaded.values() if table]


@dataclass
class _Declared:
    name: Text
    entry: TableEntry
    spec: Spec


def connect() -> duckdb.DuckDBPyConnection:
    # Nothing may be downloaded or written, and no Python variable may pass for a table.
    settings = {"autoinstall_known_extensions": False, "autoload_known_extensions": False, "temp_directory": ""}
    connection = duckdb.connect(config={**settings, "python_enable_replacements": False})  # type: ignore[dict-item]
    connection.execute("SET GLOBAL TimeZone = 'UTC'; SET enable_progress_bar = false; CREATE SCHEMA raw").fetchall()
    return connection


def load_tables(model: CheckedModel, folder: Path | None, problems: Problems) -> Tables:
    tables = Tables()
    declared: dict[str, _Declared] = {}
    for spec in sorted(model.specs, key=model.scope.distance.__getitem__):
        for item in spec.contents.sections["tables"]:
            if item.key not in tables.declared:
                tables.declared.append(item.key)
                if isinstance(item.entry, TableEntry):
                    declared[item.key] = _Declared(item.key, item.entry, spec)
            elif item.key in declared and model.scope.distance[declared[item.key].spec] == model.scope.distance[spec]:
                other = declared[item.key].spec.name
                problems.add(f"{other} has a table '{item.key}' too", item.key.position, "Rename one.")
    if declared:
        _Loader(model, declared, tables, problems).load(folder)
    return tables


class _Loader:
    def __init__(self, model: CheckedModel, declared: dict[str, _Declared], tables: Tables, problems: Problems) -> None:
        self.model = model
        self.declared = declared
        self.tables = tables
        self.problems = problems
        self.connection = connect()
        self.queries: dict[str, Query] = {}
        self.relations = {name: f"raw.t{number}" for number, name in enumerate(declared)}

    def load(self, folder: Path | None) -> None:
        for name, table in self.declared.items():
            with self.problems.gather():
                if bool(table.entry.file) == bool(table.entry.sql):
                    raise error(f"the table {name} needs either 'file' or 'sql'", table.name.position)
                if table.entry.sql:
                    self.queries[name] = parse_query(self.connection, table.entry.sql)
                elif path := _locate(table.entry, folder or table.spec.path.parent):
                    self.finish(table, read_file(self.connection, self.relations[name], table.name, path))
                else:
                    self.tables.loaded[name] = None
        # From here on SQL can reach no file. One thread keeps the order of a query's rows the same from run to run.
        lock = "SET threads = 1; SET enable_external_access = false; SET lock_configuration = true"
        self.connection.execute(lock).fetchall()
        for name in list(self.queries):
            with self.problems.gather():
                self.select(name, [])

    def select(self, name: str, waiting: list[str]) -> None:
        table = self.declared[name]
        if name in waiting:
            raise error(f"a cycle of tables: {' -> '.join([*waiting, name])}", table.name.position)
        query = self.queries.get(name)
        if query is None:
            return
        needed = [other for other in self.tables.declared if other.lower() in query.sources]
        try:
            for other in needed:
                if other in self.declared:
                    self.select(other, [*waiting, name])
        finally:
            self.queries.pop(name, None)
        sources = [self.tables.get(Text.of(other, "")) for other in needed]
        if None in sources:
            if not table.entry.optional:
                absent = needed[sources.index(None)]
                fix = f"Mark {name} 'optional: true' too."
                raise error(f"{name} reads the table {absent}, which is absent", table.name.position, fix)
            self.tables.loaded[name] = None
            return
        labels = {column for other in self.declared.values() for key in other.entry.keys.values() for column in key}
        present = [source for source in sources if source]
        for source in present:
            try:
                offer(source, set(map(str, labels)))
            except duckdb.Error as caught:
                message = f"SQL cannot read the table {source.name}: {str(caught).splitlines()[0]}"
                raise error(message, source.name.position, "To SQL, names that differ in case are the same.") from None
        self.finish(table, run_query(self.connection, self.relations[name], table.name, query, present))

    def finish(self, declared: _Declared, table: Table) -> None:
        entry, scope = declared.entry, self.model.scopes[declared.spec]
        table.ignored = tuple(table.column(name).name for name in entry.ignore)
        table.kept_as_text = tuple(table.column(name).name for name in entry.text)
        for name, columns in entry.keys.items():
            over, letter = _keyed_set(name, scope)
            table.keys.append(Key(over, letter, tuple(map(table.column, columns)), name.position, table))
        self.tables.loaded[declared.name] = table


def _keyed_set(name: Text, scope: Scope) -> tuple[Set, str | None]:
    if not any(isinstance(item, Set) for item in scope.named(name)) and scope.sets_with_letter(name):
        return scope.set_of_letter(name, name.position), name.rpartition(".")[2]
    over = scope.find(name, name.position, Set)
    if over.is_pairs:
        raise error(f"{over.name} is a set of pairs", name.position, "Key each of its parts: {a: from, b: to}.")
    return over, None


def _locate(entry: TableEntry, folder: Path) -> Path | None:
    assert entry.file is not None
    path = folder / entry.file.replace("\\", "/")
    matches = [path] if path.is_file() else []
    if not matches and "*" in path.name:
        matches = sorted(path.parent.glob(glob.escape(path.name).replace("[*]", "*").replace("**", "*")))
    if len(matches) > 1:
        raise error(
            f"'{entry.file}' matches several files: {listing(file.name for file in matches)}", entry.file.position
        )
    if not matches and not entry.optional:
        near = [file.name for file in path.parent.glob("*.*") if file.suffix != ".yaml"]
        fix = suggest(path.name, near, "The folder has") or "A file is relative to the model, or to --data."
        raise error(f"there is no file {show_path(path)}", entry.file.position, fix)
    return matches[0] if matches else None
