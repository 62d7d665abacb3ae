"""Units: reading them, multiplying them and converting between them.

pint knows what each symbol means. It takes half a second to load, so the commonest symbols are listed here.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from typing import Any

Powers = tuple[tuple[str, Fraction], ...]
KELVIN_AT_ZERO_CELSIUS = 273.15


class UnitError(ValueError):
    """A unit that cannot be read or converted."""


def _merge(*parts: Iterable[tuple[str, Fraction]]) -> Powers:
    total: dict[str, Fraction] = {}
    for part in parts:
        for name, power in part:
            total[name] = total.get(name, Fraction(0)) + power
    return tuple((name, power) for name, power in total.items() if power)


@dataclass(frozen=True)
class Unit:
    """`scale` times the SI unit of `dimensions`, plus `offset` kelvin on a temperature scale such as degC."""

    scale: float = 1.0
    dimensions: Powers = ()
    offset: float = 0.0
    symbols: Powers = field(default=(), compare=False)
    written: str | None = field(default=None, compare=False)

    def __mul__(self, other: Unit) -> Unit:
        dimensions = tuple(sorted(_merge(self.dimensions, other.dimensions)))
        return Unit(self.scale * other.scale, dimensions, 0.0, _merge(self.symbols, other.symbols))

    def __truediv__(self, other: Unit) -> Unit:
        return replace(self * other ** Fraction(-1), scale=self.scale / other.scale)

    def __pow__(self, exponent: Fraction) -> Unit:
        def raised(powers: Powers) -> Powers:
            return _merge((name, power * exponent) for name, power in powers)

        try:
            scale = math.pow(self.scale, exponent)
        except OverflowError:
            scale = 0.0
        if not scale:
            raise UnitError(f"{self} to the power {exponent} is out of range")
        return Unit(scale, raised(self.dimensions), 0.0, raised(self.symbols))

    def __str__(self) -> str:
        if self.written is not None:
            return self.written

        def spell(name: str, power: Fraction) -> str:
            return name if power == 1 else f"{name}^{power}" if power.denominator == 1 else f"{name}^({power})"

        above = [spell(name, power) for name, power in self.symbols if power > 0]
        below = [spell(name, -power) for name, power in self.symbols if power < 0]
        under = "" if not below else f"/{below[0]}" if len(below) == 1 else f"/({'*'.join(below)})"
        return ("*".join(above) or "1") + under

    def describe(self) -> str:
        return "dimensionless" if self == ONE else f"in {self}"

    @property
    def is_temperature_scale(self) -> bool:
        return self.offset != 0

    @property
    def in_equations(self) -> Unit:
        """The unit that a value stands for in an equation: kelvin for degC."""
        return parse_unit("K") if self.is_temperature_scale else self

    def fits(self, other: Unit) -> bool:
        return self.dimensions == other.dimensions

    def factor_to(self, other: Unit) -> float:
        # Rounded, so that a factor which is 1 or 1000 on paper is exactly that.
        factor = self.scale / other.scale
        short = float(f"{factor:.12g}")
        return short if math.isclose(short, factor, rel_tol=1e-14) else factor

    def conversion_to(self, declared: Unit) -> tuple[float, float]:
        """The factor and the shift that turn data in this unit into `declared`."""
        if not self.fits(declared):
            raise UnitError(f"{self} cannot be converted to {'a plain number' if declared == ONE else declared}")
        if self.is_temperature_scale and not declared.is_temperature_scale:
            raise UnitError(f"{self} could be a temperature or a difference here, so write the value in {declared}")
        return self.factor_to(declared), (self.offset - declared.offset) / declared.scale


ONE = Unit()


def _si(scale: float, **powers: int) -> Unit:
    return Unit(scale, tuple(sorted((name, Fraction(power)) for name, power in powers.items())))


_PREFIXES = {"": 1.0, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}
COMMON = {
    **{f"{prefix}W": _si(size, mass=1, length=2, time=-3) for prefix, size in _PREFIXES.items()},
    **{f"{prefix}J": _si(size, mass=1, length=2, time=-2) for prefix, size in _PREFIXES.items()},
    **{f"{prefix}Wh": _si(3600 * size, mass=1, length=2, time=-2) for prefix, size in _PREFIXES.items()},
    **{name: _si(size, time=1) for name, size in {"s": 1, "min": 60, "h": 3600, "day": 86400}.items()},
    **{name: _si(size, length=1) for name, size in {"mm": 1e-3, "m": 1, "km": 1e3}.items()},
    **{name: _si(size, mass=1) for name, size in {"g": 1e-3, "kg": 1, "t": 1e3}.items()},
    **{name: _si(size, mass=1, length=-1, time=-2) for name, size in {"Pa": 1, "bar": 1e5}.items()},
    "L": _si(1e-3, length=3),
    "K": _si(1, temperature=1),
    "%": _si(0.01),
}
_OWN = {
    # A model year has 8760 hours; pint's has 8766.
    **dict.fromkeys(["year", "years", "yr", "a"], _si(8760 * 3600, time=1)),
    **dict.fromkeys(["month", "months"], _si(730 * 3600, time=1)),
    "kt": _si(1e6, mass=1),  # pint reads knots
    "money": _si(1, money=1),
}
_TEMPERATURE_SCALES = {
    **dict.fromkeys(["degC", "°C", "ºC", "℃", "celsius", "degree_Celsius"], (1.0, KELVIN_AT_ZERO_CELSIUS)),
    **dict.fromkeys(["degF", "°F", "fahrenheit", "degree_Fahrenheit"], (5 / 9, 459.67 * 5 / 9)),
}
_AMBIGUOUS = {
    **dict.fromkeys(["ton", "tons"], "write t for the metric tonne, or short_ton"),
    "C": "write degC for degrees Celsius",
    "F": "write degF for degrees Fahrenheit",
}
_ANY_CASE = {
    **{symbol.lower(): symbol for symbol in (*COMMON, "degC", "degF", "year") if symbol not in ("mm", "g", "s", "Pa")},
    **{code.lower(): code for code in ("EUR", "USD", "GBP", "CHF", "DKK", "NOK", "SEK")},
    **{"euro": "EUR", "euros": "EUR"},
}
_CURRENCY_SIGNS = {"€": "EUR", "£": "GBP", "$": "USD"}
_TOKEN = re.compile(r"\s*(\*\*|[*/·^()]|[+-]?\d+(?:\.\d+)?|[²³]|[^\s*/·^()²³]+)")


class Currency:
    """The model's one currency. With none stated, the first that a unit names is taken."""

    def __init__(self, code: str | None = None) -> None:
        self.code = _CURRENCY_SIGNS.get(code, code) if code else None

    def unit(self, symbol: str) -> Unit | None:
        if symbol in ("ct", "Ct", "cent", "Cent", "cents", "øre", "öre", "Rp"):
            codes = {"øre": ("DKK", "NOK"), "öre": ("SEK",), "Rp": ("CHF",)}.get(symbol, ("EUR", "USD"))
            if self.code not in codes:
                raise UnitError(f"{symbol} is a hundredth of {' or '.join(codes)}, which is not the model's currency")
            return _si(0.01, money=1)
        for prefix, size in _PREFIXES.items():
            rest = symbol.removeprefix(prefix)
            code = _CURRENCY_SIGNS.get(rest, rest)
            if code in ("money", self.code):
                return _si(size, money=1)
            if re.fullmatch("[A-Z]{3}", code) and _known(code) is None and _known(symbol) is None:
                if self.code is not None:
                    raise UnitError(f"{code} is not the model's currency, {self.code}; no exchange rate is applied")
                self.code = code
                return _si(size, money=1)
        return None

    def spell(self, unit: Unit) -> str:
        """The unit as results show it; empty for a plain number."""
        return "" if unit == ONE else str(unit).replace("money", self.code or "money")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@cache
