"""What is wrong with a project's files, and where."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import PurePath
from typing import Literal, NamedTuple, Self

from app.railway.phrases import N_, Phrase, phrase

_MAX_QUOTED = 60


class Problem(NamedTuple):
    file: str
    line: int
    """From 1. A problem with a whole file is on its first line."""
    text: Phrase
    error: bool = True

    @property
    def message(self) -> str:
        """In English."""
        return self.text.say()

    @property
    def in_full(self) -> Phrase:
        template = (
            N_("{file}:{line}: error: {text}")
            if self.error
            else N_("{file}:{line}: warning: {text}")
        )
        return phrase(template, file=self.file, line=self.line, text=self.text)

    def __str__(self) -> str:
        return printable(self.in_full.say())


class ProjectError(Exception):
    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__(self.problems)

    @classmethod
    def about(cls, file: str | PurePath, text: Phrase, line: int = 1) -> Self:
        """With just one problem."""
        return cls([Problem(str(file), line, text)])

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


@dataclass(frozen=True, slots=True)
class Report:
    """Adds one file's problems to those of the whole project."""

    file: str
    problems: list[Problem]

    def add(self, line: int, text: Phrase, *, error: bool = True) -> None:
        self.problems.append(Problem(self.file, line, text, error))


def printable(text: str) -> str:
    """Messages quote the user's files, which must not be able to drive a terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def quote(value: object) -> str:
    text = repr(value)
    return text if len(text) <= _MAX_QUOTED else f"{text[:_MAX_QUOTED]}…"


def suggestion(name: str, known: Iterable[str]) -> Phrase | Literal[""]:
    """The end of a message about a name that may be a slip for a known one."""
    near = get_close_matches(name, list(known), n=1, cutoff=0.7)
    return phrase(" (did you mean {name}?)", name=near[0]) if near else ""
