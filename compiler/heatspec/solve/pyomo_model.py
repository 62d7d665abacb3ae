"""Makes Pyomo components from the matrix."""

from __future__ import annotations

import gc
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.var import VarData
from pyomo.core.expr import EqualityExpression, InequalityExpression
from pyomo.core.expr.numeric_expr import LinearExpression, MonomialTermExpression

from heatspec.arrays import Codes, Floats
from heatspec.check import model as m
from heatspec.matrix.problem import Block, Problem, Program
from heatspec.matrix.scaling import INFINITE


@contextmanager
def _no_collection() -> Iterator[None]:
    """The garbage collector would walk the millions of new objects again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            if not gc.get_freeze_count():  # this moves them to the oldest generation without a walk
                gc.freeze()
                gc.unfreeze()
            gc.enable()


def _limits(values: Floats) -> list[float | None]:
    limits = values.astype(object)
    limits[np.abs(values) >= INFINITE] = None
    return list(limits)


def _row(lower: float | None, body: Any, upper: float | None) -> Any:
    if lower is None:
        return pyo.Constraint.Skip if upper is None else InequalityExpression((body, upper), False)
    if upper is None:
        return InequalityExpression((lower, body), False)
    return EqualityExpression((body, upper)) if lower == upper else (lower, body, upper)


class Builder:
    """`columns` and `rows` are the model's variables and constraints in the matrix's order."""

    def __init__(self, program: Program, name: str = "heatspec") -> None:
        self.program = program
        self.model = pyo.ConcreteModel(name=name)
        self.columns: list[Any] = []
        self.rows: list[Any] = []  # None for a row with no finite limit, which Pyomo cannot hold

    def add_variable(
        self, name: str, sets: list[Any], span: slice, binary: bool = False, doc: str | None = None
    ) -> None:
        program, whole = self.program, pyo.Binary if binary else pyo.Integers
        limits = program.lower[span], program.upper[span]
        usual = [_limits(limit[:1])[0] if len(limit) else None for limit in limits]
        variable = pyo.Var(*sets, bounds=tuple(usual), doc=doc)
        self.model.add_component(name, variable)
        columns = list(variable.values()) if len(limits[0]) else []
        for limit, setter in zip(limits, (VarData.setlb, VarData.setub), strict=True):
            others = np.flatnonzero(limit != limit[:1])
            for at, value in zip(others.tolist(), _limits(limit[others]), strict=True):
                setter(columns[at], value)
        for at in np.flatnonzero(program.integer[span]).tolist():
            columns[at].domain = whole
        self.columns += columns

    def terms(self, columns: Codes, values: Floats) -> list[Any]:
        variables = map(self.columns.__getitem__, columns.tolist())
        return [
            variable if value == 1 else MonomialTermExpression((value, variable))
            for value, variable in zip(values.tolist(), variables, strict=True)
        ]

    def add_constraint(self, name: str, sets: list[Any], span: slice, doc: str | None = None) -> None:
        if span.start == span.stop:
            self.model.add_component(name, pyo.Constraint(*sets, doc=doc))
            return
        program = self.program
        starts = program.starts[span.start : span.stop + 1]
        terms = self.terms(program.columns[starts[0] : starts[-1]], program.values[starts[0] : starts[-1]])
        bodies = (
            LinearExpression(terms[start:stop]) for start, stop in itertools.pairwise((starts - starts[0]).tolist())
        )
        rows = list(map(_row, _limits(program.row_lower[span]), bodies, _limits(program.row_upper[span])))
        following = iter(rows).__next__
        constraint = pyo.Constraint(*sets, rule=lambda *_: following(), doc=doc)
        self.model.add_component(name, constraint)
        constraint._rule = None  # spent, and in the way of copying the model
        made = iter(constraint.values())
        self.rows += [None if row is pyo.Constraint.Skip else next(made) for row in rows]

    def add_objective(self, name: str, sign: int = 1, doc: str | None = None) -> None:
        priced = np.flatnonzero(self.program.cost)
        terms = self.terms(priced, sign * self.program.cost[priced])
        body = LinearExpression([*terms, sign * self.program.offset] if self.program.offset or not terms else terms)
        self.model.add_component(
            name, pyo.Objective(expr=body, sense=pyo.minimize if sign > 0 else pyo.maximize, doc=doc)
        )


def numbered_model(program: Program) -> Builder:
    """For a solver, which needs no names."""
    with _no_collection():
        builder, width, height = Builder(program), len(program.cost), len(program.row_lower)
        builder.add_variable("x", [pyo.RangeSet(width)], slice(0, width))
        builder.add_constraint("row", [pyo.RangeSet(height)], slice(0, height))
        builder.add_objective("objective")
    return builder


def named_model(problem: Problem) -> Any:
    """For a user: sets, variables and constraints have the specs' names and labels."""
    instance = problem.instance
    builder = Builder(problem.program, str(instance.model.root.title))
    model, sets = builder.model, instance.model.all(m.Set)
    names = _names([*sets, *problem.variables, *problem.constraints, *filter(None, [problem.objective])], model)

    def doc(declaration: m.Declaration) -> str | None:
        return str(declaration.description) if declaration.description else None

    def tuples(labels: Sequence[Any]) -> Any:
        return pyo.Set(
            initialize=list(zip(*labels, strict=True)) if len(labels) > 1 else list(labels[0]), dimen=len(labels)
        )

    def index(block: Block[Any]) -> list[Any]:
        if block.keys.keys is None or not block.declaration.sets:
            return [model.component(names[over]) for over in block.declaration.sets]
        return [tuples(problem.labels(block.declaration, block.keys))]

    with _no_collection():
        for over in sets:
            parts = zip(over.within, instance.pairs(over).columns, strict=True) if over.is_pairs else None
            labels = (
                [instance.members(part).texts[codes] for part, codes in parts]
                if parts
                else [instance.members(over).labels]
            )
            model.add_component(names[over], tuples(labels))
        for variable, columns in problem.variables.items():
            if variable.sets or len(columns.keys):
                builder.add_variable(
                    names[variable], index(columns), columns.span, variable.kind == "binary", doc(variable)
                )
            else:
                model.add_component(names[variable], pyo.Var(bounds=(0, 0), initialize=0))  # outside its `where`
        for constraint, rows in problem.constraints.items():
            builder.add_constraint(names[constraint], index(rows), rows.span, doc(constraint))
        if problem.objective:
            builder.add_objective(names[problem.objective], problem.sign, doc(problem.objective))
    return model


def _names(declarations: list[m.Declaration], model: Any) -> dict[m.Declaration, str]:
    """A name that Pyomo reserves, or that two specs share, gets its spec's in front."""

    def standing(declaration: m.Declaration) -> int:
        # What the library has, or gains, never renames what a user or an earlier release had.
        return declaration.since if declaration.spec.library else 0

    counts = Counter((declaration.name, standing(declaration)) for declaration in declarations)
    names: dict[m.Declaration, str] = {}
    taken = {"dual", "rc", "slack"}  # the suffixes that a user will want to add
    for declaration in sorted(declarations, key=standing):
        name = declaration.name
        if name in taken or hasattr(model, name) or counts[name, standing(declaration)] > 1:
            taken.add(name)
            name = f"{declaration.spec.name.replace('-', '_')}_{name}"
            while name in taken or hasattr(model, name) or any(other == name for other, _ in counts):
                name += "_"
        taken.add(name)
        names[declaration] = name
    return names
