"""The terms of built rows, as the specs wrote them; and which constraints are balances."""

from __future__ import annotations

import numpy as np

from heatspec.arrays import Codes
from heatspec.check import model as m
from heatspec.check import nodes as n
from heatspec.check.order import through_expressions
from heatspec.evaluate.frame import Frame, bind
from heatspec.evaluate.linear import Collector, Entries, Reach
from heatspec.evaluate.values import Evaluator
from heatspec.matrix.problem import Problem


def is_balance(constraint: m.Constraint) -> bool:
    """An equation of flows: one that other files add terms to, or a sum of variables set against data."""
    if constraint.operator != "==" or constraint.when or len(constraint.sides) != 2 or constraint.lowered:
        return False
    nodes = list(through_expressions(constraint))
    read = [node.target for node in nodes if isinstance(node, n.Reference) and node.varies]
    if any(target.unit.is_temperature_scale for target in read):
        return False
    if any(isinstance(target, m.Expression) and target.is_open for target in read):
        return True
    if not constraint.unit.dimensions or any(isinstance(node, n.Shift) and node.varies for node in nodes):
        return False
    varying = [side for side in constraint.sides if side.varies]
    return len(varying) == 1 and (not constraint.spec.library or isinstance(varying[0], n.Aggregate))


def orientation(constraint: m.Constraint) -> int:
    """1 if what meets the need is on the left; -1 if the need is, as in `demand == supply`."""
    return -1 if len(constraint.sides) == 2 and not constraint.sides[0].varies and constraint.sides[0].free else 1


def frame_at(declaration: m.Declaration, codes: list[Codes], count: int) -> Frame:
    return Frame((count,), bind(declaration.indices, codes))


def terms_in(
    problem: Problem, constraint: m.Constraint, frame: Frame, rows: Codes, evaluator: Evaluator
) -> list[Entries]:
    """Of the left side less the right; of the middle, if there are three."""
    collector = Collector(
        evaluator, lambda variable, codes: problem.variables[variable].find(codes), notes_members=True
    )
    sides = constraint.sides
    with evaluator.within(constraint):
        for side, sign in [(sides[1], 1.0)] if len(sides) == 3 else zip(sides, (1.0, -1.0), strict=False):
            collector.collect(side, Reach(frame, rows, np.asarray(sign)))
    return collector.entries
