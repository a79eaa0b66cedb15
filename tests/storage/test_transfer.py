import gzip
import os
import stat
from contextlib import closing

import pytest
from sqlalchemy import delete, insert, inspect, select

from app.storage.database import Database, StorageError, sqlite_url
from app.storage.schema import draft_files, servers, sign_ins
from app.storage.store import Store
from app.storage.transfer import tables
from app.storage.transfer.backup import back_up, restore
from app.storage.transfer.move import move
from tests.cli.shell import call
from tests.storage.released import BACKUP, assert_whole, unpack


def quiet(_done, _total):
    pass


def tables_in(url):
    with closing(Database.open(url, migrate=False)) as db:
        return inspect(db.engine).get_table_names()


def test_the_released_database_opens_whole(tmp_path):
    assert_whole(unpack(tmp_path))


def test_a_kept_backup_restores_whole(empty_url):
    assert call("restore", BACKUP, "--database", empty_url).status == 0
    assert_whole(empty_url)


def test_a_backup_of_an_older_schema_restores_through_the_migrations(tmp_path, empty_url):
    unpack(tmp_path)
    assert call("backup", tmp_path / "copy", "--data", tmp_path).status == 0
    assert b'"revision":"0007"' in gzip.decompress((tmp_path / "copy").read_bytes())
    assert os.name != "posix" or stat.S_IMODE((tmp_path / "copy").stat().st_mode) == 0o600
    restore(tmp_path / "copy", empty_url, quiet)
    assert_whole(empty_url)


def test_a_move_needs_an_idle_source_and_an_empty_target(tmp_path, postgres_url):
    source, file = unpack(tmp_path), tmp_path / "trakt.sqlite3"
    before, command = file.read_bytes(), ("database", "move", postgres_url, "--data", tmp_path)
    with closing(Database.open(source, migrate=False)):
        assert "it is in use" in call(*command).err
    # Tables without rows, as any command leaves them.
    Database.open(postgres_url).close()
    assert "and verified them" in call(*command).out
    assert "the target is not empty" in call(*command).err
    assert file.read_bytes() == before
    with closing(Store(postgres_url)), pytest.raises(StorageError, match="it is in use"):
        move(postgres_url, sqlite_url(tmp_path / "back"), quiet)
    assert_whole(postgres_url)


def test_a_copy_that_reads_back_differently_is_undone(tmp_path, postgres_url, monkeypatch):
    write = tables.write
    monkeypatch.setattr(tables, "write", lambda c, t, names, rows: write(c, t, names, rows[:1]))
    with pytest.raises(StorageError, match="does not read back"):
        move(unpack(tmp_path), postgres_url, quiet)
    assert tables_in(postgres_url) == []


def test_a_backup_is_of_one_moment_and_leaves_the_servers_behind(url, tmp_path):
    edit = {"path": "a\0", "text": None, "base": "", "author": "", "at": 0.1}
    with closing(Store(url)) as store:
        for name in ("kept", "purged"):
            store.sessions.note_failure(name, 1, "")
        with store.db.engine.begin() as connection:
            connection.execute(delete(sign_ins).where(sign_ins.c.name == "purged"))
            connection.execute(insert(draft_files).values(edit))
            connection.execute(insert(servers).values(zone="", node="a", url=""))
        back_up(url, tmp_path / "copy", lambda *_: store.sessions.note_failure("later", 2, ""))
    restore(tmp_path / "copy", sqlite_url(tmp_path / "new"), quiet)
    with closing(Store(sqlite_url(tmp_path / "new"))) as store:
        store.sessions.note_failure("next", 3, "")
        (following, kept) = store.sessions.journal()
        assert kept.name == "kept" and following.id > 2, "no number is used twice"
        with store.db.engine.connect() as connection:
            assert connection.execute(select(draft_files)).one()._asdict() == edit
            assert connection.execute(select(servers)).all() == []


def test_a_bad_file_is_explained_and_leaves_the_target_empty(tmp_path, empty_url):
    good = BACKUP.read_bytes()
    text = gzip.decompress(good)
    for content, cause in (
        (b"", "it is not a backup"),
        (text, "it is not a backup"),
        (gzip.compress(b"some other archive, of some length"), "it is not a backup"),
        (good[: len(good) // 2], "it is cut short"),
        (good[:-1], "it is cut short"),
        (good[:-6] + bytes([good[-6] ^ 1]) + good[-5:], "it is damaged"),
        (gzip.compress(text.replace(b"backup 1", b"backup 2")), "a newer release"),
        (gzip.compress(text.replace(b'"0009"', b'"9999"')), r"a newer release \(schema 9999"),
        (gzip.compress(b"".join(text.splitlines(keepends=True)[:-1])), "it is damaged"),
        (gzip.compress(text.replace(b'"table":"trains"', b'"table":"x"')), "it is damaged"),
    ):
        (tmp_path / "bad").write_bytes(content)
        with pytest.raises(StorageError, match=f"^Cannot restore .*bad into .*{cause}"):
            restore(tmp_path / "bad", empty_url, quiet)
        assert tables_in(empty_url) == []


def test_a_backup_replaces_only_a_backup_and_only_when_it_is_whole(tmp_path):
    def full_disk(_done, _total):
        raise OSError(28, "No space left on device")

    url, copy = unpack(tmp_path), tmp_path / "copy"
    copy.write_bytes(BACKUP.read_bytes())
    with pytest.raises(StorageError, match="no space left"):
        back_up(url, copy, full_disk)
    with pytest.raises(StorageError, match="not a backup is there already"):
        back_up(url, tmp_path / "trakt.sqlite3", quiet)
    with pytest.raises(StorageError, match="There is no database at"):
        back_up(sqlite_url(tmp_path / "mistyped"), copy, quiet)
    assert copy.read_bytes() == BACKUP.read_bytes()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["copy", "trakt.sqlite3"]
    back_up(url, copy, quiet)
    assert copy.read_bytes() != BACKUP.read_bytes()
