"""One time stamp, in any common spelling."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from heatspec.reading.zones import ABBREVIATIONS, fixed_offset

_MONTHS = {
    name: number
    for number, names in enumerate(
        [
            "jan jän",
            "feb fév",
            "mar mär mrz mrt",
            "apr avr",
            "may mai maj mei",
            "jun",
            "jul",
            "aug aoû",
            "sep",
            "oct okt",
            "nov",
            "dec dez déc",
        ],
        1,
    )
    for name in names.split()
}
_CLOCK = (
    r"(?P<hour>\d{1,2})(?:[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d)(?P<part>[.,]\d+)?)?)?(?: "
    r"?(?P<half>[ap])\.?m\.?| uhr)?"
)
_ZONE = rf"(?: ?\(?(?P<zone>z|(?:utc|gmt)? ?[+-]\d\d?(?::?\d\d)?|{'|'.join(ABBREVIATIONS)})\)?)?"
_DATES = [
    r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)\.?",
    r"(?P<day>\d\d?)(?P<mark>[-/.]) ?(?P<month>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)(?P<loose>)",
    r"(?P<day>\d\d?)(?:\.|st|nd|rd|th)?[- /]?(?P<month>[^\W\d]{3,9})\.?[- /,]*(?P<year>\d{4}|\d\d)",
    r"(?P<month>[^\W\d]{3,9})\.? (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{4})",
    r"(?P<year>\d{4})[- ](?P<month>[^\W\d]{3,9})[- ](?P<day>\d\d?)",
    r"(?P<year>\d{4})年(?P<month>\d\d?)月(?P<day>\d\d?)日",
]
_COMPACT = r"(?P<year>(?:19|20)\d\d)(?P<month>0[1-9]|1[0-2])(?P<day>0[1-9]|[12]\d|3[01])"
_STAMPS = [
    *(re.compile(rf"(?:[^\W\d]{{2,10}}\.?,? )??{date}(?:(?:t|,? |_|:){_CLOCK}{_ZONE})?", re.I) for date in _DATES),
    re.compile(rf"{_COMPACT}(?:[t: _]?(?=\d\d){_CLOCK}{_ZONE})?", re.I),
    re.compile(r"(?P<year>\d{4})-(?P<month>0[1-9]|1[0-2])"),
]
_CLOCK_ALONE = re.compile(rf"(?:h|he|hour)? ?{_CLOCK}{_ZONE}", re.I)
_RANGE = re.compile(
    r" (?:-|to|bis) |(?<=[\dZ])/(?=\d{4}-)|(?<=\d\d:\d\d)-(?=\d\d:\d\d$)(?<!T\d\d:\d\d-)(?<!:\d\d:\d\d-)"
)
# A zone that is no offset, and marks of the repeated hour, which the order of the rows tells as well.
_MARKS = re.compile(r" \((?:[A-Z]+/[A-Z]+|[A-Za-z ]+ Time)\)$|(?<=:\d\d) DST$|(?<=[ 0][123])[AB](?=:\d\d)")
_DATE_LIKE = re.compile(r"\d{1,2}([./-])\d{1,2}\1\d{4}|\d{4}([./-])\d{1,2}\2\d")


class Clock(NamedTuple):
    seconds: int  # since midnight
    offset: int | None = None  # seconds ahead of UTC
    length: int | None = None  # if it is a range
    bare: bool = False  # a plain number, such as the hours 1 to 24


class Stamp(NamedTuple):
    year: int
    month: int
    day: int
    clock: Clock | None
    mark: str = ""  # between day and month, if either could be first; they are held with the day first


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).replace("–", "-").replace("−", "-").split())


def _clock(fields: dict[str, str]) -> Clock | None:
    hour, minute, second = (int(fields[name] or 0) for name in ("hour", "minute", "second"))
    if fields["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (fields["half"].lower() == "p")
    bare = not (fields["minute"] or fields["half"])
    seconds = 3600 * hour + 60 * minute + second + round(float((fields["part"] or "0").replace(",", ".")))
    offset = fixed_offset(fields["zone"]) if fields["zone"] else None
    if minute > 59 or second > 59 or hour > (25 if bare else 24) or (fields["zone"] and offset is None):
        return None
    return Clock(seconds, offset, bare=bare)


def _until(start: Clock, end: Clock) -> Clock:
    """Only the clocks count, since providers get the date of an end wrong around clock changes."""
    length = (
        end.seconds - start.seconds - (end.offset or 0) + (start.offset or 0)
        if end.offset is not None
        else end.seconds - start.seconds
    ) % 86400
    return start._replace(length=whole_length(length) or None, bare=False)


def whole_length(seconds: int) -> int:
    """An end such as 00:59 or 00:59:59 names the last minute or second that belongs to the interval."""
    return seconds + (1 if seconds % 60 == 59 else 60 if seconds % 900 == 840 else 0)


@lru_cache(maxsize=4096)
def read_clock(text: str) -> Clock | None:
    """A time of day, or a range such as `00 - 01`."""
    matches = [_CLOCK_ALONE.fullmatch(part.strip()) for part in _tidy(text).split("-", 1)]
    clocks = [_clock(match.groupdict()) if match else None for match in matches]
    if len(clocks) == 2 and clocks[0] and clocks[1]:
        return _until(clocks[0], clocks[1])
    return clocks[0] if len(clocks) == 1 else None


def _single(text: str) -> Stamp | None:
    for pattern in _STAMPS:
        if match := pattern.fullmatch(text):
            fields = match.groupdict()
            month = int(fields["month"]) if fields["month"].isdigit() else _MONTHS.get(fields["month"][:3].lower())
            clock = _clock(fields) if fields.get("hour") else None
            if month is None or (fields.get("hour") and (clock is None or clock.seconds > 86400)):
                continue
            year = int(fields["year"])
            year += 0 if len(fields["year"]) == 4 else 2000 if year < 70 else 1900
            return Stamp(year, month, int(fields.get("day", 1)), clock, fields["mark"] if "loose" in fields else "")
    return None


def read_stamp(text: str) -> Stamp | None:
    """A date with or without a time, or a range that starts with one."""
    if not 6 <= len(text) <= 90:
        return None
    if (quick := _STAMPS[0].fullmatch(text)) and text[10:11] == "T":
        fields = quick.groupdict()
        clock = _clock(fields)
        return Stamp(int(fields["year"]), int(fields["month"]), int(fields["day"]), clock) if clock else None
    text = _MARKS.sub("", _tidy(text))
    first, *rest = _RANGE.split(text, maxsplit=1)
    start = _single(first)
    if start is None or not rest:
        return start
    end = _single(rest[0])
    closing = end.clock if end else read_clock(rest[0])
    if start.clock is None or closing is None:
        return start if end else None
    ranged = _until(start.clock, closing)
    if end is None and " " not in text[len(first) :] and not 0 < (ranged.length or 0) <= 3600:
        return _single(text)  # 12:00-05:00 has an offset, not an end
    return start._replace(
        clock=ranged._replace(offset=closing.offset if ranged.offset is None and not end else ranged.offset)
    )


def looks_like_date(text: str) -> bool:
    return _DATE_LIKE.match(text) is not None
