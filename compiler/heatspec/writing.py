"""Writes files whole or not at all, and safely for whoever opens them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from heatspec.errors import error, show_path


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
