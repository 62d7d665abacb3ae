"""The results folder: `summary.json` and `results.duckdb`."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

import duckdb
import numpy as np

from heatspec.check import model as m
from heatspec.errors import error, show_path
from heatspec.reading.sheet import quote
from heatspec.results.run import Run
from heatspec.results.stored import DATABASE, SUMMARY
from heatspec.writing import replacing


def check_folder(folder: Path) -> None:
    """Refuse a place that cannot take the results, before any time is spent on them."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        why = "is not a folder" if not existing.is_dir() else "is not writable"
        raise error(f"cannot write results to {show_path(folder)}: {show_path(existing)} {why}")
    if (folder / SUMMARY).exists():
        try:
            ours = {"format", "status", "versions"} <= json.loads((folder / SUMMARY).read_text("utf-8")).keys()
        except (OSError, ValueError, AttributeError):
            ours = False
        if not ours:
            raise error(f"{show_path(folder / SUMMARY)} was not written by heatspec", fix="Choose another folder.")


def write_folder(run: Run, folder: Path) -> bool:
    """Write the run, unless it has no solution and the folder holds one. Return whether it was written."""
    check_folder(folder)
    if not run.has_solution and (folder / DATABASE).exists():
        return False
    with replacing(folder / SUMMARY) as summary_draft:
        if not run.has_solution:
            summary_draft.write_text(_json(run.summary()), "utf-8")
            return True
        # Both drafts are complete before either file is replaced, and the database holds the summary too.
        with replacing(folder / DATABASE) as draft:
            try:
                with duckdb.connect(draft) as connection:
                    connection.execute("SET enable_progress_bar = false; BEGIN").fetchall()
                    with run.stopwatch.stage("write"):
                        _Writer(connection, run).write()
                    summary = _json(run.summary())
                    connection.execute("CREATE TABLE _run AS SELECT ? AS summary", [summary]).fetchall()
                    connection.execute("COMMIT; CHECKPOINT").fetchall()
            except duckdb.Error as caught:
                raise error(f"cannot write {show_path(folder / DATABASE)}: {str(caught).splitlines()[0]}") from None
            finally:
                draft.with_name(f"{draft.name}.wal").unlink(missing_ok=True)
            summary_draft.write_text(summary, "utf-8")
    return True


def _json(summary: dict[str, Any]) -> str:
    return json.dumps(summary, indent=1, allow_nan=False) + "\n"


def _unique(name: str, taken: set[str]) -> str:
    """DuckDB does not tell `Q` from `q`."""
    while name.lower() in taken:
        name += "_"
    taken.add(name.lower())
    return name


class _Writer:
    def __init__(self, connection: duckdb.DuckDBPyConnection, run: Run) -> None:
        self.connection = connection
        self.run = run
        self.instance = run.problem.instance
        self.types: dict[m.Set, str] = {}
        self.taken = {"_run", "_quantities", "_members"}

    def sql(self, query: str, *parameters: Any, arrays: dict[str, Any] | None = None) -> None:
        if arrays:
            self.connection.register("_arrays", arrays)
        self.connection.execute(query, parameters).fetchall()

    def write(self) -> None:
        self.sql(
            "CREATE TABLE _members (set_name TEXT, position INTEGER, label TEXT, instant TIMESTAMP, chain INTEGER)"
        )
        for over in self.instance.model.all(m.Set):
            if not over.is_pairs and len(self.instance.members(over)):
                self.members(over)
        catalogue = []
        for quantity, entry in zip(self.run.quantities, self.run.entries, strict=True):
            declaration, table = quantity.declaration, _unique(entry.name, self.taken)
            headers = {"value"}
            columns = [quote(_unique(letter, headers)) for letter in entry.indices]
            if not len(quantity.values):
                self.sql(
                    f"CREATE TABLE {quote(table)} ({''.join(f'{column} TEXT, ' for column in columns)}value DOUBLE)"
                )
            else:
                # Labels are enums, which are stored as their codes and sort in the set's order.
                arrays = {f"c{axis}": codes.astype(np.int32) for axis, codes in enumerate(quantity.keys.codes())}
                cells = "".join(f"labels{axis}[c{axis} + 1] AS {column}, " for axis, column in enumerate(columns))
                kinds = [self.types[over] for over in declaration.sets]
                lists = "".join(
                    f", (SELECT enum_range(NULL::{kind})::{kind}[] AS labels{axis})" for axis, kind in enumerate(kinds)
                )
                value = "nullif(v, 'nan'::DOUBLE) AS value"
                query = f"CREATE TABLE {quote(table)} AS SELECT {cells}{value} FROM _arrays{lists}"
                self.sql(query, arrays={**arrays, "v": np.ascontiguousarray(quantity.values)})
            catalogue.append(
                {
                    **vars(entry),
                    "spec": declaration.spec.name,
                    "description": declaration.description,
                    "sets": [over.qualified for over in declaration.sets],
                    "table_name": table,
                }
            )
        texts = dict.fromkeys(["name", "spec", "kind", "unit", "description", "table_name"], "TEXT")
        layout = json.dumps(
            [texts | {name: ["TEXT"] for name in ("indices", "sets", "spellings")} | {"uses_duals": "BOOLEAN"}]
        )
        self.sql(
            f"CREATE TABLE _quantities AS SELECT unnest(from_json(?, '{layout}'), max_depth := 2)",
            json.dumps(catalogue),
        )

    def members(self, over: m.Set) -> None:
        members = self.instance.members(over)
        arrays = {
            "position": np.arange(1, len(members) + 1),
            "label": members.texts,
            "seconds": np.full(len(members), np.nan)
            if members.instants is None
            else members.instants.astype(np.float64),
            "chain": np.ones(len(members), np.int64) if members.chains is None else members.chains + 1,
        }
        instant = "make_timestamp(try_cast(seconds AS BIGINT) * 1000000)"
        self.sql(
            f"INSERT INTO _members SELECT ?, position, label, {instant}, chain FROM _arrays",
            over.qualified,
            arrays=arrays,
        )
        self.types[over] = quote(_unique(f"labels of {over.qualified}", self.taken))
        self.sql(f"CREATE TYPE {self.types[over]} AS ENUM (SELECT label::TEXT FROM _arrays ORDER BY position)")
