"""The real system and its API in virtual time, fed by hand, to make archives with a known past."""

import time
from contextlib import ExitStack
from datetime import UTC, datetime

from starlette.testclient import TestClient

from app.exchange.project import load_project
from app.link import Reading
from app.live.system import LiveSystem
from app.railway.clock import Instant
from app.railway.impulses import Bits, Inputs
from app.storage.store import Store
from app.web.application import create_app
from app.web.services import Services
from tests.web.server import answer, install

STALE_AFTER = 3
_SETTINGS = f"""
format = 1
name = "Проба"
timezone = "Europe/Berlin"

[links.main]
backend = "trakt"
listen = ["127.0.0.1:1"]
gateways = ["127.0.0.1:2"]
stale_after = {STALE_AFTER}

[[stations]]
id = "v"
name = "<i>В</i> & Co"
link = "main"
address = 0x0310
"""
# The second renames a point and a track, drops an input, adds one, and reorders the rest.
TABLES = (
    ("1.пк", "1.мк", "1П.КЗ", "3.пк", "3.мк", "=КПП"),
    ("5.мк", "2П.КЗ", "1.мк", "1.пк", "5.пк", "ВЗ"),
)
_app = None


def iso(at):
    return datetime.fromtimestamp(at, UTC).isoformat()


def seconds(text):
    return datetime.fromisoformat(text).timestamp()


def files_of(table):
    rows = "".join(f"{bit},{name},\n" for bit, name in enumerate(TABLES[table]))
    tables = {"stations/v/ts.csv": f"bit,name,flashing\n{rows}", "stations/v/tu.csv": "code,name\n"}
    return {"project.toml": _SETTINGS, **tables}


class Recording:
    """Its links are never started, and no thread writes its archive: requests flush it."""

    def __init__(self, folder, start=None):
        self._stack = ExitStack()
        self.store = Store(install(folder, self._stack))
        self.now = Instant(start or float(int(time.time())), 0.0)
        self.publish(0)
        self.start()

    def close(self):
        self.store.close()
        self._stack.close()

    def publish(self, table):
        self._table = table
        self.store.versions.publish(files_of(table), "test", self.now.wall)

    def start(self):
        global _app
        version, model = self.store.versions.latest_number(), load_project(files_of(self._table))
        self.system = LiveSystem(self.store, version, model, None, lambda: self.now)
        _app = _app or create_app(self.system)
        _app.state.services = Services(self.system)
        token = self.store.sessions.open(self.store.users.get("maintainer"), self.now.wall, "")
        self._client = TestClient(_app, headers={"Authorization": f"Bearer {token}"})
        self.wait(0)

    def restart(self, down):
        self.system.tenure.archive.stop()
        self.now = self.now.after(down)
        self.start()

    def hear(self, value, size=6, simulated=False):
        inputs = Inputs(Bits(value & (1 << size) - 1, size))
        reading = Reading("v", inputs, self.now.steady, simulated)
        self.system.core.hear("main", reading, self.now)

    def wait(self, duration):
        """In steps as short as keep a run unbroken."""
        for step in [1] * int(duration) + [duration % 1]:
            self.now = self.now.after(step)
            self.system.catch_up()
            self.system.tenure.archive.alive(self.now.wall)

    def step_clock(self, by):
        self.now = self.now._replace(wall=self.now.wall + by)
        self.wait(0)

    def live(self):
        return self.system.broadcast.state(self.system.core.stations["v"], self.now)

    def request(self, path, **query):
        """`start`, `end` and `at` are given in seconds."""
        names = {"start": "from", "end": "to", "at": "at"}
        query = {names.get(k, k): iso(v) if k in names else v for k, v in query.items()}
        self.system.tenure.archive.flush()
        return self._client.get(f"/api/v1/{path}", params=query)

    def get(self, path, **query):
        return answer(self.request(path, **query))

    def pages(self, **query):
        pages = [self.get("stations/v/history", **query)]
        while pages[-1]["next"]:
            pages.append(self.get("stations/v/history", **query, cursor=pages[-1]["next"]))
        return pages
