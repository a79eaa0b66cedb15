import unicodedata
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from sqlalchemy import select

from app.control.access import Role, User
from app.storage import schema
from app.storage.credentials import BadName, BadPassword
from app.storage.users import LastAdministrator, NameTaken, UnknownUser, Users

PASSWORD = "зелёный свет"


@pytest.fixture
def users(patient_db):
    return Users(patient_db)


def test_a_user_is_kept_as_given(users):
    anna = users.add("anna", PASSWORD, [Role.DISPATCHER, Role.ENERGY], ["v"])
    assert anna == User("anna", frozenset({Role.DISPATCHER, Role.ENERGY}), frozenset({"v"}), True)
    boris = users.add("Boris", PASSWORD, [Role.VIEWER])
    assert (users.get("anna"), users.get("nobody"), users.list()) == (anna, None, [anna, boris])
    assert (anna.covers("v"), anna.covers("a"), boris.covers("a")) == (True, False, True)


def test_an_update_changes_only_what_it_names(users):
    users.add("anna", PASSWORD, [Role.DISPATCHER], ["v"])
    viewer = frozenset({Role.VIEWER})
    assert users.update("anna", roles=viewer) == User("anna", viewer, frozenset({"v"}))
    assert not users.update("anna", stations=[]).covers("v")
    assert users.update("anna", stations=None) == users.update("anna") == User("anna", viewer)


def test_only_the_present_password_of_an_active_user_passes(users):
    anna = users.add("anna", PASSWORD, [Role.VIEWER])
    assert users.verify("anna", PASSWORD) == anna
    users.update("anna", password="another one")
    assert (users.verify("anna", PASSWORD), users.verify("anna", "another one")) == (None, anna)
    users.update("anna", active=False)
    assert users.verify("anna", "another one") is None


def test_passwords_are_stored_as_argon2id(users, patient_db):
    users.add("anna", PASSWORD, [Role.VIEWER])
    with patient_db.engine.connect() as connection:
        stored = connection.scalar(select(schema.users.c.password_hash))
    assert stored.startswith("$argon2id$v=19$m=19456,t=2,p=1$")


def test_keyboards_that_compose_letters_differently_agree(users):
    user = users.add(unicodedata.normalize("NFD", "Андрей"), PASSWORD, [Role.VIEWER])
    assert user.name == "Андрей"
    assert users.verify("Андрей", unicodedata.normalize("NFD", PASSWORD)) == user


@pytest.mark.parametrize("name", ["", "..", "a b", "a/b", "a\n", "\0", "\ud800", "<b>", "a" * 65])
def test_a_malformed_name_is_refused_and_never_found(users, name):
    with pytest.raises(BadName):
        users.add(name, PASSWORD, [Role.VIEWER])
    assert users.verify(name, "\ud800") is None


@pytest.mark.parametrize("length", [0, 7, 257, 10**6])
def test_a_password_of_the_wrong_length_is_refused(users, length):
    with pytest.raises(BadPassword, match="8 to 256"):
        users.add("anna", "x" * length, [Role.VIEWER])


def test_the_longest_password_is_not_matched_by_its_start(users):
    anna = users.add("anna", "x" * 256, [Role.VIEWER])
    assert [users.verify("anna", "x" * n) for n in (256, 257, 10**6)] == [anna, None, None]


def test_a_name_is_taken_in_any_case(users):
    users.add("Иванов", PASSWORD, [Role.VIEWER])
    with pytest.raises(NameTaken, match="Иванов"):
        users.add("иванов", PASSWORD, [Role.VIEWER])


DEMOTIONS = [
    lambda users, name: users.update(name, roles=[Role.VIEWER]),
    lambda users, name: users.update(name, active=False),
    lambda users, name: users.remove(name),
]


@pytest.mark.parametrize("demote", DEMOTIONS)
def test_an_unknown_user_cannot_be_changed(users, demote):
    with pytest.raises(UnknownUser, match="nobody"):
        demote(users, "nobody")


@pytest.mark.parametrize("demote", DEMOTIONS)
def test_of_two_administrators_demoted_at_once_one_stays(users, demote):
    admins = [users.add(name, PASSWORD, [Role.ADMIN]) for name in ("a", "b", "disabled")]
    users.update("disabled", active=False)
    together = Barrier(2)

    def attempt(name):
        together.wait(10)
        demote(users, name)

    with ThreadPoolExecutor(2) as pool:
        errors = [future.exception() for future in [pool.submit(attempt, name) for name in "ab"]]
    assert {type(error) for error in errors} == {type(None), LastAdministrator}
    assert len([user for user in users.list() if user in admins]) == 1
