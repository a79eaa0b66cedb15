"""The files of a GTFS feed, in a ZIP or a folder, read a row at a time."""

import csv
import io
import lzma
import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO
from zipfile import BadZipFile, ZipFile

from app.exchange.problems import quote
from app.exchange.spreadsheets.notes import GridError, Note, Place, refusal
from app.railway.phrases import phrase

MAX_UNPACKED = 2 * 10**9
MAX_EXPANSION = 200
"""A timetable packs some ten or twenty times."""
MAX_KEPT = 1_000_000
"""Rows of any file but stop_times.txt, and of that one for the trains that call here."""
DAMAGE = (BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)

_MAX_LINE = 1 << 14
_SMALL = 10**6
_CALLS = "stop_times.txt"


def _binary(path: Path) -> IO[bytes]:
    return path.open("rb")


class Feed:
    def __init__(self, file: str, source: Path | ZipFile) -> None:
        self.file = file
        self._openers: dict[PurePosixPath, Callable[[], IO[bytes]]] = {}
        self._swollen: set[PurePosixPath] = set()
        if isinstance(source, Path):
            for path in (*source.glob("*"), *source.glob("*/*")):
                if path.is_file():
                    name = PurePosixPath(path.relative_to(source).as_posix().lower())
                    self._openers[name] = partial(_binary, path)
        else:
            for part in source.infolist():
                name = PurePosixPath(part.filename.replace("\\", "/").lower())
                self._openers[name] = partial(source.open, part)
                most = min(MAX_UNPACKED, _SMALL + MAX_EXPANSION * part.compress_size)
                if part.file_size > most:
                    self._swollen.add(name)
        roots = {name.parent for name in self._openers if name.name == _CALLS}
        if len(roots) != 1:
            text = phrase("a GTFS feed has one stop_times.txt, and this has {n}", n=len(roots))
            raise refusal(Place(file), text)
        self._root = roots.pop()

    def place(self, name: str, line: int = 1) -> Place:
        return Place(f"{self.file}/{name}", line=line)

    def has(self, name: str) -> bool:
        return self._root / name in self._openers

    def rows(self, name: str, needed: str, optional: str = "") -> Iterator[tuple[int, list[str]]]:
        """Each row's line, and its cells in the columns named. Raises `GridError`."""
        if not self.has(name):
            raise refusal(self.place(name), phrase("the feed lacks this file"))
        if self._root / name in self._swollen:
            raise refusal(self.place(name), phrase("this file unpacks to more than a feed could"))
        line = 1
        try:
            with self._openers[self._root / name]() as raw:
                reader = csv.reader(self._lines(name, raw), skipinitialspace=True, strict=True)
                header = [cell.strip().lower() for cell in next(filter(any, reader), [])]
                columns = self._columns(name, header, needed.split(), optional.split())
                for record in filter(any, reader):
                    line = reader.line_num
                    if line > MAX_KEPT and name != _CALLS:
                        raise self.too_long(name)
                    if any(record[len(header) :]):
                        raise csv.Error
                    record += [""] * (len(header) + 1 - len(record))
                    yield line, [record[column].strip() for column in columns]
        except csv.Error:
            text = phrase("this row is not valid CSV; look for a stray comma or quotation mark")
            raise refusal(self.place(name, reader.line_num), text) from None
        except DAMAGE:
            text = phrase("the file is damaged, has a password, or cannot be read")
            raise refusal(self.place(name, line), text) from None

    def too_long(self, name: str) -> GridError:
        text = phrase("the timetable has over {count} rows", count=MAX_KEPT)
        return refusal(self.place(name), text)

    def misfit(self, name: str, line: int, column: str, value: str) -> GridError:
        text = phrase("{column} {text} is invalid or repeated", column=column, text=quote(value))
        return refusal(self.place(name, line), text)

    def unlisted(self, name: str, line: int, key: str, listing: str) -> Note:
        text = phrase("{file} does not list {id}", file=listing, id=quote(key))
        return Note(self.place(name, line), text)

    def _columns(
        self, name: str, header: list[str], needed: Sequence[str], optional: Sequence[str]
    ) -> list[int]:
        # An empty file is how many feeds say that they have no such rows.
        if header and (missing := [column for column in needed if column not in header]):
            text = phrase("the first row lacks the columns {names}", names=", ".join(missing))
            raise refusal(self.place(name), text)
        return [header.index(c) if c in header else len(header) for c in (*needed, *optional)]

    def _lines(self, name: str, raw: IO[bytes]) -> Iterator[str]:
        with io.TextIOWrapper(raw, "utf-8-sig", "replace") as text:
            for line, content in enumerate(iter(partial(text.readline, _MAX_LINE), ""), 1):
                if "\ufffd" in content or "\0" in content:
                    cause = phrase("this line is not valid {encoding}", encoding="UTF-8")
                    raise refusal(self.place(name, line), cause)
                if len(content) == _MAX_LINE:
                    raise refusal(
                        self.place(name, line), phrase("this line is too long for a feed")
                    )
                yield content
