"""Time stamps as labels. One instant has one label, however it was spelt."""

from __future__ import annotations

import re
from datetime import UTC, datetime

_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d(?::\d\d(?::\d\d(?:\.0+)?)?)? ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)?)?", re.I)
_DATE_LIKE = re.compile(r"\d{1,4}([./-])\d{1,2}\1\d{2,4}|\d{4}[./-]\d{1,2}[./-]\d")


def read_stamp(text: str) -> int | None:
    """Seconds since 1970 of an ISO 8601 stamp, which is in UTC if it states no offset."""
    if not _ISO.fullmatch(text):
        return None
    try:
        moment = datetime.fromisoformat(re.sub(r" ?(?:UTC|Z)$| (?=[+-])", "", text.upper()))
        return int((moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp())
    except ValueError:
        return None


def looks_like_date(text: str) -> bool:
    return _DATE_LIKE.match(text) is not None


def stamp_label(seconds: int) -> str:
    return datetime.fromtimestamp(seconds, UTC).isoformat().replace("+00:00", "Z")
