"""Finds words of the other language. Names, and terms that a translation itself keeps, may stay."""

import re
from functools import cache

from app.resources import DEMO_PROJECT, GUIDES
from app.web.i18n import catalogue

_FOREIGN = {
    "ru": re.compile(r"\b[A-Za-z][a-z]{2,}\b"),
    "en": re.compile(r"\b[А-Яа-яЁё][а-яё]{2,}\b"),
}
_NAMES = """
    dispatcher relief supervisor operator energy maintainer admin viewer demo first chief
    csv utf windows xxxx
    ebilock neman neva zone little big lsb msb crc ccitt false statuses rate kps
"""
"""Users, encodings, and the options of a link, which are shown as project.toml has them."""


def untranslated(texts, language):
    known, russian = _known(language), catalogue("ru")
    return [
        text.strip()[:100]
        for text in texts
        if set(_FOREIGN[language].findall(text)) - known
        or (language == "ru" and " " in text.strip() and russian.get(text.strip(), text) != text)
    ]


@cache
def _known(language):
    messages = catalogue("ru").values() if language == "ru" else catalogue("ru")
    sources = [re.sub(r"\{\w+\}", "", message) for message in messages]
    files = [*DEMO_PROJECT.rglob("*.toml"), *DEMO_PROJECT.rglob("*.csv")]
    for path in [*files, *GUIDES.glob(f"*.{language}.md")]:
        # A project's values are names, but its comments and keys are not shown.
        sources.append(re.sub(r"(?m)^#.*|^\w+ =", "", path.read_text("utf-8")))
    return set(_FOREIGN[language].findall(" ".join([*sources, _NAMES])))
