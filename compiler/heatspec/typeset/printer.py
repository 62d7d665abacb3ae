"""The one walk from expression nodes to boxes. It decides every bracket."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import singledispatchmethod

from heatspec.check import model as m
from heatspec.check import nodes as n
from heatspec.typeset import boxes as b
from heatspec.typeset.boxes import Box, Break, Fence, Glyph, Words, joined, row, upright
from heatspec.typeset.layout import break_lines, width
from heatspec.typeset.symbols import Symbols, index_symbol
from heatspec.units import Currency, Unit

LIST = row(b.COMMA, Break(25))
_FUNCTIONS = {"log10": r"\log", "exp": r"\exp", "log": r"\ln", "min": r"\min", "max": r"\max"}
_FENCED = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_MARGIN = 45  # what an indent, a sign and a bracket or two take from a line


class Level(IntEnum):
    """How tightly a piece of math holds together."""

    QUANTIFIED = 0
    LOGIC = 1
    NEGATION = 2
    RELATION = 3
    REMAINDER = 4
    SUM = 5
    NEGATIVE = 6
    QUOTIENT = 7
    PRODUCT = 8
    POWER = 9
    ATOM = 10


@dataclass(frozen=True)
class Math:
    box: Box
    level: Level = Level.ATOM
    is_open: bool = False  # it ends in a sum sign, which would take in a factor that follows
    dot_before: bool = False  # a number, a word or a fraction, which must not simply follow a factor
    dot_after: bool = False

    def bracketed(self) -> Math:
        return Math(Fence("()", self.box))

    def at_least(self, level: Level) -> Math:
        return self if self.level >= level else self.bracketed()


def spell_unit(unit: Unit, currency: Currency) -> str:
    text = currency.spell(unit).replace("deg", "°").replace("**", "^").replace("*", "·")
    return re.sub(r"\^([23])(?!\d)", lambda match: "²³"[int(match[1]) - 2], text)


def number(value: float, unit: str = "") -> Math:
    digits, _, exponent = repr(abs(float(value))).partition("e")
    digits = digits.removesuffix(".0")
    if not exponent and re.fullmatch(r"\d0{6,}", digits):
        digits, exponent = digits[0], str(len(digits) - 1)
    box: Box = b.INFINITY if math.isinf(value) else Glyph(digits, digits, "digit")
    level = Level.ATOM
    if exponent:
        power = b.Scripts(Glyph("10", "10", "digit"), above=number(int(exponent)).box)
        box, level = (
            (power, Level.POWER) if digits == "1" else (row(box, Glyph(r"\times", "×", "binary"), power), Level.PRODUCT)
        )
    if unit and not math.isinf(value):
        box, level = row(box, b.THIN, Words(f"per {unit[2:]}" if unit.startswith("1/") else unit)), Level.PRODUCT
    plain = Math(box, level, dot_before=True, dot_after=bool(unit or exponent))
    return replace(plain, box=row(b.NEGATIVE, box), level=Level.NEGATIVE) if value < 0 else plain


def relation(*parts: Box) -> b.Row:
    """Sides with relation signs between them; a line may end before a sign."""
    return row(*(row(Break(12), part) if at % 2 else part for at, part in enumerate(parts)))


@dataclass
class Printer:
    symbols: Symbols
    currency: Currency
    room: float  # the width of a line
    notation: set[str]  # gathers the devices that the document must explain
    letters: dict[str, str]  # how the bound indices are printed

    def binding(self, indices: Sequence[n.Index], printed: Sequence[n.Index] | None = None) -> Printer:
        """For a formula over `indices`, which are to look like `printed`."""
        return replace(
            self, letters={own.name: shown.name for own, shown in zip(indices, printed or indices, strict=True)}
        )

    def inside(self, taken: float) -> Printer:
        return replace(self, room=max(self.room - taken, 60))

    def within_cases(self) -> Printer:
        return self.inside(_MARGIN + 25)

    def whole(self, node: n.Node) -> Box:
        """An expression that nothing follows."""
        return self.cases(node, closed=False).box if isinstance(node, n.Conditional) else self.math(node).box

    @singledispatchmethod
    def math(self, node: n.Node) -> Math:
        raise NotImplementedError(f"{type(node).__name__} has no rendering")

    @math.register
    def _number(self, node: n.Number) -> Math:
        return Math(Glyph(r"\pi", "π", "letter")) if node.written == "pi" else number(node.value)

    @math.register
    def _quantity(self, node: n.Quantity) -> Math:
        self.notation |= {"celsius"} if node.unit.is_temperature_scale else set()
        return number(node.value, spell_unit(node.unit, self.currency))

    @math.register
    def _boolean(self, node: n.Boolean) -> Math:
        return Math(upright(str(node.value).lower()))

    @math.register
    def _string(self, node: n.String) -> Math:
        return Math(Words(f"“{node.value}”"))

    @math.register
    def _index(self, node: n.Index) -> Math:
        return Math(index_symbol(self.letters[node.name]))

    @math.register
    def _shift(self, node: n.Shift) -> Math:
        self.notation |= {"chain", "wrap"} if node.wrap else {"chain"}
        signs = (Glyph(r"\oplus", "⊕", "binary"), Glyph(r"\ominus", "⊖", "binary")) if node.wrap else (b.PLUS, b.MINUS)
        base = self.math(node.base).at_least(Level.PRODUCT).box
        return Math(row(base, signs[node.offset < 0], number(abs(node.offset)).box), Level.SUM)

    def named(self, target: m.Valued, arguments: Sequence[Box]) -> Math:
        self.notation |= {"celsius"} if target.unit.is_temperature_scale else set()
        word = self.symbols.is_word(target)
        if isinstance(target.type, m.Set) and arguments:  # a lookup reads best as a function
            return Math(row(self.symbols.box(target), Fence("()", joined(arguments, b.COMMA))))
        level = Level.POWER if self.symbols.has_superscript(target) else Level.ATOM
        return Math(self.symbols.box(target, arguments), level, dot_before=word, dot_after=word)

    @math.register
    def _reference(self, node: n.Reference) -> Math:
        return self.named(node.target, [self.math(argument).box for argument in node.arguments])

    @math.register
    def _dual(self, node: n.Dual) -> Math:
        self.notation.add("dual")
        arguments = [self.math(argument).box for argument in node.arguments]
        return self.applied(upright("dual"), [self.symbols.row_box(node.target, arguments)])

    @math.register
    def _given(self, node: n.Given) -> Math:
        self.notation.add("given")
        return self.applied(upright("given"), [self.math(node.reference).box])

    def applied(self, function: Box, arguments: Sequence[Box]) -> Math:
        return Math(
            row(function, Fence("()", joined(arguments, LIST))), Level.POWER, dot_before=not isinstance(function, Glyph)
        )

    def signed_terms(self, node: n.Node, sign: int = 1) -> Iterator[tuple[int, Math]]:
        if sign > 0 and isinstance(node, n.Add):
            for inner_sign, term in zip(node.signs, node.terms, strict=True):
                yield from self.signed_terms(term, inner_sign)
        elif sign > 0 and isinstance(node, n.Negate):
            yield -1, self.math(node.operand)
        else:
            yield sign, self.math(node)

    def total(self, terms: Sequence[tuple[int, Math]]) -> Math:
        items: list[Box] = []
        for sign, term in terms:
            leads = not items and sign > 0
            signs = [] if leads else [Break(0), b.PLUS if sign > 0 else b.MINUS] if items else [b.NEGATIVE]
            items += [*signs, term.at_least(Level.NEGATIVE if leads else Level.QUOTIENT).box]
        return Math(row(*items), Level.SUM)

    @math.register
    def _add(self, node: n.Add) -> Math:
        return self.total(list(self.signed_terms(node)))

    @math.register
    def _negate(self, node: n.Negate) -> Math:
        operand = self.math(node.operand)
        # A quotient on the line is bracketed here, as a negative factor is taken to be a product.
        operand = operand.at_least(Level.PRODUCT)
        return replace(operand, box=row(b.NEGATIVE, operand.box), level=Level.NEGATIVE)

    @math.register
    def _binary(self, node: n.Binary) -> Math:
        if node.operator == "*":
            return self.product([self.math(factor) for factor in _factors(node)])
        left, right = self.math(node.left), self.math(node.right)
        if node.operator == "**":
            base, exponent = left.at_least(Level.ATOM), self.exponent(node.right)
            raised = (
                replace(base.box, above=exponent)
                if isinstance(base.box, b.Scripts)
                else b.Scripts(base.box, above=exponent)
            )
            return replace(base, box=raised, level=Level.POWER)
        if node.operator == "%":
            sides = [side.at_least(Level.POWER).box for side in (left, right)]
            return Math(row(sides[0], Break(20), Glyph(r"\bmod", "mod", "binary"), sides[1]), Level.REMAINDER)
        fraction = b.Fraction(left.box, right.box)
        if width(fraction) <= self.room - _MARGIN:
            return Math(fraction, Level.POWER, dot_before=True)
        return self.quotient(left, right)

    def quotient(self, above: Math, below: Math) -> Math:
        above = above.bracketed() if above.is_open else above.at_least(Level.PRODUCT)
        return Math(row(above.box, Break(20), b.SLASH, below.at_least(Level.POWER).box), Level.QUOTIENT)

    def exponent(self, node: n.Node) -> Box:
        if isinstance(node, n.Binary) and node.operator == "/":
            return self.quotient(self.math(node.left), self.math(node.right)).box
        return self.math(node).box

    def product(self, factors: list[Math]) -> Math:
        shown: list[Math] = []
        for at, factor in enumerate(factors):
            fits = factor.level >= Level.PRODUCT or (at == 0 and factor.level is Level.NEGATIVE)
            shown.append(factor if fits and not (factor.is_open and at < len(factors) - 1) else factor.bracketed())
        items = [shown[0].box]
        for before, factor in itertools.pairwise(shown):
            items += [Break(75, b.DOT if before.dot_after or factor.dot_before else b.THIN, b.DOT), factor.box]
        level = min(shown[0].level, Level.PRODUCT)
        return Math(row(*items), level, shown[-1].is_open, shown[0].dot_before, shown[-1].dot_after)

    @math.register
    def _call(self, node: n.Call) -> Math:
        arguments = [self.math(argument).box for argument in node.arguments]
        if node.function in _FENCED:
            return Math(Fence(_FENCED[node.function], arguments[0]))
        if node.function == "sqrt":
            if width(arguments[0]) <= self.room - _MARGIN - 10:
                return Math(b.Root(arguments[0]), Level.POWER)
            return Math(
                b.Scripts(Fence("()", arguments[0]), above=row(number(1).box, b.SLASH, number(2).box)), Level.POWER
            )
        if node.function in _FUNCTIONS:
            name = _FUNCTIONS[node.function]
            sign = Glyph(name, name[1:], "function")
            return self.applied(b.Scripts(sign, number(10).box) if node.function == "log10" else sign, arguments)
        self.notation.add("chain" if node.function in ("first", "last") else node.function)
        return self.applied(upright(node.function), arguments)

    def side(self, node: n.Node) -> Box:
        return self.math(node).at_least(Level.REMAINDER).box

    @math.register
    def _compare(self, node: n.Compare) -> Math:
        return Math(relation(self.side(node.left), b.RELATIONS[node.operator], self.side(node.right)), Level.RELATION)

    def membership(self, labels: Sequence[Box], over: m.Set, sign: Glyph = b.IN) -> Box:
        return row(
            labels[0] if len(labels) == 1 else Fence("()", joined(labels, b.COMMA)), sign, self.symbols.box(over)
        )

    @math.register
    def _member(self, node: n.Member, sign: Glyph = b.IN) -> Math:
        return Math(self.membership([self.math(item).box for item in node.arguments], node.set, sign), Level.RELATION)

    @math.register
    def _not(self, node: n.Not) -> Math:
        if isinstance(node.operand, n.Member):
            return self._member(node.operand, b.NOT_IN)
        return Math(row(Glyph(r"\lnot", "¬"), self.math(node.operand).at_least(Level.POWER).box), Level.NEGATION)

    @math.register
    def _logic(self, node: n.Logic) -> Math:
        if _is_chain(node):
            links = [link for link in node.operands if isinstance(link, n.Compare)]
            rest = (part for link in links for part in (b.RELATIONS[link.operator], self.side(link.right)))
            return Math(relation(self.side(links[0].left), *rest), Level.RELATION)  # a < b < c
        operands = (self.math(operand).at_least(Level.NEGATION).box for operand in _operands(node, node.operator))
        return Math(joined(operands, Break(4, b.WORD), Words(node.operator), b.WORD), Level.LOGIC)

    @math.register
    def cases(self, node: n.Conditional, closed: bool = True) -> Math:
        inner = self.within_cases()
        branches: list[tuple[Box, Box | None]] = []
        rest: n.Node = node
        while isinstance(rest, n.Conditional):
            branches.append((inner.math(rest.then).box, inner.inside(20).math(rest.condition).box))
            rest = rest.otherwise
        return self.choice([*branches, (inner.math(rest).box, None)], closed)

    def choice(self, branches: Sequence[tuple[Box, Box | None]], closed: bool = True) -> Math:
        words = [
            Words("otherwise") if test is None else row(Words("else if" if at else "if"), b.WORD, test)
            for at, (_, test) in enumerate(branches)
        ]
        cases = b.Cases(tuple((value, test) for (value, _), test in zip(branches, words, strict=True)), closed)
        if width(cases) > self.room - (_MARGIN if closed else 25):
            room, lines = self.within_cases().room, []
            for (value, _), test in zip(branches, words, strict=True):
                lines += [*break_lines(value, room), *(row(b.WIDE, line) for line in break_lines(test, room - 20))]
            cases = b.Cases(tuple((line,) for line in lines), closed)
        return Math(cases, Level.POWER, dot_before=True)

    @math.register
    def _loop(self, node: n.Loop) -> Math:
        return Math(self.membership([self.math(index).box for index in node.indices], node.set), Level.RELATION)

    def entering(self, loops: Sequence[n.Loop]) -> tuple[Printer, list[Box], list[n.Node]]:
        """The printer for within the loops, their ranges, and their conditions."""
        letters = dict(self.letters)
        for index in (index for loop in loops for index in loop.indices):
            shown = index.name
            while shown in letters.values():  # a term from another file may use the letter of its target
                shown += "'"
            letters[index.name] = shown
        inner = replace(self, letters=letters)
        tests = [test for loop in loops if loop.condition for test in _operands(loop.condition, "and")]
        return inner, [inner.math(loop).box for loop in loops], tests

    @math.register
    def _points(self, node: n.Points) -> Math:
        inner, ranges, tests = self.entering(node.loops)
        pair = Fence("()", joined([inner.math(node.first).box, inner.math(node.second).box], LIST))
        within = joined([*ranges, *(inner.math(test).at_least(Level.LOGIC).box for test in tests)], LIST)
        return Math(Fence("{}", row(pair, b.COLON, Break(20), within)))

    @math.register
    def _piecewise(self, node: n.Piecewise) -> Math:
        self.notation |= {"pwl", "pwl switched"} if node.on else {"pwl"}
        return self.applied(upright("pwl"), [self.math(child).box for child in node.children])

    @math.register
    def _connected(self, node: n.Connected) -> Math:
        self.notation.add("connected")
        return self.applied(upright("connected"), [self.math(child).box for child in node.children])

    @math.register
    def _aggregate(self, node: n.Aggregate) -> Math:
        inner, ranges, tests = self.entering(node.loops)
        if node.function in ("any", "all"):
            sign = b.FOR_ALL if node.function == "all" else Glyph(r"\exists", "∃")
            within = joined([*ranges, *(inner.math(test).at_least(Level.LOGIC).box for test in tests)], LIST)
            return Math(row(sign, b.THIN, within, b.COLON, Break(8), inner.math(node.body).box), Level.QUANTIFIED)
        lines = [joined(ranges, b.COMMA), *(inner.math(test).box for test in tests)]
        if width(lines[0], small=True) > 70:
            lines[:1] = ranges
        if len(tests) > 3 or any(
            b.is_tall(line) or width(line, small=True) > 0.4 * self.room for line in lines[len(lines) - len(tests) :]
        ):
            # The conditions do not fit under the sign, so they choose the term instead.
            narrow = inner.within_cases()
            shown_tests = [
                narrow.inside(20).math(test).at_least(Level.NEGATION if len(tests) > 1 else Level.QUANTIFIED)
                for test in tests
            ]
            condition = joined((test.box for test in shown_tests), Break(4, b.WORD), Words("and"), b.WORD)
            neutral = number({"sum": 0, "min": math.inf, "max": -math.inf}[node.function]).box
            body, lines = (
                inner.choice([(narrow.math(node.body).box, condition), (neutral, None)]),
                lines[: len(lines) - len(tests)],
            )
        else:
            body = inner.math(node.body)
        if node.function != "sum":
            return Math(
                row(
                    b.Limits(Glyph(f"\\{node.function}", node.function, "function"), tuple(lines)),
                    Break(150),
                    Fence("{}", body.box),
                ),
                Level.POWER,
            )
        sign_box = b.Limits(Glyph(r"\sum", "∑"), tuple(lines))
        return Math(row(sign_box, Break(150), body.at_least(Level.PRODUCT).box), Level.PRODUCT, is_open=True)


def _factors(node: n.Node) -> list[n.Node]:
    return (
        [*_factors(node.left), *_factors(node.right)] if isinstance(node, n.Binary) and node.operator == "*" else [node]
    )


def _operands(node: n.Node, operator: str) -> list[n.Node]:
    """The parts of a run of `and`, or of `or`. A chain such as a < b < c is one part."""
    if not isinstance(node, n.Logic) or node.operator != operator or _is_chain(node):
        return [node]
    return [part for operand in node.operands for part in _operands(operand, operator)]


def _is_chain(node: n.Logic) -> bool:
    return node.operator == "and" and all(
        isinstance(link, n.Compare) and link.position == node.position for link in node.operands
    )
