"""The real server in a thread, on loopback, with a user of each role already signed in."""

import asyncio
import json
import os
import secrets
import tempfile
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing
from functools import cache
from pathlib import Path

import httpx2
from websockets.sync.client import connect

from app.cli.listening import listen, web_server
from app.cli.running import run
from app.control.access import Role
from app.exchange.project import load_project
from app.live.system import TICK, LiveSystem
from app.plugins import find_simulator
from app.railway.clock import system_clock
from app.storage.database import sqlite_url
from app.storage.store import Store
from app.storage.transfer.move import move
from tests.ports import free_port
from tests.services import scratch_database, shared_postgres
from tests.web.gateway import (
    AT_REST,
    PATIENCE,
    Gateway,
    address_of,
    free_addresses,
    repeating,
    small_project,
    udp_socket,
)

PASSWORD = secrets.token_hex(8)
USERS = {role.value: (role, None) for role in Role} | {
    "relief": (Role.DISPATCHER, None),
    "outsider": (Role.DISPATCHER, ["v"]),
}


def until(look, patience=PATIENCE):
    """The first true value that `look` gives."""
    deadline, pause = time.monotonic() + patience, 0.005
    while not (value := look()):
        assert time.monotonic() < deadline, "It never came to that"
        # Ever less often, since each look takes processor time from what it waits for.
        time.sleep(pause := min(pause * 1.3, 0.1))
    return value


def answer(response, status=200):
    assert response.status_code == status, response.text
    return response.json() if response.content else None


def refusal(response):
    """The status and the reason of an answer that must be problem details."""
    assert response.headers.get("content-type") == "application/problem+json", response.text
    problem = response.json()
    assert problem["status"] == response.status_code
    assert problem["type"] and problem["title"] and problem["detail"]
    return problem["status"], problem["reason"]


def next_frame(socket, kind):
    """Skips frames of other types."""
    deadline = time.monotonic() + PATIENCE
    while (frame := json.loads(socket.recv(deadline - time.monotonic())))["type"] != kind:
        pass
    return frame


@cache
def accounts():
    """A database with the users, and their tokens. Made once, since hashing is slow."""
    with tempfile.TemporaryDirectory() as folder:
        with closing(Store(sqlite_url(Path(folder)))) as store:
            users = [store.users.add(n, PASSWORD, [role], at) for n, (role, at) in USERS.items()]
            tokens = {user.name: store.sessions.open(user, time.time(), "") for user in users}
        return Path(folder, "trakt.sqlite3").read_bytes(), tokens


@cache
def _accounts_on_postgres():
    url = shared_postgres().new_database()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "trakt.sqlite3").write_bytes(accounts()[0])
        move(sqlite_url(Path(folder)), url, lambda *_: None)
    return url


def install(folder, stack, postgres=False):
    """The URL of a new database with the users: PostgreSQL if asked, or TRAKT_TEST_POSTGRES=1."""
    if postgres or os.environ.get("TRAKT_TEST_POSTGRES"):
        return stack.enter_context(scratch_database(_accounts_on_postgres()))
    (folder / "trakt.sqlite3").write_bytes(accounts()[0])
    return sqlite_url(folder)


class Server:
    """A context manager. The field is `gateway`, fed by hand, unless it is `simulated`.

    `project` makes the project's files from the link's two addresses and `options`.
    """

    def __init__(self, folder, project=small_project, *, simulated=False, proxies=(), **options):
        self.tokens = accounts()[1]
        self._simulated, self._proxies, self._skipped = simulated, proxies, 0.0
        self._stack, self._clients = ExitStack(), {}
        url = install(folder, self._stack, options.pop("postgres", False))
        self.store = self._stack.enter_context(closing(Store(url)))
        udp = self._stack.enter_context(udp_socket())
        own, spare = free_addresses()
        files = project(own, spare if simulated else address_of(udp), **options)
        self.store.versions.publish(files, "test", time.time())
        self.model = load_project(files)
        self.gateway = Gateway(udp, own, self.model, self.clock)
        self.port = free_port()

    def __enter__(self):
        self._thread = self._stack.enter_context(ThreadPoolExecutor(1))
        self._stack.callback(self.stop)
        self.start()
        return self

    def __exit__(self, *_):
        self._stack.close()

    def clock(self):
        return system_clock().after(self._skipped)

    def skip(self, seconds):
        """Moves the server's clock on, and waits until it has noticed."""
        self._skipped += seconds
        if not self._running.done():
            # On the server's own loop, so its next tick comes first however busy the machine is.
            later = asyncio.run_coroutine_threadsafe(asyncio.sleep(1.2 * TICK), self._loop)
            later.result(PATIENCE)

    def new_system(self, version):
        field = find_simulator()(self.model.project, seed=1) if self._simulated else None
        return LiveSystem(self.store, version, self.model, field, self.clock)

    def start(self):
        self.system = self.new_system(self.store.versions.latest_number())
        self.web = web_server(self.system, self._proxies)
        self.listener = listen("127.0.0.1", self.port)
        self.url = f"http://127.0.0.1:{self.port}"
        self._running = self._thread.submit(run, self._serve())
        if until(lambda: self.web.started or self._running.done()) and self._running.done():
            self._running.result()

    def stop(self):
        self.web.should_exit = True
        self._running.result(PATIENCE)

    def restart(self):
        self.stop()
        self.start()

    def call(self, function):
        """Runs it on the server's event loop, where alone `system` may be touched."""
        outcome = Future()
        self._loop.call_soon_threadsafe(lambda: outcome.set_result(function()))
        return outcome.result(PATIENCE)

    def client(self, token=None, **options):
        """A new client, whose relative paths lie under /api/v1."""
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        # Loading the certificates would take longer than most tests.
        options |= {"verify": False, "trust_env": False, "timeout": PATIENCE}
        client = httpx2.Client(base_url=f"{self.url}/api/v1", headers=headers, **options)
        return self._stack.enter_context(client)

    def __getitem__(self, user):
        """That user's client; None's is not signed in."""
        if user not in self._clients:
            self._clients[user] = self.client(user and self.tokens[user])
        return self._clients[user]

    def socket(self, user, stations=None, headers=None, **options):
        signed = {"Authorization": f"Bearer {self.tokens[user]}"} if user else {}
        query = "" if stations is None else f"?stations={stations}"
        url = f"ws://127.0.0.1:{self.port}/api/v1/live{query}"
        options = {"max_queue": None, "close_timeout": 1, "proxy": None} | options
        socket = connect(url, additional_headers=signed | (headers or {}), **options)
        return self._stack.enter_context(socket)

    def state(self, station, **query):
        return answer(self["viewer"].get(f"stations/{station}/state", params=query))

    def show(self, station, *on, off=()):
        """Reports the station at rest but for these impulses, and waits until that is shown."""
        impulses = {*AT_REST[station], *on} - set(off)
        report = repeating(lambda: self.gateway.send(self.gateway.ts(station, impulses)))
        until(lambda: report() or set(self.state(station)["impulses"] or ()) == impulses)

    def take(self, station, user="dispatcher"):
        """Brings the station to life under this user's control, and gives their client."""
        self.show(station)
        answer(self[user].post(f"stations/{station}/control"))
        return self[user]

    async def _serve(self):
        self._loop = asyncio.get_running_loop()
        with self.listener:
            async with self.system.running():
                await self.web.serve([self.listener])
