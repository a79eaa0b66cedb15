"""The days on which a train runs, as a timetable's cell gives them."""

import re
from datetime import date, timedelta
from itertools import product

from app.exchange.problems import quote
from app.railway.phrases import phrase
from app.railway.timetable import EVERY_DAY, Calendar

_WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_WORDS = {"daily": EVERY_DAY, "none": frozenset[int]()}
_DATE = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"
_PERIOD = re.compile(rf"({_DATE})?\.\.({_DATE})?")
_EXCEPTION = re.compile(rf"([+-])({_DATE})")
_WEEKDAYS = re.compile(f"({'|'.join(_WEEK)})(?:-({'|'.join(_WEEK)}))?")


def read_days(cell: str) -> Calendar:
    """Raises `ValueError` with a sentence for the user."""
    weekdays: list[frozenset[int]] = []
    periods: list[tuple[date, date]] = []
    exceptions: dict[str, set[date]] = {"+": set(), "-": set()}
    for word in cell.lower().replace(",", " ").split():
        if word in _WORDS:
            weekdays.append(_WORDS[word])
        elif match := _WEEKDAYS.fullmatch(word):
            first, last = _WEEK.index(match[1]), _WEEK.index(match[2] or match[1])
            weekdays.append(frozenset((first + n) % 7 for n in range((last - first) % 7 + 1)))
        elif match := _PERIOD.fullmatch(word):
            periods.append((_date(match[1], date.min), _date(match[2], date.max)))
        elif match := _EXCEPTION.fullmatch(word):
            exceptions[match[1]].add(_date(match[2], date.min))
        else:
            example = "daily, mon-fri, sun, none, 2027-01-01..2027-03-31, +2027-05-01, -2027-05-09"
            raise ValueError(
                phrase(
                    "days cannot hold {word}; use words such as {example}",
                    word=quote(word),
                    example=example,
                )
            )
    if len(periods) > 1 or any(start > end for start, end in periods):
        raise ValueError(phrase("days may hold one period, with its earlier date first"))
    return Calendar(
        frozenset[int]().union(*weekdays) if weekdays else EVERY_DAY,
        *(periods[0] if periods else (date.min, date.max)),
        also=frozenset(exceptions["+"]),
        never=frozenset(exceptions["-"]),
    )


def days_text(days: Calendar) -> str:
    """It begins with a word, since a spreadsheet takes a leading sign for a formula."""
    words = [word for word, weekdays in _WORDS.items() if weekdays == days.weekdays]
    words = words or [_WEEK[day] for day in sorted(days.weekdays)]
    ends = ["" if day in (date.min, date.max) else str(day) for day in (days.first, days.last)]
    if any(ends):
        words.append("..".join(ends))
    words += [f"+{day}" for day in sorted(days.also)] + [f"-{day}" for day in sorted(days.never)]
    return " ".join(words)


def share_a_day(one: Calendar, other: Calendar) -> bool:
    if any(day in one and day in other for day in one.also | other.also):
        return True
    first, last = max(one.first, other.first), min(one.last, other.last)
    # Each exception can spoil one week at the most.
    weeks = range(len(one.never | other.never) + 1)
    for week, weekday in product(weeks, one.weekdays & other.weekdays):
        offset = 7 * week + (weekday - first.weekday()) % 7
        if offset <= (last - first).days:
            day = first + timedelta(offset)
            if day in one and day in other:
                return True
    return False


def _date(text: str | None, default: date) -> date:
    try:
        return date.fromisoformat(text) if text else default
    except ValueError:
        raise ValueError(phrase("there is no such date as {text}", text=text)) from None
