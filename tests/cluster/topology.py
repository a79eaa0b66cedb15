"""What docker-compose.yml starts, as plain processes on loopback.

The simulator feeds server `a` on 127.0.0.1 and `b` on 127.0.0.2. Each server reaches PostgreSQL
and NATS through cables of its own, so that it alone can be cut off.
"""

import json
import math
import signal
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from itertools import pairwise

import httpx2
import psycopg

from app.control.access import Role
from app.exchange.folder import write_folder
from app.storage.store import Store
from tests.forked import Command
from tests.ports import free_port
from tests.services import HOST, Cable, PrivateNats, PrivatePostgres
from tests.web.gateway import free_addresses, small_project
from tests.web.server import PASSWORD

HOSTS = {"a": "127.0.0.1", "b": "127.0.0.2"}
PATIENCE = 120
USERS = [Role.DISPATCHER, Role.MAINTAINER, Role.ADMIN]
# The database itself notes each change of holder, so that no server is taken at its word.
_WATCH_LEASES = """
CREATE SCHEMA watch;
CREATE TABLE watch.terms (holder text, at float8 DEFAULT extract(epoch FROM clock_timestamp()));
CREATE FUNCTION watch.note() RETURNS trigger LANGUAGE plpgsql
    AS 'BEGIN INSERT INTO watch.terms VALUES (NEW.holder); RETURN NULL; END';
CREATE TRIGGER watch AFTER UPDATE ON leases FOR EACH ROW
    WHEN (OLD.holder IS DISTINCT FROM NEW.holder) EXECUTE FUNCTION watch.note();
"""


def eventually(look, what):
    """The first true value that `look` gives."""
    deadline = time.monotonic() + PATIENCE
    while not (value := look()):
        assert time.monotonic() < deadline, f"It never came to this: {what}"
        time.sleep(0.05)
    return value


class Process:
    """One `trakt-arm` command. What it prints, over all its runs, is in `log`."""

    def __init__(self, log, *arguments):
        self.log = log
        self.arguments = arguments
        self._process = None

    @property
    def runs(self):
        return self._process is not None and self._process.runs

    def start(self):
        if not self.runs:
            self._process = Command(self.arguments, out=self.log, err=self.log)

    def kill(self):
        if self._process:
            self._process.kill()

    def stop(self):
        """In good order. Gives the exit status."""
        return self._process.stop(PATIENCE)

    def pause(self):
        self._process.send_signal(signal.SIGSTOP)

    def resume(self):
        self._process.send_signal(signal.SIGCONT)


class Node(Process):
    """A server. `database` and `nats` are its cables."""

    def __init__(self, folder, name, database, nats, *options):
        port = free_port()
        self.name, self.url = name, f"http://{HOST}:{port}"
        self.database, self.nats = database, nats
        self.client = httpx2.Client(
            base_url=self.url, verify=False, trust_env=False, timeout=PATIENCE
        )
        own = f"--node={name}", f"--port={port}", f"--url={self.url}", f"--data={folder / name}"
        shared = [f"--database={database.url}", *([f"--nats={nats.url}"] if nats else [])]
        super().__init__(folder / f"{name}.log", "serve", *own, *shared, *options)

    def health(self):
        """Empty while it does not answer."""
        with suppress(httpx2.TransportError):
            return self.client.get("/healthz", timeout=1).json()
        return {}

    def becomes(self, *parts):
        def look():
            assert self.runs, f"{self.name} has ended"
            return self.health().get("part") in parts

        eventually(look, f"{self.name} is {' or '.join(parts)}")

    def ask(self, role, method, path, **more):
        headers = {"Authorization": f"Bearer {self.tokens[role]}"}
        return self.client.request(method, f"/api/v1{path}", headers=headers, **more)

    def metrics(self):
        headers = {"Authorization": f"Bearer {self.tokens['admin']}"}
        lines = self.client.get("/metrics", headers=headers).text.splitlines()
        return {line.split()[0]: float(line.split()[1]) for line in lines if line[0] != "#"}

    def cut(self):
        """From PostgreSQL and NATS. The field and the browsers still reach it."""
        for cable in filter(None, (self.database, self.nats)):
            cable.cut()

    def mend(self):
        for cable in filter(None, (self.database, self.nats)):
            cable.mend()


