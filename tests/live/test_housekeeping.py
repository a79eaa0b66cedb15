import asyncio
from contextlib import closing
from datetime import datetime
from zoneinfo import ZoneInfo

from app.live.archive.protocols import HOUR, ProtocolFolder
from app.live.housekeeping import Housekeeping, Upkeep
from app.railway.clock import Instant
from app.storage.database import sqlite_url
from app.storage.retention import DAY
from app.storage.store import Store

BERLIN = ZoneInfo("Europe/Berlin")
BEFORE_WINTER = datetime(2025, 10, 26, 1, 30, tzinfo=BERLIN).timestamp()


def folder_at(path):
    return ProtocolFolder(path, BERLIN, lambda start, end: [b"%d" % (end - start)])


def test_the_folder_catches_up_after_downtime_and_keeps_both_passes_of_an_hour(tmp_path):
    list(folder_at(tmp_path).steps(BEFORE_WINTER))
    list(folder_at(tmp_path).steps(BEFORE_WINTER + 2 * HOUR))
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {
        "2025-10-26_01+0200.txt": "3600",
        "2025-10-26_02+0200.txt": "3600",
        "2025-10-26_02+0100.txt": "1800",
    }


def test_a_folder_that_fails_is_reported_and_made_good(tmp_path):
    folder = folder_at(tmp_path / "share")
    list(folder.steps(BEFORE_WINTER))
    assert folder.problem
    folder.path.mkdir()
    list(folder.steps(BEFORE_WINTER))
    assert folder.problem is None and len(list(folder.path.iterdir())) == 1


def test_only_time_that_has_passed_ages_records(tmp_path):
    now = Instant(1000 * DAY, 0.0)
    with closing(Store(sqlite_url(tmp_path))) as store:
        store.sessions.note_failure("anna", now.wall, "")
        chores = Housekeeping(Upkeep(), store.db, 1, None, lambda: now)
        now = now._replace(wall=9000 * DAY)
        asyncio.run(chores.purge())
        assert chores.last_purge.entries == 0
        now = now.after(401 * DAY)
        asyncio.run(chores.purge())
        assert chores.last_purge.entries == 1
