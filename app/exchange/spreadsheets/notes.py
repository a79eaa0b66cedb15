"""Remarks on a user's spreadsheet: each names its cell, and can be said in any language."""

from collections.abc import Iterable
from typing import NamedTuple

from app.exchange.problems import Problem, ProjectError
from app.railway.phrases import Phrase, about

_MAX_CAUSES = 50


class Place(NamedTuple):
    file: str
    sheet: str = ""
    line: int = 1
    column: int | None = None
    """From 0. None for the whole file."""

    @property
    def cell(self) -> str:
        """As a spreadsheet writes it: `C7`, or `Лист1!C7`."""
        letters, rest = "", 0 if self.column is None else self.column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return "!".join(filter(None, (self.sheet, letters and f"{letters}{self.line}")))


class Note(NamedTuple):
    place: Place
    text: Phrase
    error: bool = True

    def problem(self) -> Problem:
        text = about(self.place.cell, self.text) if self.place.cell else self.text
        return Problem(self.place.file, self.place.line, text, self.error)


class GridError(ProjectError):
    def __init__(self, notes: Iterable[Note]) -> None:
        self.notes = list(notes)[:_MAX_CAUSES]
        super().__init__(note.problem() for note in self.notes)


def refusal(place: Place, text: Phrase) -> GridError:
    return GridError([Note(place, text)])
