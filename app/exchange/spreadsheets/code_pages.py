"""The encoding of a user's text file. Statistics fail on short names, so the caller scores."""

import codecs
import re
from collections.abc import Callable

from app.exchange.spreadsheets.notes import Place, refusal
from app.railway.phrases import phrase

Score = Callable[[str], int]
"""How many things that the caller expects a text holds."""

CODE_PAGES = ("windows-1251", "cp866", "koi8-r")
ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", *CODE_PAGES)

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_SAMPLE = 1 << 16
_FOREIGN = re.compile("[^\0-\x7fА-яЁёІіЎўЇїЄє№«»„“”‘’–—…°±·§\xa0\xad]")


def decode_text(file: str, data: bytes, score: Score, chosen: str = "") -> tuple[str, str]:
    """The text and its encoding. A byte-order mark outranks `chosen`."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "")
    encoding = marked or chosen or _wide(data) or _narrow(file, data, score)
    try:
        return data.decode(encoding), encoding
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        text = phrase("this line is not valid {encoding}", encoding=encoding)
        raise refusal(Place(file, line=line), text) from None
    except (LookupError, ValueError):
        text = phrase(
            "there is no encoding {name}; use one of {known}",
            name=encoding,
            known=", ".join(ENCODINGS),
        )
        raise refusal(Place(file), text) from None


def _wide(data: bytes) -> str:
    """In UTF-16 every other byte of Latin or Cyrillic text is 0 or 4."""
    for name, high in (("utf-16-le", data[1:_SAMPLE:2]), ("utf-16-be", data[:_SAMPLE:2])):
        if 2 * (high.count(0) + high.count(4)) > len(high):
            return name
    return ""


def _narrow(file: str, data: bytes, score: Score) -> str:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        start = error.start
    else:
        return "utf-8"
    sample = data[max(0, start - _SAMPLE) : start + _SAMPLE]
    texts = {name: sample.decode(name, "replace") for name in CODE_PAGES}
    (best, name), (second, _), *_ = sorted(((score(texts[n]), n) for n in texts), reverse=True)
    # Foreign letters betray a code page that only resembles the best one, as the Mac's does.
    if best > 2 * second and not _FOREIGN.search(texts[name]):
        return name
    text = phrase(
        "the encoding is in doubt; choose it (--encoding), for example from {known}",
        known=", ".join(CODE_PAGES),
    )
    raise refusal(Place(file, line=data.count(b"\n", 0, start) + 1), text)
