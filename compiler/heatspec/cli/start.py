"""The work of `init`."""

from __future__ import annotations

import shutil
from pathlib import Path

from heatspec.errors import error, listing, suggest
from heatspec.resources import examples


def copy_example(name: str, folder: Path) -> Path:
    known = examples()
    if name not in known:
        raise error(f"there is no example '{name}'", fix=suggest(name, known, "The examples are"))
    files = sorted(path for path in known[name].iterdir() if path.is_file())
    if clashes := [file.name for file in files if (folder / file.name).exists()]:
        raise error(f"{folder} already holds {listing(clashes)}", fix="Choose another folder; nothing was changed.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for file in files:
            shutil.copyfile(file, folder / file.name)
    except OSError as caught:
        raise error(f"cannot write to {folder}: {caught.strerror}") from None
    return folder / "model.yaml"
