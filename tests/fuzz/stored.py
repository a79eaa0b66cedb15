"""What we wrote ourselves, and a disk may have spoilt: archive blocks and backups."""

import gzip
import json
import tempfile
from contextlib import closing
from itertools import islice
from pathlib import Path

from app.railway.impulses import Impulses
from app.storage.archive import blocks
from app.storage.database import StorageError, sqlite_url
from app.storage.store import Store
from app.storage.transfer.backup import restore
from tests.fuzz.target import Target

_BACKUP = Path(__file__).parents[1] / "fixtures/format-1.backup"


def _encoded(changes):
    encoder = blocks.BlockEncoder(0)
    for change in changes:
        encoder.add(*change)
    return bytes(encoder.data)


def block(data):
    try:
        changes = list(blocks.decode(data, 0))
    except StorageError:
        return False
    assert list(blocks.decode(_encoded(changes), 0)) == changes
    return True


def _blocks():
    known = (1 << 90) - 1
    states = Impulses(5, known), Impulses(7, known), None, Impulses(0x5A5A5A, known ^ 4)
    return [_encoded((300 * n, state) for n, state in enumerate(states))]


def backup(data):
    """Mutated both as it is and unpacked, where no checksum is in the way."""
    with tempfile.TemporaryDirectory() as folder:
        path, url = Path(folder, "in"), sqlite_url(Path(folder, "data"))
        path.write_bytes(data if data.startswith(b"\x1f\x8b") else gzip.compress(data, 1))
        try:
            restore(path, url, lambda *_: None)
        except StorageError:
            return False
        with closing(Store(url)) as store:
            store.versions.latest_number()
    return True


def _backups():
    """The kept backup, and its tables with no long rows to waste the mutations on."""
    name, *lines = gzip.decompress(_BACKUP.read_bytes()).splitlines()
    items, kept, total = map(json.loads, lines), [], 0
    heading = next(items)
    for table in items:
        rows = list(islice(items, table["rows"]))
        rows = [[v[:40] if isinstance(v, str) else v for v in row] for row in rows]
        rows = rows[:2] if table["table"] == "journal" else rows
        kept, total = [*kept, table | {"rows": len(rows)}, *rows], total + len(rows)
    short = (json.dumps(item).encode() for item in [heading | {"rows": total}, *kept])
    return [_BACKUP.read_bytes(), b"\n".join([name, *short])]


TARGETS = {"block": Target(block, _blocks), "backup": Target(backup, _backups, text=True)}
