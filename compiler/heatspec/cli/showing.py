"""The work of `show`."""

from __future__ import annotations

import csv
import sys
from pathlib import Path

from heatspec.results.stored import open_folder
from heatspec.writing import as_text


def show_results(folder: Path, name: str | None) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    with open_folder(folder) as stored:
        if name is None:
            writer.writerow(["name", "kind", "indices", "unit"])
            writer.writerows(
                [as_text(entry.name), entry.kind, " ".join(entry.indices), entry.unit] for entry in stored.entries
            )
            return
        entry = stored.entry(name)
        if stored.summary["duals"] == "integers_fixed" and entry.uses_duals:
            print("heatspec: note: duals are taken with the integer variables fixed", file=sys.stderr)
        writer.writerow([*entry.indices, "value"])
        writer.writerows([*map(as_text, row[:-1]), row[-1]] for row in stored.rows(entry))
