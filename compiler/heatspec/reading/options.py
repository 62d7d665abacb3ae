"""What a user can state about a file, under a table or as flags of `read`."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: int | None = None
    missing: tuple[str, ...] | None = None
    sheet: str | None = None
    table: str | None = None
    zone: str | None = None
    dates: str | None = None
    stamps: str | None = None

    @property
    def mark(self) -> str | None:
        return {"point": ".", "comma": ","}.get(self.decimal or "", self.decimal)


IN_A_MODEL = "under the table"


def setting(name: str, value: str) -> str:
    """How to give an option, for the end of a message."""
    return f"'{name}: {value}' {IN_A_MODEL} (for read, --{name} {value})"
