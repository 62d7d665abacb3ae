"""DuckDB, set up so that it reaches nothing by itself."""

from __future__ import annotations

import duckdb


def quote(identifier: str) -> str:
    return '"' + identifier.replace('"', '""') + '"'


def connect() -> duckdb.DuckDBPyConnection:
    # Nothing may be downloaded or written, and no Python variable may pass for a table.
    switches = ["autoinstall_known_extensions", "autoload_known_extensions", "python_enable_replacements"]
    connection = duckdb.connect(config={"temp_directory": "", **dict.fromkeys(switches, False)})
    connection.execute("SET GLOBAL TimeZone = 'UTC'; SET enable_progress_bar = false; CREATE SCHEMA raw").fetchall()
    return connection


def unique_name(name: str, taken: set[str]) -> str:
    """DuckDB does not tell `Q` from `q`."""
    while name.lower() in taken:
        name += "_"
    taken.add(name.lower())
    return name
