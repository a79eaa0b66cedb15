"""Days of running as people write them."""

import re
from dataclasses import replace

from app.exchange.days import read_days
from app.railway.timetable import Calendar

_WEEK = {
    "mon": "пн|пон|понедельник\\w*|mo|monday",
    "tue": "вт|вторник\\w*|tu|tues|tuesday",
    "wed": "ср|сред\\w+|we|wednesday",
    "thu": "чт|четверг\\w*|th|thurs?|thursday",
    "fri": "пт|пятниц\\w+|fr|friday",
    "sat": "сб|суб|суббот\\w+|sa|saturday",
    "sun": "вс|вск|воскр|воскресень\\w+|su|sunday",
}
_WORDS = _WEEK | {
    "daily": "ежедневно|ежедн|еж|каждый день|every ?day",
    "mon-fri": "будни\\w*|будням|рабочи\\w+|раб|weekday|workday",
    "sat-sun": "выходн\\w+|вых|weekend",
    "": "по|дни|дням|дней|только|и|on|and|only",
}
_DATE = r"(\d{4}-\d\d-\d\d)"
_REWRITES = [
    (r"[–—]", "-"),
    (r"\b(\d\d)\.(\d\d)\.(\d{4})\b", r"\3-\2-\1"),
    (rf"(?:\b(?:с|from) )?{_DATE}(?: ?- ?| (?:по|до|to) ){_DATE}", r"\1..\2"),
    (rf"\b(?:с|from) {_DATE}", r"\1.."),
    (rf"\b(?:по|до|until) {_DATE}", r"..\1"),
    *((rf"\b(?:{words})s?\b\.?", ours) for ours, words in _WORDS.items()),
    (r"(?<=[a-z]) ?- ?(?=[a-z])", "-"),
    (r"[;/]", " "),
]
_LONE_DATE = re.compile(rf"(?<![^ ,]){_DATE}(?![^ ,])")
_NUMBERED = re.compile(r"[1-7][1-7 ,-]*")
_EXCEPT = re.compile(r"\b(?:кроме|except)\b")


def running_days(cell: str) -> Calendar:
    """Raises `ValueError`."""
    text = " ".join(cell.lower().split())
    for pattern, ours in _REWRITES:
        text = re.sub(pattern, ours, text)
    usual, *others = _EXCEPT.split(text, maxsplit=1)
    days = _calendar(usual)
    for other in others:
        off = _calendar(other)
        if not other.strip() or off != Calendar(off.weekdays, also=off.also):
            raise ValueError
        days = replace(days, weekdays=days.weekdays - off.weekdays, never=days.never | off.also)
    return days


def _calendar(text: str) -> Calendar:
    if _NUMBERED.fullmatch(text := text.strip()):
        names = re.sub("[1-7]", lambda digit: f" {list(_WEEK)[int(digit[0]) - 1]} ", text)
        return read_days("-".join(part.strip() for part in names.split("-")))
    only_dates = text and not _LONE_DATE.sub("", text).strip(" ,")
    return read_days(("none " if only_dates else "") + _LONE_DATE.sub(r"+\1", text))
