import importlib
import os
import pkgutil
import stat
import subprocess
import sys
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import inspect
from sqlalchemy.dialects import postgresql
from sqlalchemy.schema import CreateTable

import app.storage
from app.storage.database import Database, StorageError, sqlite_url
from app.storage.schema import metadata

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


def test_every_table_can_be_declared_on_postgresql():
    for table in metadata.sorted_tables:
        assert table.name in str(CreateTable(table).compile(dialect=postgresql.dialect()))


def test_every_connection_syncs_its_commits_and_checks_keys(patient_db):
    wanted = {"journal_mode": "wal", "synchronous": 2, "foreign_keys": 1, "busy_timeout": 5000}
    with patient_db.engine.connect() as first, patient_db.engine.connect() as second:
        for connection in (first, second):
            assert {p: connection.exec_driver_sql(f"PRAGMA {p}").scalar() for p in wanted} == wanted


@pytest.mark.skipif(os.name != "posix", reason="POSIX file modes")
def test_files_are_private_to_their_owner(db, tmp_path):
    assert [stat.S_IMODE(path.stat().st_mode) for path in tmp_path.iterdir()] == [0o600] * 3


def test_the_data_folder_may_have_any_name(tmp_path):
    folder = tmp_path / "пост 100%20 #1" / "data"
    Database.open(sqlite_url(folder)).close()
    assert [path.name for path in folder.iterdir()] == ["trakt.sqlite3"]


def test_processes_may_create_the_database_at_once(url):
    script = "import sys, app.storage.database as d; print(); input(); d.Database.open(sys.argv[1])"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [sys.executable, "-u", "-c", script, url]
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


def test_a_file_that_is_no_database_is_left_alone(url, tmp_path):
    path = tmp_path / "trakt.sqlite3"
    path.write_text("not a database\n" * 100)
    assert refusal(url) == f"Cannot open the database {path}: file is not a database."
    assert path.read_text() == "not a database\n" * 100


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    folder = tmp_path / "file" / "data"
    assert refusal(sqlite_url(folder)).startswith(f"Cannot open the database {folder}")


@pytest.mark.parametrize(
    "bad", ["", "trakt.db", "sqlite://", "sqlite:///:memory:", "sqlite://a/b", "no://u:secret@/x"]
)
def test_a_bad_url_is_explained(bad):
    assert refusal(bad).startswith("The database URL must be sqlite:///PATH")
