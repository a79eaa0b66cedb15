"""Sentences for people, kept apart from their values so that they can be translated later."""

from collections.abc import Callable, Mapping
from typing import NamedTuple


def N_(text: str) -> str:
    """Marks a string for translation where the reader's language is not yet known."""
    return text


class Phrase(NamedTuple):
    template: str
    values: Mapping[str, str]

    def say(self, translate: Callable[[str], str] = str) -> str:
        return translate(self.template).format_map(self.values)


def phrase(template: str, **values: object) -> Phrase:
    return Phrase(template, {name: str(value) for name, value in values.items()})
