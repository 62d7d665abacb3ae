"""Shows on a terminal what a run is doing."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from heatspec.results.run import Stopwatch

_DOING = {
    "check": "Checking the equations",
    "data": "Loading the data",
    "build": "Building the problem",
    "hand_over": "Handing it to the solver",
    "solve": "Solving",
    "prices": "Working out the prices",
    "results": "Computing the results",
    "write": "Writing the results",
}


@contextmanager
def progress() -> Iterator[Stopwatch]:
    if not sys.stderr.isatty():
        yield Stopwatch()
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn("{task.description}"), TimeElapsedColumn()
    with Progress(
        *columns, console=Console(file=sys.stderr), transient=True, redirect_stdout=False, redirect_stderr=False
    ) as bar:
        task = bar.add_task("Starting", total=None)
        yield Stopwatch(lambda stage: bar.update(task, description=_DOING[stage], refresh=True))
