from contextlib import closing

from app.control.access import Role, User
from app.storage.database import sqlite_url
from app.storage.journal import Selection
from app.storage.store import Store
from tests.cli.shell import call
from tests.web.server import PASSWORD


def add(name, *options, password=PASSWORD):
    return call("user", "add", name, "--password-stdin", *options, stdin=f"{password}\r\n")


def test_roles_and_stations_repeat_and_none_means_all(data, folder):
    call("project", "load", folder)
    assert add("boss", "--role=admin") == (0, "Added boss.\n", "")
    added = add("Анна", "--role=dispatcher", "--role=energy", "--station=v", "--station=w")
    assert (added.status, added.err) == (0, "Warning: the project has no station 'w'.\n")
    with closing(Store(sqlite_url(data))) as store:
        assert store.users.verify("boss", PASSWORD) == User("boss", {Role.ADMIN}, None)
        anna = User("Анна", {Role.DISPATCHER, Role.ENERGY}, {"v", "w"})
        assert store.users.verify("Анна", PASSWORD) == anna


def test_a_taken_name_and_a_short_password_are_refused():
    add("anna", "--role=viewer")
    assert add("Anna", "--role=viewer") == (1, "", "There is already a user 'anna'.\n")
    short = add("boris", "--role=viewer", password="short")
    assert short == (1, "", "A password is 8 to 256 characters long.\n")


def test_a_reset_prints_a_temporary_password_and_is_audited(data):
    add("anna", "--role=admin")
    password = call("user", "reset", "anna").out.split()[-1]
    assert call("user", "reset", "nobody") == (1, "", "There is no user 'nobody'.\n")
    with closing(Store(sqlite_url(data))) as store:
        assert store.users.verify("anna", password).temporary_password
        entries = store.journal.page(Selection("audit"), 9).records
    assert [(entry.user, entry.text.say()) for entry in entries] == [
        ("command line", "Gave anna a new password."),
        ("command line", "Added the user anna: admin; all stations."),
    ]
