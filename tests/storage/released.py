"""The installation in tests/fixtures, and what must be found in any copy of it."""

import gzip
import json
from contextlib import closing
from datetime import date
from pathlib import Path

from app.exchange.folder import read_folder
from app.exchange.project import load_project
from app.storage.database import sqlite_url
from app.storage.journal import Selection
from app.storage.store import Store

FIXTURES = Path(__file__).parents[1] / "fixtures"
BACKUP = FIXTURES / "format-1.backup"
FACTS = json.loads((FIXTURES / "released/facts.json").read_text())


def unpack(folder):
    """Makes it the released database's data folder, and gives the URL."""
    folder.mkdir(exist_ok=True)
    packed = (FIXTURES / "released/trakt.sqlite3.gz").read_bytes()
    (folder / "trakt.sqlite3").write_bytes(gzip.decompress(packed))
    return sqlite_url(folder)


def assert_whole(url):
    at = FACTS["at"]
    with closing(Store(url)) as store:
        assert len(store.users.list()) == 9
        assert store.users.verify("outsider", FACTS["password"]).stations == {"v"}
        assert store.sessions.find(FACTS["session"], at).name == "dispatcher"
        assert store.tokens.find(FACTS["token"], at).stations is None
        assert len(store.sessions.journal()) == 9

        assert len(FACTS["journal"]) == 16
        for kind, records in FACTS["journal"].items():
            found = [
                [record.id, record.status] for _, record in store.journal.scan(Selection(kind))
            ]
            assert found == records != []
        assert store.journal.requested("dispatcher", "b").note == "Замена ламп"

        frames = store.archive.frames("lipki", *store.archive.span())
        assert [[f.at, f.impulses and hex(f.impulses.on)] for f in frames] == FACTS["frames"]

        (event,) = store.trains.events(at - 100, at)
        assert (event.number, event.day) == ("2001", date(2026, 12, 21))
        assert event.corrected_why == "По докладу"
        assert [train.spots[0][:2] for train in store.trains.positions(at)] == [
            ("lipki", "section:2П")
        ]
        assert len(store.feed.after(0, 10).notices) == 2

        files = read_folder(FIXTURES / "released/project")
        assert store.versions.get(1).files == files
        assert set(load_project(files).stations) == {"lipki", "v"}
        assert [heading.note for heading in store.versions.headings(9)] == ["Вторая", ""]
        assert store.drafts.read().edits["project.toml"].text.endswith("# Черновик\n")

        store.sessions.note_failure("next", at, "")
        assert store.sessions.journal(1)[0].id == 10, "numbers go on from where they were"
