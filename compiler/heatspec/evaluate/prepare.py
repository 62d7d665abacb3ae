"""Joins a checked model with its data."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from heatspec.check import model as m
from heatspec.data.audit import check_unused
from heatspec.data.plan import plan_data
from heatspec.data.tables import load_tables
from heatspec.errors import Problems
from heatspec.evaluate.instance import Instance
from heatspec.syntax.tree import Text


def prepare(
    model: m.CheckedModel, folder: Path | None, overrides: list[tuple[Text, Text]], problems: Problems
) -> Instance:
    """Load and bind all the data. This goes on after mistakes in the equations, so that one report has both."""
    sound = not problems.errors
    plan = plan_data(model, load_tables(model, folder, problems), overrides, problems)
    if not sound:  # no formula can be trusted
        plan.failed |= {over for over in model.all(m.Set) if over.where or over.length}
    instance = Instance(model, plan)
    for declaration in model.dataflow:
        with problems.gather(), np.errstate(all="ignore"):
            if isinstance(declaration, m.Set):
                (instance.pairs if declaration.is_pairs else instance.members)(declaration)
            elif isinstance(declaration, m.Parameter):
                instance.layers(declaration)
    with problems.gather():
        check_unused(model, plan, problems)
    return instance
