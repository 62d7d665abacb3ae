"""Looks at paths that come from a user's file, and so may be no valid paths at all."""

from __future__ import annotations

from pathlib import Path


def is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def neighbours(path: Path) -> list[str]:
    """The names of the files in the folder that `path` would be in."""
    try:
        return sorted(other.name for other in path.parent.iterdir() if is_file(other))
    except (OSError, ValueError):
        return []
