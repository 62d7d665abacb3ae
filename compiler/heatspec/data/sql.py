"""Tables made by one SELECT over other tables."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import duckdb

from heatspec.data.table import Column, Table, name_columns, quote, split_header
from heatspec.errors import Position, error
from heatspec.syntax.tree import Text

Syntax = dict[str, Any]  # DuckDB's parse tree

_WHOLE = r"-?(0|[1-9]\d{0,17})"
_DECIMAL = r"(?i)[+-]?(((0|[1-9]\d{0,17})(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf|nan)"
_STAMP = r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)?(Z|[+-]\d\d(:?\d\d)?)?"


@dataclass
class Query:
    text: Text
    syntax: Syntax

    @property
    def sources(self) -> set[str]:
        """The tables that it reads, in lower case."""
        return {node["table_name"].lower() for node in _walk(self.syntax) if node.get("type") == "BASE_TABLE"}


def parse_query(connection: duckdb.DuckDBPyConnection, text: Text) -> Query:
    parsed = json.loads(connection.execute("SELECT json_serialize_sql(?)", [str(text)]).fetchall()[0][0])
    if parsed["error"] and parsed.get("error_type") == "parser":
        at = int(parsed.get("position", 0))
        raise error(f"cannot read the SQL: {parsed['error_message'].splitlines()[0]}", text.span(at, at + 1))
    if parsed["error"] or len(parsed["statements"]) != 1:
        fix = "For a PIVOT, list its values with IN (...)." if "pivot" in text.lower() else None
        raise error("an sql table is one SELECT", text.position, fix)
    return Query(text, parsed["statements"][0])


def offer(table: Table, label_columns: set[str]) -> None:
    """Let SQL see the table by its name, with numbers and stamps typed. Labels such as 007 stay text."""
    if table.feeds_sql:
        return
    table.feeds_sql = True
    labels = label_columns | set(table.kept_as_text)
    cells = (
        f"{_typed(table, column, column.name in labels)} AS {quote(column.name)}" for column in table.columns.values()
    )
    table.connection.execute(
        f"CREATE TABLE {quote(table.name)} AS SELECT {', '.join(cells)} FROM {table.relation}"
    ).fetchall()


def _typed(table: Table, column: Column, is_label: bool) -> str:
    if column.kind != "VARCHAR":
        return f"c{column.number}"
    cell = f"nullif({column.as_text}, '')"
    if column.name in table.kept_as_text:
        return cell
    # A whole number is written back as it was read, so that type is safe for a label too.
    patterns = {"BIGINT": _WHOLE, "TIMESTAMPTZ": _STAMP} | ({} if is_label else {"DOUBLE": _DECIMAL})
    tests = (
        f"bool_and(regexp_full_match(cell, '{pattern}') AND try_cast(cell AS {kind}) IS NOT NULL)"
        for kind, pattern in patterns.items()
    )
    query = f"SELECT {', '.join(tests)} FROM (SELECT {cell} AS cell FROM {table.relation}) WHERE cell IS NOT NULL"
    fits = table.connection.sql(query).fetchall()[0]
    if fits[0] is None:  # no cell to tell by
        return cell if is_label else "CAST(NULL AS DOUBLE)"
    return next((f"CAST({cell} AS {kind})" for kind, fit in zip(patterns, fits, strict=True) if fit), cell)


def run_query(
    connection: duckdb.DuckDBPyConnection, relation: str, name: Text, query: Query, sources: list[Table]
) -> Table:
    def place(row: int, column: Column) -> Position:
        return name.position

    try:
        result = connection.sql(str(query.text))
        headers, kinds = result.columns, [str(kind) for kind in result.types]
        columns = name_columns(headers, kinds, place)
        result.project(", ".join(f"#{number + 1} AS c{number}" for number in range(len(headers)))).create(relation)
    except duckdb.Error as caught:
        lines = [line.strip() for line in str(caught).split("\n\n")[0].splitlines()]
        raise error(f"the SQL failed: {lines[0]}", query.text.position, " ".join(lines[1:3]) or None) from None
    _trace_units(query.syntax, sources, list(columns.values()))
    return Table(name, connection, relation, columns, place)


def _walk(syntax: Any) -> Iterator[Syntax]:
    stack = [syntax]
    while stack:
        item = stack.pop()
        if isinstance(item, dict):
            yield item
            stack += reversed(item.values())
        elif isinstance(item, list):
            stack += reversed(item)


def _reads(syntax: Any) -> set[str]:
    return {node["column_names"][-1].lower() for node in _walk(syntax) if node.get("class") == "COLUMN_REF"}


def _trace_units(syntax: Syntax, sources: list[Table], results: list[Column]) -> None:
    """Carry units through the query. A column that is only passed on keeps its unit; for a computed one, the units
    that went into it are noted, so that it is never taken to be in another."""
    units: dict[str, set[str | None]] = {}
    computed: set[str] = set()
    mentioned = _reads(syntax)
    has_star = any(node.get("class") == "STAR" for node in _walk(syntax))
    for column in (column for table in sources for column in table.columns.values()):
        name = column.name.lower()
        column.used |= has_star or name in mentioned
        units.setdefault(name, set()).update(column.source_units or [column.unit])
        if column.source_units:
            computed.add(name)
    by_place = has_star or any(node.get("column_name_alias") for node in _walk(syntax))
    everything = {name for name in units if by_place or name in mentioned}
    links: list[tuple[str, set[str], bool]] = []  # a name, the names that it comes from, and whether unchanged
    for node in _walk(syntax):
        links += _links(node, everything)
    defined = set(units) | {name for name, _, _ in links}
    links += [(column.name.lower(), everything, False) for column in results if column.name.lower() not in defined]
    for _ in range(len(links) + 1):
        for name, origins, unchanged in links:
            units.setdefault(name, set()).update(*(units.get(origin, ()) for origin in origins))
            if not unchanged or origins & computed:
                computed.add(name)
    for column in results:
        found = units[column.name.lower()]
        if column.unit is None and len(found) == 1 and column.name.lower() not in computed:
            column.unit = found.copy().pop()
        elif column.unit is None:
            column.source_units = tuple(sorted(filter(None, found)))


def _links(node: Syntax, everything: set[str]) -> list[tuple[str, set[str], bool]]:
    def link(name: str, item: Syntax) -> tuple[str, set[str], bool]:
        starred = any(part.get("class") == "STAR" for part in _walk(item))
        return name.lower(), everything if starred else _reads(item), item.get("class") == "COLUMN_REF"

    links = [link(item["alias"], item) for item in node.get("select_list", []) if item.get("alias")]
    links = [entry for entry in links if split_header(entry[0])[1] is None]
    links += [link(item["key"], item["value"]) for item in node.get("replace_list", [])]
    renamed = [*node.get("column_name_alias", []), *node.get("aliases", []), *node.get("unpivot_names", [])]
    links += [(name.lower(), everything, False) for name in renamed]
    if node.get("type") == "SET_OPERATION_NODE" and "NAME" not in node["setop_type"]:
        # The columns of a UNION are matched by place and take the names of its first part.
        parts = [part["select_list"] for part in _walk(node["children"]) if "select_list" in part]
        if any(item["class"] == "STAR" for part in parts for item in part):
            lists = [[item.get("column_names"), item["class"]] for part in parts for item in part]
            if any(item != lists[0] for item in lists):
                links += [(name, everything, False) for name in everything]
        for first, *others in zip(*parts, strict=False):
            links += [link(first["alias"] or first.get("column_names", [""])[-1], other) for other in others]
    return links