def _known(symbol: str) -> Unit | None:
    if symbol in COMMON or symbol in _OWN:
        return (COMMON | _OWN)[symbol]
    if symbol in _TEMPERATURE_SCALES:  # inside a product, a degree is a difference
        return _si(_TEMPERATURE_SCALES[symbol][0], temperature=1)
    if not symbol.isidentifier():
        return None
    import pint

    try:
        base = _registry().Quantity(1.0, _registry().get_name(symbol)).to_base_units()
    except pint.PintError:
        return None
    dimensions = ((name.strip("[]"), Fraction(power)) for name, power in base.dimensionality.items())
    return Unit(float(base.magnitude), tuple(sorted(dimensions)))


def _respell(symbol: str, currency: Currency) -> str:
    """Undo a change of letter case, and drop what says which kind of energy it is: KWH, MWh_th."""
    symbol = re.sub(r"(?<=[Wh])_?(th|el|e|t|p)$", "", symbol) if re.match(r"[kMGT]W", symbol) else symbol
    if symbol in COMMON or re.match("m[WJ]", symbol):  # mW is a milliwatt, but mw is a careless MW
        return symbol
    return _ANY_CASE.get(symbol.lower()) or (symbol.upper() if symbol.upper() == currency.code else symbol)


def _symbol(symbol: str, currency: Currency) -> Unit:
    symbol = _respell(symbol, currency)
    if symbol in _AMBIGUOUS:
        raise UnitError(f"the unit '{symbol}' is ambiguous: {_AMBIGUOUS[symbol]}")
    if short := re.fullmatch(r"([a-z]+)([23])", symbol):  # m2, m3
        return _symbol(short[1], currency) ** Fraction(short[2])
    unit = (COMMON | _OWN).get(symbol) or currency.unit(symbol) or _known(symbol)
    if unit is None:
        raise UnitError(f"unknown unit '{symbol}'")
    return replace(unit, symbols=(("K" if symbol in _TEMPERATURE_SCALES and unit.scale == 1 else symbol, Fraction(1)),))


