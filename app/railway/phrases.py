"""Sentences for people, kept apart from their values so that they can be translated later."""

from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from typing import NamedTuple


def N_(text: str) -> str:
    """Marks a string for translation where the reader's language is not yet known."""
    return text


class Phrase(NamedTuple):
    template: str
    values: Mapping[str, "str | Phrase"]
    """A phrase among them is translated too. One that is to be stored must hold none."""

    def say(self, translate: Callable[[str], str] = str) -> str:
        said = {k: v.say(translate) if isinstance(v, Phrase) else v for k, v in self.values.items()}
        return translate(self.template).format_map(said)

    def __str__(self) -> str:
        return self.say()

    def __hash__(self) -> int:
        return hash((self.template, frozenset(self.values.items())))


def phrase(template: str, **values: object) -> Phrase:
    return Phrase(template, {k: v if isinstance(v, Phrase) else str(v) for k, v in values.items()})


def verbatim(text: str) -> Phrase:
    """Text that has no translation, such as a library's."""
    return Phrase("{text}", {"text": text})


def text_of(error: BaseException) -> Phrase:
    """The phrase that an exception was raised with, or else its text as it stands."""
    return next((arg for arg in error.args if isinstance(arg, Phrase)), verbatim(str(error)))


def about(subject: object, text: Phrase) -> Phrase:
    return phrase("{subject}: {text}", subject=subject, text=text)


def one_of(items: Iterable[str | Phrase]) -> str | Phrase:
    return reduce(lambda one, other: phrase("{one} or {other}", one=one, other=other), items)


def all_of(items: Iterable[str | Phrase]) -> str | Phrase:
    return reduce(lambda one, other: phrase("{one} and {other}", one=one, other=other), items)
