"""From a file's bytes to text, never by guessing."""

import codecs
import re
import unicodedata

from app.exchange.problems import Problem, ProjectError, quote
from app.railway.phrases import Phrase, phrase

BOM = "\ufeff"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_LINE_END = re.compile(r"\r\n?|\n")
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")
_HIDDEN = re.compile(
    "[\0-\x1f\x7f-\x9f\xad\u200b-\u200f\u2028-\u202e\u2060-\u2069\ufeff\ufffd-\uffff]"
)
_SAVE_AGAIN = phrase("save the file as UTF-8 (in a spreadsheet, as «CSV UTF-8»)")


def decode(file: str, data: bytes) -> str:
    """UTF-8, unless a byte-order mark says otherwise. The mark and the line ends are kept."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = _last_line(data[: error.start].decode(encoding))
        message = phrase(
            "byte 0x{byte} is not {encoding}; {advice}",
            byte=f"{data[error.start]:02X}",
            encoding=encoding.upper(),
            advice=_SAVE_AGAIN,
        )
        raise ProjectError.about(file, message, line) from None
    if problem := not_text(file, text):
        raise ProjectError([problem])
    return text


def not_text(file: str, text: str) -> Problem | None:
    """Finds what neither a database nor a UTF-8 file could keep."""
    if found := _NOT_TEXT.search(text):
        message = phrase(
            "U+{code} cannot be part of a text file; {advice}",
            code=f"{ord(found[0]):04X}",
            advice=_SAVE_AGAIN,
        )
        return Problem(file, _last_line(text[: found.start()]), message)
    return None


def tidy(text: str) -> str:
    """Without the differences that an editor makes unseen: mark, line ends, composed letters."""
    return unicodedata.normalize("NFC", text.lstrip(BOM).replace("\r\n", "\n").replace("\r", "\n"))


def hidden_character(text: str) -> Phrase | None:
    """A complaint about a character that would make two different names look the same."""
    if found := _HIDDEN.search(text):
        return phrase(
            "{text} holds the control or unreadable character U+{code}",
            text=quote(text),
            code=f"{ord(found[0]):04X}",
        )
    return None


def _last_line(text: str) -> int:
    return len(_LINE_END.findall(text)) + 1
