"""The equation that states each declaration."""

from __future__ import annotations

from collections.abc import Sequence

from heatspec.check import model as m
from heatspec.check import nodes as n
from heatspec.typeset import boxes as b
from heatspec.typeset.boxes import Box, Break, Fence, Glyph, Words, joined, row
from heatspec.typeset.printer import LIST, Level, Math, Printer, number, relation, spell_unit

EQUALS = b.RELATIONS["=="]
AT_MOST = b.RELATIONS["<="]


class Equations:
    def __init__(self, printer: Printer) -> None:
        self.printer = printer

    def subject(self, declaration: m.Valued, indices: Sequence[n.Index]) -> Box:
        printer = self.printer.binding(indices)
        return printer.named(declaration, [printer.math(index).box for index in indices]).box

    def ranges(self, indices: Sequence[n.Index]) -> Box:
        printer = self.printer.binding(indices)
        return joined(
            (printer.membership([printer.math(index).box], index.set) for index in indices), b.COMMA, Break(60, b.WORD)
        )

    def quantified(self, body: Box, indices: Sequence[n.Index], where: n.Node | None) -> Box:
        condition = self.printer.binding(indices).math(where).box if where else None
        if indices:
            tail = row(b.FOR_ALL, b.THIN, self.ranges(indices), condition and row(b.COLON, Break(30), condition))
        elif condition:
            tail = row(Words("if"), b.WORD, condition)
        else:
            return body
        return row(body, Break(-35, b.WIDE, b.QUAD), tail)

    def definition(self, declaration: m.Valued, formula: m.Formula) -> Box:
        printer = self.printer.binding(formula.indices)
        sign = Glyph(r"\Leftrightarrow", "⇔", "relation") if declaration.type == "boolean" else EQUALS
        body: Box = relation(self.subject(declaration, formula.indices), sign, printer.whole(formula.body))
        if isinstance(declaration, m.Parameter) and declaration.is_implicit:
            body = printer.math(formula.body).box
        return self.quantified(body, formula.indices, formula.where or declaration.where)

    def members(self, over: m.Set) -> Box:
        printer = self.printer.binding(over.indices)
        if over.length:
            content = joined([number(1).box, Glyph(r"\dots", "…"), printer.math(over.length).box], LIST)
        else:
            assert over.where is not None
            content = row(self.ranges(over.indices), b.COLON, Break(0), printer.math(over.where).box)
            if over.is_pairs:
                pair = Fence("()", joined((printer.math(index).box for index in over.indices), b.COMMA))
                content = row(
                    pair, b.COLON, self.ranges(over.indices), b.COMMA, Break(0, b.WORD), printer.math(over.where).box
                )
        return relation(printer.symbols.box(over), EQUALS, Fence("{}", content))

    def term(self, term: m.Formula, indices: Sequence[n.Index]) -> list[tuple[int, Math]]:
        printer = self.printer.binding(term.indices, indices)
        if term.where is None:
            return list(printer.signed_terms(term.body))
        inner = printer.within_cases()
        return [(1, printer.choice([(inner.math(term.body).box, inner.math(term.where).box), (number(0).box, None)]))]

    def total(self, expression: m.Expression) -> Box:
        """An expression with all the terms that have been added to it."""
        terms = [signed for term in expression.terms for signed in self.term(term, expression.indices)]
        total = self.printer.total(terms) if terms else number(0)
        body = relation(self.subject(expression, expression.indices), EQUALS, total.box)
        return self.quantified(body, expression.indices, expression.where)

    def addition(self, expression: m.Expression, term: m.Formula) -> Box:
        self.printer.notation.add("adds")
        added = self.printer.binding(term.indices).whole(term.body)
        body = relation(self.subject(expression, term.indices), Glyph(r"\mathrel{+}=", "+=", "relation"), added)
        return self.quantified(body, term.indices, term.where)

    def constraint(self, constraint: m.Constraint) -> Box:
        printer, sign = self.printer.binding(constraint.indices), b.RELATIONS[constraint.operator]
        sides = [*map(printer.side, constraint.sides[:-1]), printer.whole(constraint.sides[-1])]
        parts = [part for side in sides for part in (sign, side)][1:]
        body: Box = relation(*parts)
        if when := constraint.when:
            binary = printer.math(when.operand if isinstance(when, n.Not) else when).box
            state = row(binary, EQUALS, number(not isinstance(when, n.Not)).box)
            body = row(state, Break(-10, b.QUAD), Glyph(r"\Rightarrow", "⇒"), b.QUAD, body)
        return self.quantified(body, constraint.indices, constraint.where)

    def bounds(self, variable: m.Variable) -> Box:
        printer, subject = self.printer.binding(variable.indices), self.subject(variable, variable.indices)

        def limit(bound: float | n.Node) -> Box:
            if isinstance(bound, n.Node):
                return printer.whole(bound) if bound is variable.upper else printer.side(bound)
            bare = bound == 0 and not variable.unit.is_temperature_scale
            return number(bound, "" if bare else spell_unit(variable.unit, printer.currency)).box

        if variable.upper is not None:
            below = [] if variable.lower is None else [limit(variable.lower), AT_MOST]
            body = relation(*below, subject, AT_MOST, limit(variable.upper))
        elif variable.lower is not None:
            body = relation(subject, b.RELATIONS[">="], limit(variable.lower))
        else:
            body = row(subject, b.IN, kind_of(variable.kind))
        return self.quantified(body, variable.indices, variable.where)

    def objective(self, objective: m.Objective) -> Box:
        assert objective.formula is not None
        printer, name = self.printer.binding(()), self.subject(objective, ())
        word = objective.sense[:3]
        lead = row(Glyph(f"\\{word}", word, "function"), b.QUAD)
        value = relation(name, EQUALS, printer.whole(objective.formula.body))
        if objective.penalty is None:
            return row(lead, value)
        sign = 1 if objective.sense == "minimize" else -1
        goal = printer.total([(1, Math(name, Level.ATOM)), *printer.signed_terms(objective.penalty, sign)])
        return row(lead, goal.box, Break(-35, b.WIDE), Words("with"), b.QUAD, value)

    def check(self, check: m.Check) -> Box:
        assert check.require is not None
        body = self.printer.binding(check.indices).math(check.require)
        return self.quantified((body.at_least(Level.LOGIC) if check.indices else body).box, check.indices, check.where)


def kind_of(kind: str) -> Box:
    if kind == "binary":
        return Fence("{}", joined([number(0).box, number(1).box], b.COMMA))
    initial = "Z" if kind == "integer" else "R"
    return b.Styled("mathbf", Glyph(initial, initial, "letter"))
