import importlib
import os
import pkgutil
import stat
import subprocess
import sys
from pathlib import Path

import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import insert, inspect, select

import app.storage
from app.storage.database import Database, StorageError, sqlite_url
from app.storage.schema import metadata, train_steps
from tests.services import shared_postgres
from tests.storage.dialects import sqlite_only

for module in pkgutil.walk_packages(app.storage.__path__, "app.storage."):
    importlib.import_module(module.name)


def refusal(url):
    with pytest.raises(StorageError) as caught:
        Database.open(url)
    sentence = str(caught.value)
    assert "\n" not in sentence
    return sentence


def test_migrations_build_the_declared_schema(db):
    with db.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
        # Alembic does not compare primary keys.
        for table in metadata.sorted_tables:
            key = inspect(connection).get_pk_constraint(table.name)["constrained_columns"]
            assert key == [column.name for column in table.primary_key]


@sqlite_only
def test_every_connection_syncs_its_commits_and_checks_keys(patient_db):
    wanted = {"journal_mode": "wal", "synchronous": 2, "foreign_keys": 1, "busy_timeout": 5000}
    with patient_db.engine.connect() as first, patient_db.engine.connect() as second:
        for connection in (first, second):
            assert {p: connection.exec_driver_sql(f"PRAGMA {p}").scalar() for p in wanted} == wanted


@pytest.mark.skipif(os.name != "posix", reason="POSIX file modes")
@sqlite_only
def test_files_are_private_to_their_owner(db, tmp_path):
    assert [stat.S_IMODE(path.stat().st_mode) for path in tmp_path.iterdir()] == [0o600] * 3


def test_the_data_folder_may_have_any_name(tmp_path):
    folder = tmp_path / "пост 100%20 #1" / "data"
    Database.open(sqlite_url(folder)).close()
    assert [path.name for path in folder.iterdir()] == ["trakt.sqlite3"]


def test_processes_may_create_the_database_at_once(empty_url):
    script = "import sys, app.storage.database as d; print(); input(); d.Database.open(sys.argv[1])"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [sys.executable, "-u", "-c", script, empty_url]
    children = [subprocess.Popen(command, cwd=Path(__file__).parents[2], **pipes) for _ in range(2)]
    for child in children:
        child.stdout.readline()
    for child in children:
        child.stdin.write(b"\n")
        child.stdin.flush()
    assert [(child.communicate()[1], child.returncode) for child in children] == [(b"", 0)] * 2


def test_a_newer_release_is_refused(db, url):
    with db.engine.begin() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    assert refusal(url).endswith("it was written by a newer release (schema 9999).")


@sqlite_only
def test_a_file_that_is_no_database_is_left_alone(url, tmp_path):
    path = tmp_path / "trakt.sqlite3"
    path.write_text("not a database\n" * 100)
    assert refusal(url) == f"Cannot open the database {path}: file is not a database."
    assert path.read_text() == "not a database\n" * 100


def test_both_databases_keep_any_text_and_wide_numbers_and_match_by_case(db):
    rows = [(2**40 + n, text) for n, text in enumerate(["a\0b", "a\uffff0000b", "Ab"])]
    step = train_steps.c
    with db.engine.begin() as connection:
        connection.execute(insert(train_steps), [{"seq": n, "train": t, "at": 0} for n, t in rows])
        query = select(step.seq, step.train).order_by(step.seq)
        assert connection.execute(query.where(step.seq < 2**62)).all() == rows
        assert connection.execute(query.where(step.train == "a\0b")).all() == rows[:1]
        assert connection.execute(query.where(step.train.contains("A"))).all() == rows[2:]


def test_a_missing_driver_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    monkeypatch.delitem(sys.modules, "app.storage.postgres")
    sentence = refusal("postgresql://trakt:secret@127.0.0.1:1/trakt")
    assert "`cluster`" in sentence and "secret" not in sentence


def test_a_database_that_cannot_hold_every_letter_is_refused():
    server = shared_postgres()
    with psycopg.connect(server.url, autocommit=True) as connection:
        connection.execute("CREATE DATABASE legacy TEMPLATE template0 ENCODING 'WIN1251'")
    assert "encoding is WIN1251" in refusal(f"{server.url.rpartition('/')[0]}/legacy")


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    folder = tmp_path / "file" / "data"
    assert refusal(sqlite_url(folder)).startswith(f"Cannot open the database {folder}")


@pytest.mark.parametrize(
    "bad", ["", "trakt.db", "sqlite://", "sqlite:///:memory:", "sqlite://a/b", "no://u:secret@/x"]
)
def test_a_bad_url_is_explained(bad):
    assert refusal(bad).startswith("The database URL must be sqlite:///PATH")
