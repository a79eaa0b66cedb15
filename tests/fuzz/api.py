"""Every route and page of a real server on loopback, under schemathesis and with odd values."""

import argparse
import json
import logging
import secrets
import sys
import tempfile
import traceback
from collections import Counter
from functools import partial
from itertools import product
from pathlib import Path
from random import Random
from urllib.parse import quote, urlencode

import requests
import schemathesis
from fastapi import FastAPI
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis.errors import Unsatisfiable
from websockets.exceptions import InvalidStatus

from app.control.access import Role
from app.web import api, operations, pages
from tests.fuzz import odd
from tests.fuzz.sound import Sound
from tests.web.server import PASSWORD, Server, answer

_PATIENCE = 60
_SIGNING_OUT = {"DELETE /api/v1/session", "POST /logout"}
_ORDER = ("POST", "PUT", "PATCH", "GET", "DELETE")
"""What was written is then read back, in every form."""


class Findings(logging.Handler):
    """A 5xx answer, none at all, or an error in the server's log. Each place is told once."""

    def __init__(self):
        super().__init__(logging.ERROR)
        self.statuses, self.found, self.request = Counter(), set(), ""

    def emit(self, record):
        error = record.exc_info and record.exc_info[1]
        frames = traceback.extract_tb(error.__traceback__) if error else []
        ours = [f"{f.filename}:{f.lineno}" for f in frames if "site-packages" not in f.filename]
        places = [place for place in ours if "/app/" in place or "/backends/" in place][-2:]
        self.add(" ".join(places) or record.getMessage(), f"{error!r:.200}")

    def add(self, kind, detail):
        if kind not in self.found:
            self.found.add(kind)
            print(f"{kind}: {detail}\n    {self.request:.500}", flush=True)

    def watch(self, label, request, send):
        self.request = f"{label} {request}"
        try:
            status = send().status_code
        except (
            requests.ConnectionError,
            requests.Timeout,
            requests.exceptions.ChunkedEncodingError,
        ):
            status = 599
        self.statuses[status] += 1
        if status >= 500:
            self.add(label, status)
        return status


class Run:
    def __init__(self, server, examples):
        self.server, self.examples, self.findings = server, examples, Findings()
        # No request can guess its name, and so disable it.
        self.user = server.store.users.add(secrets.token_hex(8), PASSWORD, list(Role))
        server.tokens = server.tokens | {"dispatcher": self._token()}
        self.sound, self.random = Sound(server), Random()
        self.session = requests.Session()
        self.session.trust_env = False
        logging.getLogger().addHandler(self.findings)

    def _token(self):
        return self.server.store.sessions.open(self.user, self.server.clock().wall, "")

    def _options(self, label):
        token = self._token() if label in _SIGNING_OUT else self.server.tokens["dispatcher"]
        headers = {"Authorization": f"Bearer {token}", "Connection": "close"}
        return {"headers": headers, "timeout": _PATIENCE, "allow_redirects": False}

    def send(self, label, request, change=""):
        method, path = label.split()
        names = {k: quote(str(v), "", errors="surrogatepass") for k, v in request["path"].items()}
        query = urlencode(request["query"], errors="surrogatepass")
        url = f"{self.server.url}{path.format_map(names)}?{query}"
        body, options = request["body"], self._options(label)
        data = body if isinstance(body, bytes | None) else json.dumps(body)
        added = {name: value.encode() for name, value in request["headers"].items()}
        options["headers"] |= {"Content-Type": "application/json"} | added
        status = self.findings.watch(
            label, change, lambda: self.session.request(method, url, data=data, **options)
        )
        if status == 429:
            self.server.skip(61)
        return status

    def with_odd_values(self, label, queries, fields):
        sound = self.sound.request(label, queries, fields)
        changes = list(odd.changes(sound, queries, fields))
        changes = self.random.sample(changes, min(len(changes), 10 * self.examples))
        for place, value in changes + self.random.sample(odd.header_changes(), 3):
            request = odd.changed(self.sound.varied(sound, queries, self.random), place, value)
            change = f"{place} = {value!r:.100} in {request['query']!r:.300}"
            status = self.send(label, request, change)
            if status < 300 and "/draft" in label and "GET" not in label and "/trial" not in label:
                self.sound.after_saving(f"{label} {change}", self.send)

    def generated(self, operation):
        modes = map(operation.as_strategy, schemathesis.GenerationMode)
        label, real = operation.label, self.sound.names

        @settings(
            max_examples=self.examples,
            phases=[Phase.generate],
            database=None,
            deadline=None,
            suppress_health_check=list(HealthCheck),
        )
        @given(next(modes) | next(modes))
        def attempt(case):
            if self.random.random() < 0.8:
                for name in (case.path_parameters or {}).keys() & real.keys():
                    case.path_parameters[name] = real[name]
            shown = f"{case.path_parameters} {case.query} {case.body!r}"
            options = self._options(label)
            self.findings.watch(
                label, shown, lambda: case.call(self.server.url, self.session, **options)
            )

        try:
            attempt()
        except Unsatisfiable:
            print(f"{label}: schemathesis could make no request", flush=True)

    def sockets(self):
        for name, text in product(("stations", "only"), odd.TEXTS):
            query = urlencode({"stations": "lipki", name: text}, errors="surrogatepass")
            self.findings.watch("SOCKET /live", query, partial(self._handshake, query))

    def _handshake(self, query):
        try:
            with self.server.socket("dispatcher", query.removeprefix("stations=")) as socket:
                return socket.response
        except InvalidStatus as refused:
            return refused.response

    def everything(self, only):
        self.sockets()
        whole = FastAPI()
        for router in (api.router, operations.router, pages.router):
            whole.include_router(router)
        described = whole.openapi()
        found = [
            each.ok() for each in schemathesis.openapi.from_dict(described).get_all_operations()
        ]
        for operation in sorted(found, key=lambda each: _ORDER.index(each.method.upper())):
            if only in operation.label:
                self.sound.prepare()
                before = self.findings.statuses.copy()
                self.with_odd_values(operation.label, *_inputs(described, operation))
                self.generated(operation)
                if min(statuses := self.findings.statuses - before) >= 400:
                    print(f"{operation.label} was always refused: {dict(statuses)}", flush=True)
                answer(self.server["dispatcher"].get("session"))


def _inputs(described, operation):
    """The names of a route's query parameters, and of its body's fields."""
    raw = described["paths"][operation.path][operation.method.lower()]
    body = json.dumps(raw.get("requestBody"))
    schemas = described["components"]["schemas"]
    fields = [f for name, s in schemas.items() if f'/{name}"' in body for f in s["properties"]]
    return [p["name"] for p in raw.get("parameters", ()) if p["in"] == "query"], fields


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--examples", type=int, default=30)
    parser.add_argument("--postgres", action="store_true")
    parser.add_argument("--only", default="", help="the routes that have this in them")
    given = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder), postgres=given.postgres) as server,
    ):
        run = Run(server, given.examples)
        run.everything(given.only)
    statuses, found = run.findings.statuses, run.findings.found
    print(
        f"api: {statuses.total()} requests {dict(sorted(statuses.items()))}, {len(found)} findings"
    )
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
