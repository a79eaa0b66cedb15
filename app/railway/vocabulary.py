"""What impulse names mean. The standard names are data in words/; a project may add its own."""

import csv
import re
from collections import defaultdict
from collections.abc import Sequence
from enum import StrEnum
from importlib.resources import files
from typing import Annotated, Generic, Literal, NamedTuple, Self, TypeVar

from pydantic import StringConstraints, field_validator, model_validator

from app.railway import expressions
from app.railway.kinds import KINDS
from app.railway.phrases import phrase
from app.railway.plan import Part

Pattern = Annotated[str, StringConstraints(pattern=r"^(\*\.[^*.]+|[^*]+)$", max_length=100)]
ImpulseAlarm = Literal[
    "", "lamp_failed", "trailed", "fuse", "power", "earth", "crossing", "derailment"
]
LampGroup = Literal["", "routes", "responsible", "station", "power", "faults", "equipment"]

_LOOK_ALIKES = str.maketrans("abcehkmoptxyё", "авсенкмортхуе", " .")
_REMARK = re.compile(r"(?<!\s)\s*+\([^()]*\)$")


class Duty(StrEnum):
    """Whose work a command is."""

    TRAFFIC = "traffic"
    POWER = "power"
    MAINTENANCE = "maintenance"


class Word(Part, frozen=True):
    pattern: Pattern
    """`*.suffix`, where the star stands for an object's name, or a whole name."""
    object: str = ""
    """The id of the object meant, with the same star."""
    ru: str = ""
    en: str = ""

    @field_validator("object")
    @classmethod
    def _known_kind(cls, value: str) -> str:
        kind, _, name = value.partition(":")
        if value and (kind not in KINDS or not name):
            raise ValueError(
                phrase(
                    "write it as KIND:NAME, with a kind from {choices}", choices=", ".join(KINDS)
                )
            )
        return value

    @model_validator(mode="after")
    def _star_stands_for_something(self) -> Self:
        if "*" in self.object and "*" not in self.pattern:
            raise ValueError(phrase("`object` has a star, so `pattern` must be `*.suffix`"))
        return self

    def title(self, language: str) -> str:
        return (self.en if language == "en" else self.ru) or self.ru or self.en


class Indication(Word, frozen=True):
    """A TS name. With no `object` it is a lamp of its own."""

    role: str = ""
    variety: str = ""
    """Which sort of its kind the name implies, such as an `entry` signal."""
    group: LampGroup = ""
    tone: Literal["", "good", "warning", "fault"] = ""
    alarm: ImpulseAlarm = ""

    @model_validator(mode="after")
    def _role_goes_with_object(self) -> Self:
        if bool(self.object) != bool(self.role):
            raise ValueError(phrase("give `object` and `role` together, or neither"))
        return self


class Instruction(Word, frozen=True):
    """A TU name."""

    action: str = ""
    duty: Duty = Duty.TRAFFIC
    expects: str = ""
    """An expression over the object's roles that shows the command carried out."""
    preliminary: Pattern | Literal[""] = ""
    """The pattern of its preliminary, which makes it a responsible command."""

    @field_validator("expects")
    @classmethod
    def _parses(cls, value: str) -> str:
        if value:
            expressions.parse(value)
        return value


WordT = TypeVar("WordT", bound=Word)


class Match(NamedTuple, Generic[WordT]):
    word: WordT
    stem: str
    """What the star stood for."""
    exact: bool

    def fill(self, pattern: str) -> str:
        return pattern.replace("*", self.stem)


def fold(name: str) -> str:
    """A name without the differences that slips make: case, dots and Latin look-alikes."""
    return name.casefold().translate(_LOOK_ALIKES)


class Lexicon(Generic[WordT]):
    def __init__(self, words: Sequence[WordT]) -> None:
        self._exact = {word.pattern: word for word in words}
        self.words = tuple(self._exact.values())
        self._loose: dict[str, list[WordT]] = defaultdict(list)
        for word in self.words:
            self._loose[fold(word.pattern)].append(word)

    def readings(self, name: str) -> list[Match[WordT]]:
        """The exact reading if there is one, else every reading that forgives a slip."""
        for pattern, stem in _patterns(name):
            if word := self._exact.get(pattern):
                return [Match(word, stem, exact=True)]
        for spelling in (name, _REMARK.sub("", name)):
            for pattern, stem in _patterns(spelling):
                if words := self._loose.get(fold(pattern)):
                    return [Match(word, stem, exact=False) for word in words]
        return []


def _patterns(name: str) -> list[tuple[str, str]]:
    stem, _, suffix = name.rpartition(".")
    whole = [] if name.startswith("*") else [(name, "")]
    return [*whole, (f"*.{suffix}", stem)] if stem else whole


class Vocabulary:
    def __init__(self, indications: Sequence[Indication], commands: Sequence[Instruction]) -> None:
        self.indications = Lexicon(indications)
        self.commands = Lexicon(commands)
        self.preliminaries = Lexicon(
            [Word(pattern=word.preliminary) for word in self.commands.words if word.preliminary]
        )
        self._roles = {(_kind(w), w.role): w for w in reversed(self.indications.words)}
        self._actions = {(_kind(w), w.action): w for w in reversed(self.commands.words)}

    def extended(
        self, indications: Sequence[Indication], commands: Sequence[Instruction]
    ) -> "Vocabulary":
        """A word with a pattern that is already here replaces the old one."""
        return Vocabulary(
            [*self.indications.words, *indications], [*self.commands.words, *commands]
        )

    def role(self, kind: str, role: str) -> Indication | None:
        return self._roles.get((kind, role))

    def action(self, kind: str, action: str) -> Instruction | None:
        return self._actions.get((kind, action))


def _kind(word: Word) -> str:
    return word.object.partition(":")[0]


def _load(name: str, model: type[WordT]) -> list[WordT]:
    lines = (files("app.railway") / "words" / name).read_text(encoding="utf-8").splitlines()
    return [
        model.model_validate({column: cell for column, cell in row.items() if cell})
        for row in csv.DictReader(lines)
    ]


STANDARD = Vocabulary(_load("indications.csv", Indication), _load("commands.csv", Instruction))
