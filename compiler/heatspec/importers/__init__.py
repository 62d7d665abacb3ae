"""Turns other tools' cases into ordinary models."""

from __future__ import annotations

from dataclasses import dataclass, field

from heatspec.errors import Diagnostic


@dataclass
class Imported:
    files: dict[str, str] = field(default_factory=dict)  # model.yaml and its tables
    notes: list[str] = field(default_factory=list)  # what was left out or assumed
    warnings: list[Diagnostic] = field(default_factory=list)
