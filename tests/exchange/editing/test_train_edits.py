import pytest

from app.exchange.editing.train_edits import Key, UnknownTrain, key_of, read_draft, with_train
from app.exchange.problems import ProjectError
from app.railway.timetable import Call, Service

TEXT = """train;station;arrival;departure;every;trains;note
7;a;;7:05;;;mail
;b;7:20

11;a;;8:00;60;5;hourly
;b;8:10
"""
NEW = Service("2", (Call("b", None, 86_100), Call("a", 87_000, None, "1П")))


def trains(text):
    return {service.number: service for service in read_draft(text)[0].services}


def test_one_of_a_series_is_moved_and_the_rest_stay():
    before = trains(TEXT)
    changed = with_train(TEXT, Key("15", "daily"), before["15"].later(120))
    assert trains(changed) == before | {"15": before["15"].later(120)}
    assert "\n7;a;;7:05;;;mail\n;b;7:20\n" in changed
    assert changed.count("hourly") == 3


@pytest.mark.parametrize("number", ["7", "11", "13", "19"])
def test_a_train_is_removed(number):
    left = trains(with_train(TEXT, Key(number, "daily"), None))
    assert left == {key: train for key, train in trains(TEXT).items() if key != number}


@pytest.mark.parametrize("text", [TEXT, ""])
def test_a_night_train_is_added(text):
    changed = with_train(text, None, NEW)
    assert trains(changed) == trains(text) | {"2": NEW}
    assert "24:10" in changed
    assert trains(with_train(changed, key_of(NEW), None)) == trains(text)


@pytest.mark.parametrize(
    ("text", "train", "message"),
    [
        (TEXT, Service("13", NEW.calls), "runs on the same day"),
        (TEXT, Service("=1", NEW.calls), "must be a number"),
        (TEXT, Service("3", (Call("a", None, 60), Call("b", 0, None))), "runs backwards"),
        (TEXT.replace("7:20", "soon"), NEW, "timetable.csv:3"),
    ],
)
def test_errors_are_refused(text, train, message):
    with pytest.raises(ProjectError, match=message):
        with_train(text, None, train)


def test_a_train_that_is_not_there():
    with pytest.raises(UnknownTrain):
        with_train(TEXT, Key("7", "mon"), None)
