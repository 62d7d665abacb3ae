"""The operators and functions on numbers."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

import numpy as np

from heatspec.arrays import Array, Mask
from heatspec.check.literals import ROUND_OFF


def _snap(values: Array) -> Array:
    """Round-off must not carry a whole number over to the next one."""
    nearest = np.round(values)
    return np.where(np.abs(values - nearest) <= ROUND_OFF * np.abs(nearest), nearest, values)


OPERATIONS: dict[str, Callable[..., Array]] = {
    "*": np.multiply,
    "/": np.divide,
    "**": np.power,
    "%": np.mod,
    "abs": np.abs,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "sqrt": np.sqrt,
    "floor": lambda values: np.floor(_snap(values)),
    "ceil": lambda values: np.ceil(_snap(values)),
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "clip": lambda values, low, high: np.where(low <= high, np.clip(values, low, high), np.nan),
}


def undefined(result: Array, operands: list[Array]) -> Mask | None:
    """Where an operation has failed. An infinite limit that merely passes through is no failure."""
    if np.isfinite(result).all():
        return None
    from_finite = reduce(np.logical_and, (np.isfinite(operand) for operand in operands))
    wrong = np.asarray(np.isnan(result) | (np.isinf(result) & from_finite))
    return wrong if wrong.any() else None


def compare(operator: str, left: Array, right: Array, numbers: bool) -> Mask:
    equal = left == right
    if numbers:
        equal = equal | (np.abs(left - right) <= ROUND_OFF * np.minimum(np.abs(left), np.abs(right)))
    equal = np.asarray(equal, np.bool_)
    if operator in ("==", "!="):
        return np.asarray(equal if operator == "==" else ~equal)
    beyond = left < right if operator[0] == "<" else left > right
    return np.asarray(beyond | equal if operator.endswith("=") else beyond & ~equal)
