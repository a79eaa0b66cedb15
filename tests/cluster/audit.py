"""Holds the journal, the archive and the lease's history against the simulator's record."""

import time
from collections import Counter, defaultdict
from datetime import UTC, datetime
from itertools import groupby

from app.control.flights import SEND_WITHIN
from tests.cluster.topology import HOSTS, eventually
from tests.web.server import answer

_NODES = {host: name for name, host in HOSTS.items()}
_STAMP = 0.002
"""Times are stored to the millisecond."""
_HEARD_WITHIN = 3.0
"""A link drops what has waited longer, so a later stamp would be a wrong one."""


def seconds(text):
    return datetime.fromisoformat(text).timestamp()


def text(wall):
    return datetime.fromtimestamp(wall, UTC).isoformat()


def events(topology, kind, since=0):
    return [e for e in topology.record() if e["event"] == kind and e["at"] >= since]


def sender(tu):
    return _NODES[tu["source"]]


def journal(node, kind="command"):
    """Oldest first."""
    items, params = [], {"limit": 1000}
    while True:
        page = answer(node.ask("admin", "GET", f"/journal/{kind}", params=params))
        items += page["items"]
        if page["next"] is None:
            return items[::-1]
        params["cursor"] = page["next"]


def audit(topology, load, since):
    """Once the load has ended. Gives the commands, each with its `tu` or None."""
    leader, until = topology.heal()[0], time.time()
    for node in topology.servers:
        eventually(lambda node=node: node.metrics()["trakt_spooled"] == 0, "the spool is written")
    eventually(lambda: not any(c["open"] for c in journal(leader)), "each command has ended")
    commands = journal(leader)
    _each_tu_came_once(topology)
    _each_tu_came_from_the_holder(topology)
    _each_tu_has_its_own_command(topology, commands)
    _each_request_sent_one_tu(load, commands)
    for station in ("lipki", "v"):
        _the_archive_is_the_record(topology, leader, station, since, until)
    return [command for command in commands if seconds(command["at"]) >= since]


def _identity(tu):
    return tu["station"], tu["id"], tu["made"], tu["code"]


def _each_tu_came_once(topology):
    assert events(topology, "repeated") == []
    senders = {_identity(tu): sender(tu) for tu in events(topology, "received")}
    assert [tu for tu in events(topology, "copy") if senders[_identity(tu)] != sender(tu)] == []
    assert max(Counter(map(_identity, events(topology, "carried_out"))).values()) == 1


def _each_tu_came_from_the_holder(topology):
    """The simulator may read a TU late, so a term's end is held against the TU's own time."""
    terms = iter(topology.terms())
    for name, run in groupby(events(topology, "received"), sender):
        holder = start = end = None
        for tu in run:
            # Terms are only ever passed, so a TU that follows a successor's finds none.
            while holder != name or tu["made"] > end:
                holder, start, end = next(terms, (None, None, None))
                assert holder, f"{name} had lost the lease: {tu}, {topology.terms()}"
            assert tu["at"] >= start, f"{name} had yet to get the lease: {tu}"


def _each_tu_has_its_own_command(topology, commands):
    done = {_identity(tu) for tu in events(topology, "carried_out")}
    waiting = defaultdict(list)
    for command in commands:
        command["tu"] = None
        if command["status"] != "refused":
            waiting[command["station"], command["code"]].append(command)
    for tu in events(topology, "received"):
        fitting = [
            command
            for command in waiting[tu["station"], tu["code"]]
            if command["tu"] is None
            and tu["made"] - SEND_WITHIN <= seconds(command["at"]) <= tu["at"] + _STAMP
        ]
        assert fitting, f"No command of the journal accounts for {tu}"
        # One that was journalled just as its server died may never have gone.
        min(fitting, key=lambda command: command["status"] == "unknown")["tu"] = tu
    for command in commands:
        if command["status"] in ("done", "failed"):
            assert command["tu"], f"The field never got {command}"
            assert (_identity(command["tu"]) in done) == (command["status"] == "done"), command


def _each_request_sent_one_tu(load, commands):
    made = defaultdict(set)
    for command in commands:
        if command["request_id"] and command["tu"]:
            made[command["request_id"]].add(command["id"])
    assert {request: ids for request, ids in made.items() if len(ids) > 1} == {}
    known = {command["id"] for command in commands}
    assert load.answers and all(len(ids) == 1 and ids <= known for ids in load.answers.values())
    stages = ([(s["status"], s["at"]) for s in command["stages"]] for command in commands)
    assert [each for each in stages if len(set(each)) < len(each)] == []


def _the_archive_is_the_record(topology, node, station, since, until):
    """Each change that was sent is there once, at its time, and there is nothing else."""
    time.sleep(max(until + _HEARD_WITHIN - time.time(), 0))
    asked = {"from": text(since - _HEARD_WITHIN), "to": text(until + _HEARD_WITHIN), "limit": 10000}
    history = answer(node.ask("admin", "GET", f"/stations/{station}/history", params=asked))
    assert history["next"] is None
    gaps = [(seconds(gap["from"]), seconds(gap["to"])) for gap in history["gaps"]]
    assert [(start, end) for start, end in gaps if start < until and since < end] == []
    stored = [(seconds(item["at"]), item["name"], item["value"]) for item in history["items"]]
    assert [at for at, *_ in stored] == sorted(at for at, *_ in stored)
    whole, before, missing = list(stored), set(), []
    for state in events(topology, "state"):
        if state["station"] != station:
            continue
        on, sent = set(state["on"]), state["at"]
        for name in on ^ before:
            same = (change for change in stored if change[1:] == (name, name in on))
            found = next((c for c in same if -_STAMP <= c[0] - sent <= _HEARD_WITHIN), None)
            if found:
                stored.remove(found)
            elif since <= sent <= until:
                missing.append((sent, name, name in on))
        before = on
    surplus = [change for change in stored if since <= change[0] <= until]
    near = [
        c for c in whole if any(abs(c[0] - odd[0]) < _HEARD_WITHIN for odd in missing + surplus)
    ]
    assert not missing and not surplus, f"{missing=}\n{surplus=}\nStored around them: {near}"
