import asyncio
import time
from contextlib import closing

import pytest

from app.control.access import Role
from app.control.refusals import Refusal
from app.exchange.project import load_project
from app.live.actions import Actions
from app.live.system import LiveSystem
from app.storage.database import sqlite_url
from app.storage.store import Store
from tests.web.gateway import free_addresses, small_project
from tests.web.server import PASSWORD


@pytest.fixture
def system(tmp_path):
    files = small_project(*free_addresses())
    with closing(Store(sqlite_url(tmp_path))) as store:
        store.users.add("anna", PASSWORD, [Role.DISPATCHER])
        yield LiveSystem(store, store.versions.publish(files, "", time.time()), load_project(files))


def why_not(system, user, waited=0):
    async def attempt():
        await system.accounts.check()
        await Actions(system, user, system.clock().after(-waited)).do(lambda _: pytest.fail("Done"))

    with pytest.raises(Refusal) as refused:
        asyncio.run(attempt())
    return refused.value.cause.reason


def test_a_request_that_has_waited_does_nothing(system):
    assert why_not(system, system.store.users.get("anna"), waited=2.1) == "too_late"


def test_rights_that_are_lost_in_mid_request_are_not_used(system):
    user = system.store.users.get("anna")
    system.store.users.update("anna", active=False)
    assert why_not(system, user) == "rights_changed"


def test_a_new_account_under_an_old_name_is_another_person(system):
    user = system.store.users.get("anna")
    system.store.users.remove("anna")
    system.store.users.add("anna", PASSWORD, [Role.DISPATCHER])
    assert why_not(system, user) == "rights_changed"
