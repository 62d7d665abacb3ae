"""Writes and prints what `pareto` found."""

from __future__ import annotations

import contextlib
import html
import re
from pathlib import Path

from heatspec.check.model import Objective
from heatspec.cli.comparing import print_columns
from heatspec.errors import print_diagnostics, printable
from heatspec.results.comparison import Compared, summarise, write_comparison
from heatspec.results.folder import write_folder
from heatspec.results.stored import DATABASE, SUMMARY
from heatspec.studies.pareto import Front, Point
from heatspec.writing import figure, replacing, table_text

TABLE, PLOT = "pareto.csv", "pareto.html"


def print_point(point: Point, names: tuple[str, str]) -> None:
    values = ", ".join(f"{name} {figure(value)}" for name, value in zip(names, point.values, strict=True))
    print(printable(f"found {values}: {point.run.status}"), flush=True)


def write_front(front: Front, names: tuple[str, str], folder: Path) -> None:
    for number, point in enumerate(front.points, 1):
        write_folder(point.run, folder / f"point_{number}")
    for earlier in folder.glob("point_*"):
        if re.fullmatch(r"point_\d+", earlier.name) and int(earlier.name[6:]) > len(front.points):
            for name in (SUMMARY, DATABASE):
                (earlier / name).unlink(missing_ok=True)
            with contextlib.suppress(OSError):  # it holds something of the user's
                earlier.rmdir()
    model = front.points[0].run.problem.instance.model
    units = [model.currency.spell(model.scope.find(name, None, Objective).unit) for name in names]
    headers = [
        "point",
        *(f"{name} [{unit}]" if unit else name for name, unit in zip(names, units, strict=True)),
        "status",
    ]
    rows: list[list[str | float]] = [
        [number, *point.values, point.run.status] for number, point in enumerate(front.points, 1)
    ]
    with replacing(folder / TABLE) as draft:
        draft.write_text(table_text(headers, rows), "utf-8")
    compared = [
        Compared(f"point_{number}", f"point_{number}", {}, point.run.summary())
        for number, point in enumerate(front.points, 1)
    ]
    write_comparison(
        summarise("pareto", str(model.root.title), compared)
        | {"front": {"objectives": names, "units": units, "values": [point.values for point in front.points]}},
        folder,
    )
    with replacing(folder / PLOT) as draft:
        draft.write_text(_plot(front, headers[1:3], str(model.root.title)), "utf-8")
    print_diagnostics(list(dict.fromkeys(item for point in front.points for item in point.run.problems.warnings)))
    lines = [
        headers,
        *([str(at), *map(figure, point.values), point.run.status] for at, point in enumerate(front.points, 1)),
    ]
    print()
    print_columns(lines)
    print()
    if front.repeated:
        print(f"{front.repeated} more point(s) repeat these or are dominated by them.")
    if front.unsolved:
        print(f"{front.unsolved} point(s) have no solution. Give them more time with --time-limit.")
    print(f"The table is {folder / TABLE}, the plot {folder / PLOT}, and each point's results are in {folder}/point_N.")


def _plot(front: Front, titles: list[str], title: str) -> str:
    import plotly.graph_objects as go

    ys, xs = zip(*(point.values for point in front.points), strict=True)
    numbers = [str(at + 1) for at in range(len(xs))]
    trace = go.Scatter(
        x=xs, y=ys, text=numbers, mode="markers+text", textposition="top right", marker={"size": 10}, cliponaxis=False
    )
    axes = {f"{axis}axis_title": html.escape(text, quote=False) for axis, text in zip("yx", titles, strict=True)}
    plot = go.Figure(trace).update_layout(title=html.escape(title, quote=False), template="simple_white", **axes)
    return str(plot.to_html(config={"displaylogo": False}, div_id="front"))
