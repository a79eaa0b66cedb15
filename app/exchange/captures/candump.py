"""What `candump` of can-utils writes: its log form, and its screen forms."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from app.exchange.problems import Problem, quote
from app.exchange.text import tidy
from app.railway.packets import CanFlag, Packet
from app.railway.phrases import phrase, text_of

_START = (
    r"(?:\((?P<stamp>[^()]{1,40})\)\s*)?(?![0-9a-f]+\s)(?P<bus>[a-z][\w.@-]{0,30})\s+"
    r"(?:[RT]X\s+[B-]\s+[E-]\s+)?(?P<id>[0-9a-f]{1,16})"
)
_LOG = re.compile(rf"{_START}#(?P<data>\S*)(?:\s+[RT])?", re.IGNORECASE)
_SCREEN = re.compile(rf"{_START}\s+[\[{{](?P<size>[0-9]{{1,2}})[\]}}](?P<data>.*)", re.IGNORECASE)
_REMOTE = re.compile(r"r[0-8]?(_[9a-f])?|\s*remote\s+request", re.IGNORECASE)
_LOGGED = re.compile(r"(#[0-9a-f])?(.*?)(_[9a-f])?", re.IGNORECASE)
_REMARK = re.compile(r"'.*|ERRORFRAME")
_BINARY = re.compile(r"(\s+[01]{8})+\s*")
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_STAMP = re.compile(r"([0-9]{1,10}\.[0-9]+)|[0-9]{4}-[0-9-]{5}\s+[0-9:]{8}\.[0-9]+")

_LINES_TO_TELL_BY = 50
_CLASSIC, _FD = 8, 64
# A smaller stamp counts from the start, or from the frame before.
_EARLIEST_DATE = 1e9


def is_candump(text: str) -> bool:
    return any(_frame_in(line.strip()) for _, line in islice(_lines(text), _LINES_TO_TELL_BY))


def read_candump(file: str, text: str) -> Iterator[tuple[int, Packet | Problem]]:
    """Each line's number, with its frame or what is wrong with it."""
    explaining = False
    for number, line in _lines(text):
        found = _frame_in(line.strip())
        # With -e, indented lines follow an error frame to spell it out.
        if explaining and not found and line[0].isspace():
            continue
        explaining = "ERRORFRAME" in line
        try:
            if found is None:
                raise ValueError(phrase("{text} is no line of candump", text=quote(line.strip())))
            yield number, _packet(found)
        except ValueError as error:
            yield number, Problem(file, number, text_of(error))


def _lines(text: str) -> Iterator[tuple[int, str]]:
    lines = enumerate(_COLOUR.sub("", tidy(text)).split("\n"), 1)
    return ((number, line) for number, line in lines if line.strip()[:1] not in ("", "#"))


def _frame_in(line: str) -> re.Match[str] | None:
    return _LOG.fullmatch(line) or _SCREEN.fullmatch(line)


def _packet(found: re.Match[str]) -> Packet:
    word, data = _identifier(found["id"]), b""
    if _REMOTE.fullmatch(found["data"]):
        word |= CanFlag.REMOTE
    else:
        data = _logged(found["data"]) if found.re is _LOG else _shown(found["data"], found["size"])
    packet = Packet(word.to_bytes(4, "big") + data, stream=found["bus"])
    if found["stamp"] is None:
        return packet
    stamp = _STAMP.fullmatch(found["stamp"].strip())
    if stamp is None:
        raise ValueError(phrase("{text} is no time of candump", text=quote(found["stamp"])))
    if stamp[1] and float(stamp[1]) >= _EARLIEST_DATE:
        return packet._replace(at=float(stamp[1]))
    # A date is in the recording machine's zone, which the log does not name.
    return packet._replace(stream=f"({stamp[0]})  {packet.stream}")


def _identifier(digits: str) -> int:
    value = int(digits, 16)
    if len(digits) == 3 and value < 1 << 11:
        return value
    if len(digits) == 8 and value < CanFlag.REMOTE:
        return value if value & CanFlag.ERROR else value | CanFlag.EXTENDED
    raise ValueError(
        phrase("{text} is no CAN identifier: 11 bits in 3 digits, or 29 in 8", text=quote(digits))
    )


def _logged(text: str) -> bytes:
    found = _LOGGED.fullmatch(text)
    fd, digits, _ = found.groups() if found else ("", text, "")
    return _bytes(digits.replace(".", " "), _FD if fd else _CLASSIC)


def _shown(text: str, size: str) -> bytes:
    text = _REMARK.sub("", text)
    if _BINARY.fullmatch(text) and len(text.split()) == int(size):
        text = bytes(int(bits, 2) for bits in text.split()).hex()
    data = _bytes(text, _FD if len(size) > 1 else _CLASSIC)
    if len(data) != int(size):
        raise ValueError(
            phrase("the frame claims {size} bytes, and has {count}", size=size, count=len(data))
        )
    return data


def _bytes(text: str, most: int) -> bytes:
    with suppress(ValueError):
        if len(data := bytes.fromhex(" ".join(text.split()))) <= most:
            return data
    raise ValueError(
        phrase("{text} is not up to {most} bytes in hex", text=quote(text.strip()), most=most)
    )
