"""Types the cells of a column by the parameter that they are for."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from heatspec.arrays import Array, Codes, Floats, Mask
from heatspec.check.literals import amount, violations
from heatspec.check.model import Parameter
from heatspec.data.labels import JOINER
from heatspec.data.table import Column, Table
from heatspec.errors import Position, error, listing, suggest
from heatspec.syntax.schema import TRUTHS
from heatspec.units import Currency, UnitError, parse_unit, read_amount


def read_numbers(
    table: Table, column: Column, rows: Codes, unit: str | None, parameter: Parameter, currency: Currency
) -> Floats:
    """The numbers in `rows`, in the parameter's unit. A blank is NaN."""
    numbers, others = table.numbers(column)
    numbers, others = numbers[rows], others[rows]
    try:
        if unit is not None:
            factor, shift = parse_unit(unit, currency).conversion_to(parameter.unit)
            numbers = numbers * factor + shift
        elif any(not _is_same(source, parameter, currency) for source in column.source_units):
            message = f"{table.name}.{column.name} states no unit, and is computed from {listing(column.source_units)}"
            raise error(message, table.name.position, f'State it in the SQL: AS "{column.name} [unit]".')
    except UnitError as caught:
        raise error(f"the column {column.name}, for {parameter.name}: {caught}", table.place(-1, column)) from None
    if others.any():
        texts = table.texts(column)[rows]
        for index in np.flatnonzero(others).tolist():
            try:
                number = read_amount(texts[index], parameter.unit, currency)
                why = ""
            except UnitError as caught:
                number, why = None, f": {caught}"
            if number is None:
                raise error(
                    f"{parameter.name} needs a number, not '{texts[index]}'{why}", table.place(rows[index], column)
                )
            numbers[index] = number
    return numbers


def _is_same(unit: str, parameter: Parameter, currency: Currency) -> bool:
    try:
        return parse_unit(unit, currency).conversion_to(parameter.unit) == (1, 0)
    except UnitError:
        return False


def read_texts(table: Table, columns: tuple[Column, ...], rows: Codes) -> tuple[Array, Mask]:
    """The cells of `rows` joined into one text each, and which have a blank."""
    parts = [table.texts(column)[rows] for column in columns]
    joined = parts[0]
    for part in parts[1:]:
        joined = joined + JOINER + part
    return joined, np.any([part == "" for part in parts], axis=0)


def read_truths(texts: Array, blank: Mask, parameter: Parameter, place: Callable[[int], Position]) -> Mask:
    for index, text in enumerate(texts.tolist()):
        if not blank[index] and text.lower() not in TRUTHS:
            raise error(f"{parameter.name} is true or false, not '{text}'", place(index))
    return np.array([TRUTHS.get(text.lower(), False) for text in texts.tolist()], np.bool_)


def first_violation(parameter: Parameter, values: Array, blank: Mask) -> tuple[Mask, str, str | None] | None:
    """The values that break one of the parameter's rules, what to say of the first, and the fix."""
    if parameter.type == "number":
        for wrong, why in violations(parameter, values):
            if (wrong := wrong & ~blank).any():
                return wrong, f"is {amount(values[wrong].flat[0], parameter)}, {why}", None
    elif parameter.choices:
        wrong = ~np.isin(values, np.array(parameter.choices, dtype=object)) & ~blank
        if wrong.any():
            text = values[wrong].flat[0]
            return wrong, f"is '{text}', which is not a choice", suggest(text, parameter.choices, "The choices are")
    return None
