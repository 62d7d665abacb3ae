"""The work of `init`."""

from __future__ import annotations

from pathlib import Path

from heatspec.errors import error, listing, suggest
from heatspec.resources import examples
from heatspec.syntax.json_schema import json_schema

SCHEMA = "heatspec.schema.json"


def copy_example(name: str, folder: Path) -> Path:
    known = examples()
    if name not in known:
        raise error(f"there is no example '{name}'", fix=suggest(name, known, "The examples are"))
    files = sorted(path for path in known[name].iterdir() if path.is_file())
    if clashes := [name for name in (*(file.name for file in files), SCHEMA) if (folder / name).exists()]:
        raise error(f"{folder} already holds {listing(clashes)}", fix="Choose another folder; nothing was changed.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for file in files:
            lead = f"# yaml-language-server: $schema=./{SCHEMA}\n" if file.suffix == ".yaml" else ""
            (folder / file.name).write_bytes(lead.encode() + file.read_bytes())
        (folder / SCHEMA).write_text(json_schema(), "utf-8")
    except OSError as caught:
        raise error(f"cannot write to {folder}: {caught.strerror}") from None
    return folder / "model.yaml"
