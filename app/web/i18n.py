"""Russian and English. Source strings are English; every file in locale/ru/ translates some."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from babel.messages.pofile import read_po
from starlette.requests import HTTPConnection

from app.railway.phrases import Phrase

LANGUAGES = ("ru", "en")
DEFAULT_LANGUAGE = "ru"
LOCALE = Path(__file__).parent / "locale"

LANGUAGE_COOKIE = "lang"
_WORDED_VALUES = ("answer", "cause", "module")
"""Values that a backend supplies as English words, where all others are names."""

Translate = Callable[[str], str]


def language_of(connection: HTTPConnection) -> str:
    """People get Russian until they switch; scripts get English."""
    chosen = connection.cookies.get(LANGUAGE_COOKIE, "")
    if chosen in LANGUAGES:
        return chosen
    return "en" if "authorization" in connection.headers else DEFAULT_LANGUAGE


def say(text: Phrase, language: str) -> str:
    translate = translator(language)
    worded = {
        key: translate(value)
        for key, value in text.values.items()
        if key in _WORDED_VALUES and isinstance(value, str)
    }
    return text._replace(values={**text.values, **worded}).say(translate)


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
