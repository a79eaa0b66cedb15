"""A project folder as one ZIP file. It is read in memory: nothing is ever unpacked to disk."""

import zlib
from collections.abc import Iterator, Mapping
from datetime import datetime
from io import BytesIO
from pathlib import PurePosixPath
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from app.exchange.bundles import zip_chunks
from app.exchange.folder import (
    MAX_FILE_BYTES,
    MAX_PROJECT_BYTES,
    PROJECT_FILE,
    STATION_FILES,
    TOP_FILES,
    station_of,
)
from app.exchange.problems import ProjectError
from app.exchange.text import decode
from app.railway.phrases import phrase

MAX_ENTRIES = 20_000
_ENTRY_MARK = b"PK\x01\x02"
_WHOLE = "ZIP"


def write_zip(files: Mapping[str, str], time: datetime) -> Iterator[bytes]:
    return zip_chunks((path, time, [files[path].encode()]) for path in sorted(files))


def read_zip(data: bytes) -> dict[str, str]:
    """The project may stand at the top or inside a folder. Other files are left out."""
    # Counted before the directory is parsed, which is itself slow for a million entries.
    if data.count(_ENTRY_MARK) > MAX_ENTRIES:
        raise ProjectError.about(
            _WHOLE, phrase("the archive holds over {limit} files", limit=MAX_ENTRIES)
        )
    try:
        with ZipFile(BytesIO(data)) as archive:
            files = {}
            for name, entry in _project_entries(archive.infolist()).items():
                # Asked for no more than it declares, an entry that lies fails its checksum.
                with archive.open(entry) as file:
                    files[name] = decode(name, file.read(entry.file_size + 1))
            return files
    except (BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OverflowError):
        raise ProjectError.about(
            _WHOLE, phrase("this is not a ZIP file, or it is damaged")
        ) from None


def _project_entries(entries: list[ZipInfo]) -> dict[str, ZipInfo]:
    paths = [(_path(entry), entry) for entry in entries if not entry.filename.endswith("/")]
    roots = {path.parent for path, _ in paths if path.name == PROJECT_FILE}
    if len(roots) != 1:
        raise ProjectError.about(
            _WHOLE,
            phrase(
                "the archive must hold one {file}, not {count}", file=PROJECT_FILE, count=len(roots)
            ),
        )
    root, size = roots.pop(), 0
    found: dict[str, ZipInfo] = {}
    for path, entry in paths:
        name = str(path.relative_to(root)) if path.is_relative_to(root) else ""
        if name not in TOP_FILES and not station_of(name):
            if station_of(name.lower()) and path.name not in STATION_FILES:
                raise ProjectError.about(
                    name, phrase("rename this file to {name}", name=path.name.lower())
                )
            continue
        if found.setdefault(name, entry) is not entry:
            raise ProjectError.about(name, phrase("the archive holds this file twice"))
        if entry.flag_bits & 1 or entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise ProjectError.about(name, phrase("pack it as an ordinary ZIP, without a password"))
        if entry.file_size > MAX_FILE_BYTES:
            raise ProjectError.about(
                name, phrase("the file is over {limit} MiB", limit=MAX_FILE_BYTES >> 20)
            )
        if (size := size + entry.file_size) > MAX_PROJECT_BYTES:
            raise ProjectError.about(
                name, phrase("the project is over {limit} MiB", limit=MAX_PROJECT_BYTES >> 20)
            )
    return found


def _path(entry: ZipInfo) -> PurePosixPath:
    # Some Windows tools write their own separator.
    path = PurePosixPath(entry.filename.replace("\\", "/"))
    if path.is_absolute() or ".." in path.parts or str(path)[1:2] == ":":
        raise ProjectError.about(
            entry.filename, phrase("this path leads outside the project folder")
        )
    return path
