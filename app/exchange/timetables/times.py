"""Times as people and spreadsheets write them."""

import re
from collections.abc import Iterable
from contextlib import suppress

from app.exchange.problems import quote
from app.exchange.spreadsheets.grids import Cell
from app.exchange.spreadsheets.notes import refusal
from app.exchange.timetable import LATEST
from app.railway.phrases import phrase
from app.railway.timetable import DAY

_CLOCK = re.compile(
    r"(?:(?P<days>\d) days?, |1900-01-0(?P<serial>[1-6])[t ]|1899-12-3[01][t ])?"
    r"(?P<h>\d{1,3}) ?[:.,ч-] ?(?P<m>[0-5]\d)(?:[:.-](?P<s>[0-5]\d(?:[.,]\d{1,9})?))?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?",
    re.ASCII,
)
_WHOLE_DAYS = re.compile(r"1900-01-0([1-6])")
_NUMBER = re.compile(r"(\d{1,3})(?:[.,](\d{1,20}))?", re.ASCII)


class Times:
    """0.25 may be 00:25 or a quarter of a day, so the sheet's other times decide."""

    def __init__(self, texts: Iterable[str], *, workbook: bool) -> None:
        numbers = [found for text in texts if (found := _NUMBER.fullmatch(text)) and found[2]]
        fractions = any(len(found[2]) > 2 for found in numbers)
        dotted = any(len(found[2]) == 2 and found[1] not in ("0", "1") for found in numbers)
        self._fractions, self._dotted = fractions and not dotted, dotted and not fractions
        self._workbook = workbook

    def read(self, cell: Cell) -> int | None:
        """None for an empty cell. Raises `GridError`."""
        if not cell.text:
            return None
        text = " ".join(cell.text.lower().split())
        with suppress(ValueError):
            number = _NUMBER.fullmatch(text)
            seconds = self._number(number[1], number[2] or "") if number else _clock(text)
            if seconds < LATEST:
                return seconds
        raise refusal(
            cell.place,
            phrase(
                "{text} is not clearly a time; write it as 7:05, 07:05:30 or 25:10",
                text=quote(cell.text),
            ),
        )

    def _number(self, whole: str, rest: str) -> int:
        if whole in ("0", "1") and (len(rest) > 2 or self._fractions):
            # Five places fix the second; fewer were rounded from a whole minute.
            unit = 1 if len(rest) > 4 else 60
            return round(float(f"{whole}.{rest}") * DAY / unit) * unit
        if whole in ("0", "1") and not self._dotted:
            raise ValueError
        # A workbook keeps 7.10 and 7.00 as numbers, without their zeros.
        return _clock(f"{whole}:{rest.ljust(2, '0') if self._workbook and self._dotted else rest}")


def _clock(text: str) -> int:
    if found := _WHOLE_DAYS.fullmatch(text):
        return int(found[1]) * DAY
    found = _CLOCK.fullmatch(text)
    if not found or (found["half"] and not 1 <= int(found["h"]) <= 12):
        raise ValueError
    hours = int(found["h"]) % 12 + 12 * (found["half"] == "p") if found["half"] else int(found["h"])
    seconds = round(float((found["s"] or "0").replace(",", ".")))
    days = int(found["days"] or found["serial"] or 0)
    return days * DAY + hours * 3600 + int(found["m"]) * 60 + seconds
