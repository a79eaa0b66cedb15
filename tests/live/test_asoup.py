"""АСОУП messages from stored events, through a real folder."""

import errno
from contextlib import closing
from datetime import date, datetime
from itertools import count
from pathlib import Path

import pytest

from app.exchange.folder import read_folder
from app.exchange.project import check_project, load_project
from app.live import asoup
from app.railway.esr import check_digit
from app.resources import DEMO_PROJECT
from app.storage.database import sqlite_url
from app.storage.feed import Feed
from app.storage.store import Store
from app.storage.trains import Step
from app.traffic.trains import EventKind, Train, TrainEvent

FILES = read_folder(DEMO_PROJECT)
MODEL = load_project(FILES)
AT = datetime.fromisoformat("2026-03-01T21:05:59Z").timestamp()


@pytest.fixture
def store(tmp_path):
    with closing(Store(sqlite_url(tmp_path))) as store:
        yield store


def save(store, number, *kinds, day=None):
    train = Train("t", number, number.startswith("T"), (), day=day)
    events = [TrainEvent("t", "lipki", EventKind(k), AT, "1П", "Ясенец", "Сосновка") for k in kinds]
    store.trains.save([Step(AT, train)], events)


def collect(store, path):
    """Starts afresh, as after a restart, and takes the files away as their reader would."""
    list(asoup.AsoupFolder(path, store.feed, lambda: MODEL).steps())
    files = sorted(path.glob("*.txt"))
    texts = [file.read_bytes().decode() for file in files]
    for file in files:
        file.unlink()
    return texts


def test_the_three_messages_in_local_time_from_the_first_start_on(store, tmp_path):
    save(store, "301", "pass", day=date(2026, 3, 2))
    assert collect(store, tmp_path) == []
    save(store, "301", "arrival", "departure", "pass", day=date(2026, 3, 2))
    assert collect(store, tmp_path) == [
        "(: 201 000301 301 000104 000 000602 000208 02 03 00 05 :)\r\n",
        "(: 200 000301 301 000104 000 000602 000405 02 03 00 05 :)\r\n",
        "(: 202 000301 301 000104 000 000602 000208+000405 02 03 00 05 :)\r\n",
    ]
    assert collect(store, tmp_path) == []


def test_a_train_is_reported_when_it_is_first_identified_and_never_again(store, tmp_path):
    collect(store, tmp_path)
    save(store, "T1", "arrival")
    assert collect(store, tmp_path) == []
    for number in ("20 :) 01", "T2", "2003"):
        save(store, number)
    (text,) = collect(store, tmp_path)
    assert text.startswith("(: 201 000301 20____01 000000 000 000000 ")


@pytest.mark.parametrize("nth", [0, 1])
@pytest.mark.parametrize(
    "step", [(asoup.os, "fsync"), (asoup, "_sync"), (Feed, "move"), (Path, "replace")], ids=str
)
def test_wherever_the_disk_fails_each_message_comes_once(store, tmp_path, monkeypatch, step, nth):
    collect(store, tmp_path)
    save(store, "301", "arrival", "departure", "pass")
    real, calls = getattr(*step), count()

    def failing(*arguments):
        if next(calls) >= nth:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(*step, failing)
        texts = collect(store, tmp_path)
    texts += collect(store, tmp_path) + collect(store, tmp_path)
    assert [text.split()[1] for text in texts] == ["201", "200", "202"]


@pytest.mark.parametrize("code", ["512642", "510126", "510050"])
def test_check_digits_of_published_codes(code):
    assert check_digit(code) == code[-1]


@pytest.mark.parametrize(
    ("code", "error", "text"),
    [("000302", False, "should be 1"), ("301", True, "six digits"), ("000104", True, "000104")],
)
def test_a_wrong_check_digit_is_only_a_warning(code, error, text):
    files = FILES | {"project.toml": FILES["project.toml"].replace("000301", code)}
    model, problems = check_project(files)
    (problem,) = [problem for problem in problems if "ЕСР" in str(problem)]
    assert (problem.error, model is None) == (error, error) and text in str(problem)