class Topology:
    """A context manager. Without `pair`, `a` is a single server. `view` adds NATS and a view node.

    There is one user for each of `USERS`, named after the role and signed in: see `tokens`.
    """

    def __init__(self, folder, *, pair=True, view=False):
        self._folder, self._pair, self._view = folder, pair, view
        self._stack = ExitStack()
        self.nodes, self.processes = {}, []
        self._declared = []

    def __enter__(self):
        with ExitStack() as self._stack, self.logs_on_failure():
            self._build()
            self.heal()
            self._stack = self._stack.pop_all()
        return self

    def __exit__(self, *_):
        self._stack.close()

    def __getitem__(self, name):
        return self.nodes[name]

    @property
    def servers(self):
        """Those that have links."""
        return [node for node in self.nodes.values() if node.name in HOSTS]

    def heal(self):
        """Mends and starts everything. Gives the servers once settled, the leader first."""
        for service in filter(None, (self.postgres, self.nats)):
            service.resume()
            service.start()
        for node in self.nodes.values():
            node.mend()
        for process in self.processes:
            process.start()
            process.resume()
        return eventually(self._settled, "every server has its part and hears the stations")

    def record(self):
        """The simulator's, so far."""
        lines = (self._folder / "record.jsonl").read_bytes().split(b"\n")
        return [json.loads(line) for line in lines[:-1]]

    def terms(self):
        """Who has held the lease, or been sole and then claimed it, from when and until when."""
        with psycopg.connect(self.database) as connection:
            rows = connection.execute("SELECT holder, at FROM watch.terms ORDER BY at").fetchall()
        changes = pairwise([*rows, (None, math.inf)])
        terms = [[holder, start, end] for (holder, start), (_, end) in changes if holder]
        for name, at in self._declared:
            term = next(term for term in terms if term[0] == name and term[2] > at)
            term[1] = min(term[1], at)
        return terms

    def declare_sole(self, node):
        self._declared.append((node.name, time.time()))
        granted(node, "maintainer", "/servers/sole", {"other_is_off": True})

    def logs(self):
        return "\n".join(
            f"--- {process.log.name}\n{process.log.read_text('utf-8')[-6000:]}"
            for process in self.processes
            if process.log.exists()
        )

    @contextmanager
    def logs_on_failure(self):
        try:
            yield
        except BaseException as error:
            error.add_note(self.logs())
            raise

    def _build(self):
        enter = self._stack.enter_context
        self.postgres = enter(PrivatePostgres())
        self.nats = enter(PrivateNats()) if self._view else None
        self.database = self.postgres.new_database()
        files, project = _project(), self._folder / "project"
        write_folder(files, project)
        with closing(Store(self.database)) as store:
            store.versions.publish(files, "test", time.time())
            users = [store.users.add(role.value, PASSWORD, [role], None) for role in USERS]
            self.tokens = {u.name: store.sessions.open(u, time.time(), "") for u in users}
        with psycopg.connect(self.database) as connection:
            connection.execute(_WATCH_LEASES)
        options = f"--also={HOSTS['b']}", f"--record={self._folder / 'record.jsonl'}"
        self.simulator = Process(self._folder / "simulator.log", "simulate", project, *options)
        parts = {name: ["--pair", f"--listen-host={host}"] for name, host in HOSTS.items()}
        parts = (parts if self._pair else {"a": []}) | ({"view": ["--view"]} if self._view else {})
        for name, options in parts.items():
            cables = enter(Cable(self.database)), self.nats and enter(Cable(self.nats.url))
            node = self.nodes[name] = Node(self._folder, name, *cables, *options)
            node.tokens = self.tokens
            enter(node.client)
        self.processes = [self.simulator, *self.nodes.values()]
        for process in self.processes:
            self._stack.callback(process.kill)

    def _settled(self):
        for process in self.processes:
            assert process.runs, f"The process of {process.log.name} has ended"
        healths = {name: node.health() for name, node in self.nodes.items()}
        if not all(h.get("status") == "ok" and h["database"] for h in healths.values()):
            return None
        servers = sorted(self.servers, key=lambda node: healths[node.name]["part"])
        parts = [healths[node.name]["part"] for node in servers]
        wanted = ["active", "standby"] if self._pair else ["single"]
        return parts == wanted and all(map(hears, self.nodes.values())) and servers


def granted(node, role, path, body=None):
    """A server that has been kept from the processor refuses requests for a moment."""
    deadline = time.monotonic() + PATIENCE
    while not (answer := node.ask(role, "POST", path, json=body)).is_success:
        assert time.monotonic() < deadline, f"{node.name} refuses {path}: {answer.text}"
        time.sleep(0.05)


def hears(node):
    """Whether it shows every station as fresh."""
    stations = node.ask("dispatcher", "GET", "/stations")
    return stations.is_success and all(item["fresh"] for item in stations.json()["items"])


def _project():
    """Липки, where trains run, and station В, behind two gateways."""
    listen, gateways = ('", "'.join(free_addresses()) for _ in range(2))
    return small_project(listen, gateways, stale_after=6)
