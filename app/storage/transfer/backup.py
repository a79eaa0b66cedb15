"""The backup file: gzip around a line that names it and the copier's stream as JSON lines."""

import gzip
import json
import os
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from pydantic import ValidationError
from sqlalchemy.exc import DataError, IntegrityError, SQLAlchemyError

from app.storage.database import Database, StorageError, cause_of, place_of
from app.storage.transfer.copier import Progress, dump, load
from app.storage.transfer.move import open_source

_NAME, _FORMAT = b"trakt-arm backup ", b"1\n"
_LONGEST_LINE = 256 << 20
_DAMAGED = "it is damaged"


def back_up(url: str, path: Path, progress: Progress) -> None:
    """The file appears whole or not at all, and replaces nothing but an earlier backup."""
    with closing(open_source(url)) as db:
        try:
            _require_replaceable(path)
            with (
                _replacing(path) as file,
                gzip.GzipFile("", "wb", compresslevel=3, fileobj=file) as packed,
                db.snapshot() as connection,
            ):
                packed.write(_NAME + _FORMAT)
                for item in dump(connection, progress):
                    packed.write(json.dumps(item, separators=(",", ":")).encode() + b"\n")
        except (StorageError, SQLAlchemyError, OSError) as error:
            raise StorageError(f"Cannot write the backup {path}: {cause_of(error)}.") from error


def restore(path: Path, url: str, progress: Progress) -> int:
    """Gives the number of rows."""
    refusal = f"Cannot restore {path} into {place_of(url)}"
    try:
        # The checksum stands at the end, and damage must not be reported as some other fault.
        with _opened(path) as packed:
            while packed.read(1 << 20):
                pass
    except (StorageError, OSError) as error:
        raise StorageError(f"{refusal}: {cause_of(error)}.") from error
    with closing(Database.open(url, migrate=False)) as db:
        try:
            with _opened(path) as packed:
                return load(db, _items(packed), progress)
        except ValidationError as error:
            raise StorageError(f"{refusal}: {_DAMAGED} (a heading is missing).") from error
        except (ValueError, TypeError, OverflowError, DataError, IntegrityError) as error:
            raise StorageError(f"{refusal}: {_DAMAGED} ({cause_of(error)}).") from error
        except (StorageError, SQLAlchemyError, OSError) as error:
            raise StorageError(f"{refusal}: {cause_of(error)}.") from error


def _items(packed: gzip.GzipFile) -> Iterator[Any]:
    while line := packed.readline(_LONGEST_LINE):
        try:
            yield json.loads(line)
        except RecursionError:
            raise ValueError("a line is nested too deeply") from None


@contextmanager
def _opened(path: Path) -> Iterator[gzip.GzipFile]:
    foreign = StorageError("it is not a backup of trakt-arm")
    if path.exists() and not path.is_file():
        raise foreign
    with path.open("rb") as file, gzip.GzipFile(fileobj=file) as packed:
        try:
            if file.peek(2)[:2] != b"\x1f\x8b" or packed.read(len(_NAME)) != _NAME:
                raise foreign
            if packed.read(len(_FORMAT)) != _FORMAT:
                raise StorageError("it was written by a newer release")
            yield packed
        except EOFError:
            raise StorageError("it is cut short") from None
        except (gzip.BadGzipFile, zlib.error):
            raise StorageError(_DAMAGED) from None


def _require_replaceable(path: Path) -> None:
    try:
        with suppress(FileNotFoundError), _opened(path):
            pass
    except StorageError:
        if not path.is_file() or path.stat().st_size:
            raise StorageError("something that is not a backup is there already") from None


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    """Readable by its owner alone, since it holds password hashes."""
    handle, name = tempfile.mkstemp(".part", f"{path.name}.", path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(handle)
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)
    if os.name == "posix":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
