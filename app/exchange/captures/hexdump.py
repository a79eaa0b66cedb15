"""Hex as people paste it: plain, with separators or prefixes, or as a dump with offsets."""

import re
from dataclasses import dataclass, field

from app.exchange.problems import ProjectError, quote
from app.exchange.text import tidy
from app.railway.phrases import text_of

_WORD = re.compile(r"""(?:\\x)?[^\s,;:\-.{}\[\]()"'\\\u200b\ufeff]+|\\""")
_HEX = re.compile(r"(0x|\\x|\$)?([0-9a-f]+)h?", re.IGNORECASE)
_OFFSET = re.compile(r"\s*(?:0x)?([0-9a-f]{4,16})(:?)(?=\s|$)", re.IGNORECASE)
_GROUP = re.compile(r"[\s-]+((?:[0-9a-f]{2})+)(?=[\s-]|$)", re.IGNORECASE)
_COMMENT = re.compile(r"#.*|//.*|/\*(?:(?!/\*).)*?\*/")
_TCPDUMP_TITLE = re.compile(r"\S*\d\d:\d\d:\d\d\.\d+ .* > ")
_UNSEEN = re.compile(r"[^!-~]|\.")
_LOOK_ALIKES = "АВСЕавсеХх"
_MAX_REPEATED, _MAX_REPEATED_IN_ALL = 0x10000, 16 << 20
_MAX_DUMP_LINE = 8000


@dataclass(slots=True)
class Block:
    """One dump, or the lines between two empty ones. Where its messages end is not known yet."""

    lines: dict[int, bytes] = field(default_factory=dict)
    """By line number."""
    dump: bool = False
    size: int = 0

    def add(self, number: int, data: bytes) -> None:
        if data:
            self.lines[number] = data
            self.size += len(data)


class _Unreadable(Exception):
    pass


def read_hex(file: str, text: str) -> list[Block]:
    """Raises `ProjectError` at the first thing that is not hex."""
    blocks, repeating, repeated = [Block()], False, 0
    for number, line in enumerate(tidy(text).split("\n"), 1):
        try:
            if blocks[-1].dump and line.strip() == "*":
                repeating = True
            elif line.strip() and not _TCPDUMP_TITLE.match(line):
                block, size = blocks[-1], blocks[-1].size
                _read_line(blocks, number, line, repeating)
                repeating, repeated = False, repeated + (block.size - size) * repeating
                if repeated > _MAX_REPEATED_IN_ALL:
                    raise _Unreadable("the lines `*` stand for too much; use hexdump -v")
            elif not blocks[-1].dump:
                blocks.append(Block())
        except _Unreadable as error:
            raise ProjectError.about(file, text_of(error), number) from None
    return [block for block in blocks if block.lines]


def _read_line(blocks: list[Block], number: int, line: str, repeating: bool) -> None:
    offset, block = _OFFSET.match(line), blocks[-1]
    if offset and _begins_dump(offset, line, block):
        blocks.append(block := Block(dump=True))
    elif offset and block.dump:
        _check_offset(block, offset[1], repeating)
    else:
        data = _plain(line)
        if block.dump and data:
            blocks.append(block := Block())
        block.add(number, data)
        return
    block.add(number, _dumped(line, offset.end()))


def _begins_dump(offset: re.Match[str], line: str, block: Block) -> bool:
    first = _GROUP.match(line, offset.end())
    if int(offset[1], 16) or not first:
        return False
    if block.lines and not block.dump and not offset[2]:
        return False  # Zeros in the middle of wrapped hex are no offset.
    if len(offset[1]) == 7 and not offset[2] and len(first[1]) > 2:
        raise _Unreadable("plain hexdump and od swap the bytes of each word; use hexdump -C")
    return bool(offset[2]) or (len(first[1]) == 2 and len(line.split()) > 2)


def _check_offset(block: Block, digits: str, repeating: bool) -> None:
    if repeating and block.lines:
        last, row = next(reversed(block.lines.items()))
        count = min(max(int(digits, 16) - block.size, 0), _MAX_REPEATED) // len(row)
        block.add(last + 1, row * count)
    # od alone counts in octal or decimal, with seven digits.
    bases = "xod" if len(digits) == 7 else "x"
    if digits.lower().lstrip("0") not in (f"{block.size:{base}}" for base in bases):
        raise _Unreadable(
            f"the offset is {digits}, but {block.size} ({block.size:#x}) bytes come before it; "
            "is a line missing?"
        )


def _dumped(line: str, place: int) -> bytes:
    """The bytes of a dump's line, less its column of text, which can look like hex too."""
    if len(line) > _MAX_DUMP_LINE:
        raise _Unreadable("the line is too long for a dump; remove its offset")
    data = b""
    while rest := line[place:].rstrip():
        apart = bool(data) and (rest.startswith("\t") or rest[:2].isspace())
        if apart and _UNSEEN.sub("", rest) == _UNSEEN.sub("", data.decode("latin-1")):
            break
        if group := _GROUP.match(line, place):
            data, place = data + bytes.fromhex(group[1]), group.end()
        elif apart and len(rest.strip()) <= len(data) + 2 and _is_text(rest.strip(), data):
            break
        else:
            raise _Unreadable(_not_hex(rest.split()[0], len(line) - len(line[place:].lstrip())))
    return data


def _is_text(rest: str, data: bytes) -> bool:
    """A column of text has a character for each byte; a mistyped byte has two."""
    return rest[0] in "|>" or (len(rest) >= len(data) and not _GROUP.search(f" {rest[2:]}"))


def _plain(line: str) -> bytes:
    data = bytearray()
    for word in _WORD.finditer(_COMMENT.sub(lambda found: " " * len(found[0]), line)):
        if not (found := _HEX.fullmatch(word[0])):
            raise _Unreadable(_not_hex(word[0], word.start()))
        prefix, digits = found.groups()
        if prefix and len(digits) == 1:
            digits = f"0{digits}"
        if len(digits) % 2:
            place = f"column {word.start() + 1}: {quote(word[0])}"
            raise _Unreadable(f"{place} has an odd number of digits, and a byte takes two")
        data += bytes.fromhex(digits)
    return bytes(data)


def _not_hex(word: str, start: int) -> str:
    cyrillic = any(letter in _LOOK_ALIKES for letter in word)
    hint = "; it has a Cyrillic letter where a Latin one may be meant" if cyrillic else ""
    skip = 2 if word[:2].lower() in ("0x", "\\x") else 0
    wrong = re.compile("[^0-9a-fA-F]").search(word, skip)
    column = start + 1 + (wrong.start() if wrong else 0)
    return f"column {column}: {quote(word)} is not hex{hint}"
