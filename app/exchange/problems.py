"""What is wrong with a project's files, and where."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import NamedTuple

_MAX_QUOTED = 60


class Problem(NamedTuple):
    file: str
    line: int
    """From 1. A problem with a whole file is on its first line."""
    message: str
    error: bool = True

    def __str__(self) -> str:
        text = f"{self.file}:{self.line}: {'error' if self.error else 'warning'}: {self.message}"
        # Messages quote the user's files, which must not be able to drive a terminal.
        return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


class ProjectError(Exception):
    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


@dataclass(frozen=True, slots=True)
class Report:
    """Adds one file's problems to those of the whole project."""

    file: str
    problems: list[Problem]

    def add(self, line: int, message: str, *, error: bool = True) -> None:
        self.problems.append(Problem(self.file, line, message, error))


def quote(value: object) -> str:
    text = repr(value)
    return text if len(text) <= _MAX_QUOTED else f"{text[:_MAX_QUOTED]}…"


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message about a name that may be a slip for a known one."""
    near = get_close_matches(name, list(known), n=1, cutoff=0.7)
    return f" (did you mean {near[0]}?)" if near else ""
