"""Russian and English. Source strings are English; every file in locale/ru/ translates some."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from babel.messages.pofile import read_po

LANGUAGES = ("ru", "en")
DEFAULT_LANGUAGE = "ru"
LOCALE = Path(__file__).parent / "locale"

Translate = Callable[[str], str]


@cache
def catalogue(language: str, domain: str = "*") -> dict[str, str]:
    messages: dict[str, str] = {}
    for path in sorted((LOCALE / language).glob(f"{domain}.po")):
        with path.open("rb") as file:
            messages |= {str(m.id): str(m.string) for m in read_po(file) if m.id and m.string}
    return messages


@cache
def translator(language: str) -> Translate:
    messages = catalogue(language)
    return lambda text: messages.get(text, text)
