import pytest
from sqlalchemy import update

from app.control.access import Role
from app.storage import schema
from app.storage.second_token import second_of
from app.storage.sessions import IDLE_LIMIT, Sessions
from app.storage.users import UnknownUser, Users

HOME = "127.0.0.1"
HOUR = 3600


@pytest.fixture
def users(db):
    return Users(db)


@pytest.fixture
def sessions(db):
    return Sessions(db)


@pytest.fixture
def anna(users):
    return users.add("anna", "password", [Role.DISPATCHER])


@pytest.fixture
def token(sessions, anna):
    return sessions.open(anna, 0, HOME)


def test_a_token_finds_the_user_as_they_are_now(users, sessions, token):
    changed = users.update("anna", stations=["v"])
    assert sessions.find(token, 1) == changed
    assert [sessions.find(other, 1) for other in ("", token[:-1], "\ud800")] == [None] * 3


def test_the_token_itself_is_not_stored(token, tmp_path):
    assert not any(token.encode() in path.read_bytes() for path in tmp_path.iterdir())


def test_an_older_session_gets_its_second_token_once_a_screen_is_open(db, sessions, anna, token):
    with db.engine.begin() as connection:
        connection.execute(update(schema.sessions).values(second_hash=None))
    both = {token, second_of(token)}
    assert sessions.keep_alive(both, 1) == {token}
    assert sessions.keep_alive(both, 1) == both
    assert sessions.find(second_of(token), 15 * HOUR) == anna
    assert sessions.find(token, 30 * HOUR) == anna


def test_only_disuse_ends_a_session(sessions, anna, token):
    for shift in range(1, 10):
        assert sessions.find(token, shift * 13 * HOUR) == anna
    assert sessions.find(token, 9 * 13 * HOUR + IDLE_LIMIT + 1) is None


def test_a_locked_database_signs_nobody_out(db, sessions, anna, token):
    with db.exclusive():
        assert sessions.find(token, HOUR) == anna


def test_closing_ends_that_session_alone(sessions, anna, token):
    other = sessions.open(anna, 1, HOME)
    sessions.close(token)
    assert (sessions.find(token, 2), sessions.find(other, 2)) == (None, anna)


def test_a_new_password_ends_sessions_unless_asked_not_to(users, sessions, anna, token):
    users.update("anna", password="second one", keep_sessions=True)
    assert sessions.find(token, 1) == anna
    users.update("anna", password="third one")
    assert sessions.find(token, 1) is None


def test_a_disabled_user_must_sign_in_again(users, sessions, anna, token):
    users.update("anna", active=False)
    assert sessions.find(token, 1) is None
    with pytest.raises(UnknownUser):
        sessions.open(anna, 1, HOME)
    users.update("anna", active=True)
    assert sessions.find(token, 1) is None


def test_nothing_passes_to_a_later_user_of_the_name(users, sessions, anna, token):
    users.remove("anna")
    users.add("anna", "password", [Role.DISPATCHER])
    assert sessions.find(token, 1) is None
    with pytest.raises(UnknownUser):
        sessions.open(anna, 1, HOME)


def test_the_journal_outlives_the_user_and_pages(users, sessions, token):
    sessions.note_failure("a\0\ud800" + "x" * 1000, 1, HOME)
    sessions.close(token, 2)
    sessions.close(token, 3)
    users.remove("anna")
    page = sessions.journal(limit=2)
    assert [entry[1:] for entry in page + sessions.journal(before=page[-1].id)] == [
        (2, "anna", HOME, "sign_out"),
        (1, "a\ufffd\ufffd" + "x" * 97, HOME, "failure"),
        (0, "anna", HOME, "success"),
    ]
