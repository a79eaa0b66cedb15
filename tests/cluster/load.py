"""A dispatcher's script that keeps throwing points, through every server in turn."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count, cycle

import httpx2

STATION = "v"
_PERIOD, _ANSWER_WITHIN, _AT_ONCE = 0.2, 1.0, 12


class Load:
    """A context manager. What gets no clear answer goes again, with the same `request_id`."""

    _numbers = count()

    def __init__(self, topology):
        self.answers = {}
        """For each `request_id`, the ids of the commands that it was answered with."""
        self.prefix = ""
        self._nodes = list(topology.nodes.values())
        self._stopping = threading.Event()
        self._room = threading.Semaphore(_AT_ONCE)
        table = self._nodes[0].ask("dispatcher", "GET", f"/stations/{STATION}/commands").json()
        self._names = [
            command["name"]
            for action in ("minus", "plus")
            for command in table["items"]
            if command["action"] == action
        ]

    def __enter__(self):
        self._pool = ThreadPoolExecutor(_AT_ONCE + 1)
        self._work = [self._pool.submit(self._keep_asking)]
        return self

    def __exit__(self, *_):
        self._stopping.set()
        self._work[0].result()
        self._pool.shutdown()
        for each in self._work:
            each.result()

    def _keep_asking(self):
        while not self._stopping.wait(_PERIOD):
            if self._room.acquire(blocking=False):
                self._work.append(self._pool.submit(self._insist, next(self._numbers)))

    def _insist(self, number):
        name = self._names[number % len(self._names)]
        body = {"name": name, "request_id": f"{self.prefix}load-{number}"}
        first = number % len(self._nodes)
        for node in cycle(self._nodes[first:] + self._nodes[:first]):
            answered = self._is_answered(node, body)
            if answered or self._stopping.wait(_PERIOD):
                break
        # Some are sent again although they were answered, as if the answer had been lost.
        if answered and number % 4 == 0:
            self._is_answered(self._nodes[first - 1], body)
        self._room.release()

    def _is_answered(self, node, body):
        with suppress(httpx2.TransportError):
            path = f"/stations/{STATION}/commands"
            answer = node.ask("dispatcher", "POST", path, json=body, timeout=_ANSWER_WITHIN)
            assert answer.status_code in (202, 409, 502, 503, 504), (node.name, answer.text)
            if answer.status_code == 202:
                self.answers.setdefault(body["request_id"], set()).add(answer.json()["id"])
            return answer.status_code < 500 or answer.json()["reason"] == "unsure_request"
        return False
