"""The size of a problem, counted before any of it is built."""

from __future__ import annotations

import math

from heatspec.check import model as m
from heatspec.check import nodes as n
from heatspec.evaluate.instance import Instance
from heatspec.evaluate.values import terms_of


def check_size(instance: Instance) -> None:
    """Count variables, rows and coefficients. A loop with a condition counts once, so this errs on the low side."""
    sizes: dict[m.Declaration, int] = {}
    for declaration in instance.model.built(m.Declaration):
        if isinstance(declaration, m.Variable | m.Constraint | m.Objective | m.Expression | m.Report):
            with instance.evaluator.within(declaration):
                keys = instance.evaluator.restrict(instance.product(declaration.indices), declaration.where).size
            in_matrix = isinstance(declaration, m.Constraint | m.Objective)
            sizes[declaration] = keys * (1 + sum(_terms(tree, instance) for tree in declaration.trees() if in_matrix))
    if sizes:
        largest = max(sizes, key=sizes.__getitem__)
        instance.refuse_if_huge(
            sum(sizes.values()), f"the model's size, with {largest.name} as its largest part,", largest.position
        )


def _terms(node: n.Node, instance: Instance) -> int:
    match node:
        case _ if not node.varies:
            return 0
        case n.Reference(target=m.Variable() as variable):
            return 0 if variable.where else 1
        case n.Reference():
            return sum(
                _terms(term.body, instance) for term in terms_of(node.target) if not (term.where or node.target.where)
            )
        case n.Conditional():
            return min(_terms(node.then, instance), _terms(node.otherwise, instance))
        case n.Aggregate():
            counts = [
                len(instance.pairs(loop.set) if loop.set.is_pairs else instance.members(loop.set))
                for loop in node.loops
            ]
            repeats = math.prod(
                min(count, 1) if any(loop.condition for loop in node.loops) else count for count in counts
            )
            return repeats * _terms(node.body, instance)
    return sum(_terms(child, instance) for child in node.children)
