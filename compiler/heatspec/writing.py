"""Writes files whole or not at all, and values as whoever opens them needs them."""

from __future__ import annotations

import csv
import io
import math
import os
import re
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from heatspec.errors import error, printable, show_path


def as_text(label: str) -> str:
    """A spreadsheet would run a cell that starts like a formula; a leading apostrophe keeps it text."""
    return f"'{label}" if re.match(r"\s*[=+\-@]", label) and not re.fullmatch(r"[+-]?[\d.]*", label) else label


@contextmanager
def replacing(path: Path, suffix: str = "") -> Iterator[Path]:
    """A draft to write, which takes the place of `path` if the block ends well."""
    draft = path.parent / f".{path.name}.{os.getpid()}.draft{suffix}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as caught:
        raise error(f"cannot write {show_path(path)}: {caught.strerror}") from None


def table_text(headers: Sequence[str], rows: Iterable[Sequence[str | float | None]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(headers)
    writer.writerows(
        [
            "" if cell is None else as_text(cell) if isinstance(cell, str) else repr(cell).removesuffix(".0")
            for cell in row
        ]
        for row in rows
    )
    return text.getvalue()


def figure(value: float) -> str:
    """For a reader: as many digits as tell something."""
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else str(value)
    if abs(value) >= 1:
        return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.2f}"
    return f"{value:.3g}" if abs(value) > 1e-9 else "0"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def columns_text(lines: Sequence[Sequence[str]], right: Container[int] = ()) -> list[str]:
    """Cells in columns, of which those in `right` are flush right."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return [
        printable(
            "  ".join((str.rjust if at in right else str.ljust)(cell, widths[at]) for at, cell in enumerate(line))
        ).rstrip()
        for line in lines
    ]
