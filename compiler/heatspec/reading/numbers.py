"""Numbers as people write them: any decimal and thousands mark, and markers for missing values."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

MISSING = frozenset(
    [
        "",
        "-",
        "--",
        "–",
        "—",
        ".",
        "..",
        "...",
        "?",
        "na",
        "n/a",
        "n.a.",
        "n/e",
        "n/v",
        "k.a.",
        "nan",
        "-nan",
        "null",
        "none",
        "#n/a",
        "#nv",
        "#div/0!",
        "#value!",
        "#ref!",
        "#num!",
        "#name?",
        "#null!",
        "#wert!",
        "#error",
    ]
)
# Numbers that providers write for "no reading".
SENTINELS = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0, -999999.0, -32768.0)
HIGH_SENTINELS = (999.9, 9999.0, 9999.9, 99999.0, 999999.0)

_PARTS = re.compile(
    r"([€£$]?)\s*([+-]?)\s*([€£$]?)((?:\d|[.,]\d)(?:[\d.,_]|"
    r"[ '’](?=\d{3}(?!\d)))*)(e[+-]?\d+)?(-?)(?:\s+(1\s*/.*)|\s*([^\d\s.,:*/+-].*))?",
    re.I,
)


def _shape(point: str, group: str) -> re.Pattern[str]:
    western, indian = rf"[1-9]\d{{0,2}}(?:[{group} '’_]\d{{3}})+", rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"(?:{western}|{indian if group == ',' else western}|\d*)(?:[{point}]\d*)?")


_SHAPES = {".": _shape(".", ","), ",": _shape(",", ".")}


def is_missing(text: str) -> bool:
    return text.lower() in MISSING


@lru_cache(maxsize=100_000)
def readings(text: str) -> tuple[dict[str, float], str]:
    """The cell's value under each decimal mark that can read it, and the unit beside it."""
    text = (
        unicodedata.normalize("NFKC", text.replace("²", "^2").replace("³", "^3")) if not text.isascii() else text
    ).strip()
    text = text.replace("−", "-").replace("–", "-")
    if re.fullmatch(r"[+-]?(inf|infinity|∞)", text, re.IGNORECASE):
        return dict.fromkeys(_SHAPES, float(text.replace("∞", "inf"))), ""
    bracketed = text.startswith("(") and text.endswith(")")  # as accountants write a negative
    match = _PARTS.fullmatch(text[1:-1] if bracketed else text)
    if match is None or (not match[4].isascii() and not match[4].replace("’", "").isascii()):
        return {}, ""
    signs = [match[2] == "-", bool(match[6]), bracketed]
    if sum(signs) > 1:
        return {}, ""
    values = {}
    for mark, shape in _SHAPES.items():
        # With an exponent there are no thousands marks.
        if shape.fullmatch(match[4]) and (not match[5] or match[4].replace(mark, "").isdigit()):
            digits = re.sub(rf"[^\d{mark}]", "", match[4]).replace(",", ".")
            values[mark] = float(digits + (match[5] or "")) * (-1 if any(signs) else 1)
    return values, match[7] or match[8] or match[1] or match[3]


def is_number(text: str) -> bool:
    """With a short unit beside it or none; "3 rooms on the left" is text."""
    values, unit = readings(text)
    return bool(values) and len(unit) <= 12 and " " not in unit


def marks_shown(texts: Iterable[str]) -> dict[str, str]:
    """Each decimal mark that some cell proves, with that cell."""
    shown: dict[str, str] = {}
    for text in texts:
        values = readings(text)[0]
        if len(values) == 1 and is_number(text):
            shown.setdefault(next(iter(values)), text)
    return shown
