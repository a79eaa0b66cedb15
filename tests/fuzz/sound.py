"""For each route, a request that the server would take, and the state in which it would."""

import json
import secrets
from datetime import UTC, datetime, timedelta
from string import Formatter

from app.web.journals.catalogue import JOURNALS
from tests.exchange.sample import FILES
from tests.fuzz.files import zipped
from tests.web.rules import API, RULES, real_names
from tests.web.server import answer

_UPLOADS = {
    "/draft/import/folder": zipped(FILES),
    "/draft/import/timetable": b"train,station,departure\n1,lipki,7:05",
    "/draft/import": b"bit,name\n0,A",
}
_CALLS = [["lipki", 60, 120, "1П"]]
_TRAIN = {"replaces": None, "train": {"number": "1", "days": "daily", "calls": _CALLS}}
_TIMES = [(datetime.now(UTC) + timedelta(hours=hours)).isoformat() for hours in (-1, 0, 1)]
_OPTIONAL = {
    **dict.fromkeys(("from", "to", "at", "since"), _TIMES),
    **dict.fromkeys(("station", "stations"), ("lipki", "v")),
    "format": ["csv", "xlsx"],
    "journal": list(JOURNALS),
    "limit": ["1"],
    "shift": ["day", "night"],
}
# The rules' own command is under way already, and their route leads to a blocked track.
_UNHINDERED = {
    "/stations/{station}/commands": {"name": "1.му"},
    "/stations/{station}/routes": {"queue": True},
}
_READS = ("problems", "project", "plans/{station}", "tables/{station}/{table}", "timetable")


class Sound:
    """No draft is ever published, since its links might lead anywhere: see `prepare`."""

    def __init__(self, server):
        self._server, self._client = server, server["dispatcher"]
        self.names = real_names(server) | {"step": "cancel"}

    def prepare(self):
        """Before each route, so that the one that publishes finds no draft."""
        answer(self._client.post("draft/discard", json={"tag": self._read("draft")["tag"]}), 204)
        self._server.show("lipki", "КПП", "2.П")
        self._client.post("stations/lipki/control")

    def _read(self, path):
        return answer(self._client.get(path))

    def request(self, label, queries=(), fields=()):
        method, path = label.replace(API, "").split()
        content = RULES.get(f"{method} {path}", (None, None))[1]
        places = [name for _, name, *_ in Formatter().parse(path) if name]
        query, body = (content, None) if method == "GET" else (None, content)
        if upload := next((u for start, u in _UPLOADS.items() if path.startswith(start)), None):
            query, body = (content or {"tag": self._read("draft")["tag"]}), upload
        elif fields:
            body = self._draft_body(path, fields) or body or {}
            body = body | _UNHINDERED.get(path, {})
            body = body | ({"seen": self._read("draft")["seen"]} if "seen" in fields else {})
        if path.startswith("/draft/trial/"):
            self._client.post("draft/trial", json={})
        query = dict(query or {})
        if "seen" in queries:
            query["seen"] = json.dumps(self._read("draft")["seen"])
        named = {name: self.names.get(name, "x") for name in places}
        return {"path": named, "query": query, "body": body, "headers": {}}

    def _draft_body(self, path, fields):
        if "plan" in fields:
            return {"plan": self._read("draft/plans/lipki")["plan"]}
        if "content" in fields:
            source = "draft/project" if "project" in path else "draft/tables/lipki/tu.csv"
            return {"content": self._read(source)["content"]}
        return _TRAIN if path == "/draft/timetable" else None

    def varied(self, request, queries, random):
        """With some optional parameters, and a new `request_id`: an old one gets the old answer."""
        known = [name for name in queries if name in _OPTIONAL and random.random() < 0.4]
        query = {name: random.choice(_OPTIONAL[name]) for name in known} | request["query"]
        if isinstance(body := request["body"], dict) and "request_id" in body:
            body = body | {"request_id": secrets.token_hex(8)}
        return request | {"query": query, "body": body}

    def after_saving(self, label, send):
        """Whatever a draft may hold can be read back. Then it is thrown away."""
        if self._read("draft")["changes"]:
            for path in (*(f"draft/{read}" for read in _READS), "versions/difference"):
                send(f"GET {API}/{path}", self.request(f"GET /{path}"), f"after {label}")
            self.prepare()
