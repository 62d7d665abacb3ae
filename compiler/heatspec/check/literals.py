"""Types a scalar by the parameter that it is for."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from heatspec.check.model import Parameter, Valued
from heatspec.errors import error, suggest
from heatspec.syntax.schema import TRUTHS
from heatspec.syntax.tree import Text
from heatspec.units import ONE, Currency, UnitError, read_amount

ROUND_OFF = 1e-12  # relative; values this close count as equal, so that converting a unit changes no comparison


def read_number(text: Text, owner: Valued, currency: Currency) -> float:
    try:
        number = read_amount(text, owner.unit, currency)
    except UnitError as caught:
        raise error(f"{owner.name}: {caught}", text.position) from None
    if number is None:
        fix = "Write the decimal mark as a point, with no thousands mark." if "," in text else None
        raise error(f"{owner.name} needs a number, not '{text}'", text.position, fix)
    return number


def read_literal(text: Text, parameter: Parameter, currency: Currency) -> float | bool | str:
    """The value of `text`. A lookup's label stays text, because its set has no members yet."""
    if parameter.type == "number":
        number = read_number(text, parameter, currency)
        for wrong, why in violations(parameter, np.asarray(number)):
            if wrong:
                raise error(f"{parameter.name} is {amount(number, parameter)}, {why}", text.position)
        return number
    if parameter.type == "boolean":
        if text.lower() not in TRUTHS:
            raise error(f"{parameter.name} is true or false, not '{text}'", text.position)
        return TRUTHS[text.lower()]
    if parameter.choices and as_choice(text, parameter) not in parameter.choices:
        fix = suggest(text, parameter.choices, "The choices are")
        raise error(f"'{text}' is not a choice for {parameter.name}", text.position, fix)
    return as_choice(text, parameter)


def as_choice(text: str, parameter: Parameter) -> str:
    """The choice that `text` is, whatever its letter case; else the text."""
    alike = [choice for choice in parameter.choices if choice.casefold() == text.casefold()]
    return alike[0] if len(alike) == 1 else str(text)


def amount(number: float, owner: Valued) -> str:
    return f"{number:.10g}" if owner.unit == ONE else f"{number:.10g} {owner.unit}"


def default_text(parameter: Parameter) -> str:
    if parameter.default_formula:
        return parameter.default_formula.body.written
    value = parameter.default
    return (
        amount(value, parameter)
        if isinstance(value, float)
        else value
        if isinstance(value, str)
        else str(value).lower()
    )


def violations(parameter: Parameter, numbers: NDArray[np.float64]) -> list[tuple[NDArray[np.bool_], str]]:
    """For each rule of the parameter, the numbers that break it and how to say so."""
    rules = []
    if (lower := parameter.lower) is not None:
        rules.append((numbers < lower - ROUND_OFF * abs(lower), f"below its min of {amount(lower, parameter)}"))
    if (upper := parameter.upper) is not None:
        rules.append((numbers > upper + ROUND_OFF * abs(upper), f"above its max of {amount(upper, parameter)}"))
    if parameter.whole:
        rules.append((np.abs(numbers - np.round(numbers)) > 0, "but it must be a whole number"))
    return rules
