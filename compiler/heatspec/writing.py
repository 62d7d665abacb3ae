"""Writes files whole or not at all."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from heatspec.errors import error, show_path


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