class _Reader:
    def __init__(self, text: str, currency: Currency) -> None:
        self.text = text
        self.tokens: list[str] = _TOKEN.findall(text)[::-1]
        self.currency = currency

    def fail(self, why: str = "write it like kW/(m^2*K)") -> UnitError:
        return UnitError(f"cannot read the unit '{self.text}': {why}")

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in wanted else None

    def product(self) -> Unit:
        unit, divided = self.power(), False
        while self.tokens and self.tokens[-1] != ")":
            if self.take("/"):
                unit, divided = unit / self.power(), True
            elif divided:
                raise self.fail("put brackets around all that is below the line, as in W/(m*K)")
            else:
                self.take("*", "·")
                unit = unit * self.power()
        return unit

    def power(self) -> Unit:
        if self.take("("):
            unit = self.product()
            if not self.take(")"):
                raise self.fail()
        elif self.take("1"):
            unit = ONE
        elif self.tokens:
            unit = _symbol(self.tokens.pop(), self.currency)
        else:
            raise self.fail()
        if raised := self.take("²", "³"):
            return unit ** Fraction(2 if raised == "²" else 3)
        if self.take("^", "**"):
            try:
                exponent = Fraction(self.tokens.pop())
            except (IndexError, ValueError):
                raise self.fail() from None
            return unit**exponent
        return unit


def parse_unit(text: str, currency: Currency | None = None) -> Unit:
    text = text.strip()
    if text in ("", "-", "1"):
        return ONE
    text = {"degc": "degC", "degf": "degF", "°c": "°C"}.get(text.lower(), text)
    if text in _TEMPERATURE_SCALES:
        scale, offset = _TEMPERATURE_SCALES[text]
        return replace(_si(scale, temperature=1), offset=offset, written=text)
    reader = _Reader(text, currency or Currency())
    if len(text) > 200:
        raise reader.fail("it is too long")
    unit = reader.product()
    if reader.tokens:
        raise reader.fail()
    return replace(unit, written=text)


_AMOUNT = re.compile(
    r"\s*([+-]?(?:(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:e[+-]?\d+)?|\.?inf(?:inity)?\b))(?:\s+(1\s*/.*)|\s*([^\d\s.,_*/+-].*))?\s*",
    re.IGNORECASE | re.ASCII,
)


def split_amount(text: str) -> tuple[float, str] | None:
    """The number and the unit of `5000 kW`; None if `text` is not written so."""
    match = _AMOUNT.fullmatch(text)
    if match is None:
        return None
    return float(match[1].lower().replace(".inf", "inf")), (match[2] or match[3] or "").strip()


def read_amount(text: str, declared: Unit, currency: Currency) -> float | None:
    """The value of `5000 kW` or `5` in the `declared` unit; None if `text` is not a number."""
    parts = split_amount(text)
    if parts is None:
        return None
    number, unit = parts
    if not unit:
        return number
    factor, shift = parse_unit(unit, currency).conversion_to(declared)
    return number * factor + shift
