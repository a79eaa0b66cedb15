"""Single cells, and the damage that spreadsheets do to them."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from app.exchange.problems import quote
from app.exchange.spreadsheets.grids import Cell
from app.exchange.spreadsheets.notes import GridError, Note, Place
from app.railway.phrases import Phrase, phrase
from app.railway.vocabulary import Vocabulary

DASH = "—"

_MAX_ERRORS = 50
_WHOLE = re.compile(r"'?([0-9]{1,20})(?:[.,]00?)?|0[xX]([0-9a-fA-F]{1,16})")
_EMPTY = {"-", "–", DASH}
_SPARE = {"резерв", "spare"}
_GUARDED = re.compile(r"'(?=[=+@-])")
_AS_FORMULA = re.compile(r'="(.*)"')
_MONTHS = (
    *("jan|янв", "feb|фев", "mar|мар", "apr|апр", "may|ма[йя]", "jun|июн"),
    *("jul|июл", "aug|авг", "sep|сен", "oct|окт", "nov|ноя", "dec|дек"),
)
_MONTH = f"(?:{'|'.join(_MONTHS)})"
_DATE = re.compile(
    rf"(?:\d{{4}}-(\d\d)-(\d\d)|(\d\d?)[./](\d\d?)[./](?:\d\d){{1,2}})(?:[T ][\d:.]+)?"
    rf"|(\d\d?)[-. ]{_MONTH}\w*\.?(?:[-. ]\d+)?|{_MONTH}[-. ](\d+)",
    re.IGNORECASE,
)
# A formula's error, a time, a date's serial number, and a number in scientific form.
_RUINED = re.compile(r"#[A-ZА-Я/0#]+[!?]?|\d+:\d\d(:\d\d)?|4\d{4}|\d[.,]\d+E[+-]\d+")


def whole(text: str) -> int | None:
    """`1.000` may be a thousand, so it is not forgiven as `7.0` is."""
    match = _WHOLE.fullmatch(_unwrapped(text))
    return None if not match else int(match[1]) if match[1] else int(match[2], 16)


@dataclass
class Reader:
    """Reads cells, and gathers what is to be said of them."""

    vocabulary: Vocabulary
    known: Collection[str] = ()
    """The names that the station has so far."""
    notes: list[Note] = field(default_factory=list)
    _errors: int = 0

    def fail(self, place: Place, text: Phrase) -> None:
        self.notes.append(Note(place, text))
        self._errors += 1
        if self._errors >= _MAX_ERRORS:
            self.stop_if_failed()

    def warn(self, place: Place, text: Phrase) -> None:
        self.notes.append(Note(place, text, error=False))

    def stop_if_failed(self) -> None:
        if self._errors:
            raise GridError(note for note in self.notes if note.error)

    def fits(self, name: str) -> bool:
        words = self.vocabulary
        return bool(words.indications.readings(name) or words.commands.readings(name))

    def skip(self, cell: Cell) -> None:
        """A cell outside the table may be a caption, but must not be an impulse."""
        if self.fits(cell.text):
            self.stray(cell)
        else:
            self.warn(cell.place, phrase("{text} is skipped as a caption", text=quote(cell.text)))

    def stray(self, cell: Cell) -> None:
        text = phrase("{text} stands outside the table's columns or rows", text=quote(cell.text))
        self.fail(cell.place, text)

    def number(self, cell: Cell) -> int | None:
        number = whole(cell.text)
        if number is None and _DATE.fullmatch(cell.text):
            self._ruined(cell)
        elif number is None:
            text = phrase("a whole number is needed here, not {text}", text=quote(cell.text))
            self.fail(cell.place, text)
        return number

    def name(self, cell: Cell, *, of_object: bool = False) -> str:
        """Empty for a spare input or key."""
        text = _unwrapped(cell.text)
        if text in self.known:
            return text
        if text.lower() in _SPARE:
            self.warn(cell.place, phrase("{text} is taken for an empty cell", text=quote(text)))
            return ""
        if date := _DATE.fullmatch(text):
            known = {n.rpartition(".")[0] for n in self.known} if of_object else self.known
            origins = [name for name in _origins(date) if name in known]
            return self._repaired(cell, origins[0]) if len(origins) == 1 else self._ruined(cell)
        if _RUINED.fullmatch(text):
            return self._ruined(cell)
        if re.fullmatch(r"[0-9]+[.,]00?", text):
            return self._repaired(cell, re.split("[.,]", text)[0])
        return "" if text in _EMPTY else text[1:] if _GUARDED.match(text) else text

    def _repaired(self, cell: Cell, name: str) -> str:
        self.warn(cell.place, phrase("{text} is read as {name}", text=quote(cell.text), name=name))
        return name

    def _ruined(self, cell: Cell) -> str:
        text = phrase(
            "a spreadsheet has turned this cell into {text}; format it as text and type it again",
            text=quote(cell.text),
        )
        self.fail(cell.place, text)
        return ""


def _unwrapped(text: str) -> str:
    """`="1/3"` is how people keep a spreadsheet from making a date."""
    return match[1] if (match := _AS_FORMULA.fullmatch(text)) else text


def _origins(date: re.Match[str]) -> set[str]:
    """Whatever a spreadsheet of any country would have turned into this date."""
    numbers = [int(group) for group in date.groups() if group]
    numbers += [n for n, month in enumerate(_MONTHS, 1) if re.search(month, date[0].lower())]
    first, second = numbers[:2]
    return {f"{a}{mark}{b}" for a, b in ((first, second), (second, first)) for mark in "/-"}
