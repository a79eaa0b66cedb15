"""A pair, a view node, PostgreSQL and NATS are killed, paused and cut off under load.

The tests share one topology, and each ends with the whole audit against the simulator's record.
"""

import time
from contextlib import contextmanager

import pytest

from tests.cluster.audit import audit, events, seconds, sender
from tests.cluster.load import STATION, Load
from tests.cluster.topology import Topology, eventually, granted, hears
from tests.web.server import answer, refusal

FAULTS = ["kill", "pause", "cut"]


@contextmanager
def in_control(folder, **options):
    with Topology(folder, **options) as topology:
        granted(topology.heal()[0], "dispatcher", f"/stations/{STATION}/control")
        yield topology


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with in_control(tmp_path_factory.mktemp("cluster"), view=True) as topology:
        yield topology


@contextmanager
def under_load(topology):
    """Gives a list, which at the end holds the commands of that time."""
    with topology.logs_on_failure():
        leader, since, commands = topology.heal()[0], time.time(), []
        with Load(topology) as load:
            commands_flow(topology, leader)
            yield commands
            commands_flow(topology, topology.heal()[0])
        commands += audit(topology, load, since)


def commands_flow(topology, node):
    since = time.time()

    def three_more():
        return sum(sender(tu) == node.name for tu in events(topology, "received", since)) >= 3

    eventually(three_more, f"{node.name} sends commands")


def strike(topology, service, fault):
    if fault == "cut":
        for node in topology.nodes.values():
            (node.nats if service is topology.nats else node.database).cut()
    else:
        getattr(service, fault)()


def state(node):
    return answer(node.ask("dispatcher", "GET", f"/stations/{STATION}/state"))


def shows_the_field(topology, node):
    def same():
        sent = [entry for entry in events(topology, "state") if entry["station"] == STATION]
        return set(state(node)["impulses"] or ()) == set(sent[-1]["on"])

    eventually(same, f"{node.name} shows what the field has last sent")


def throw(node):
    body = {"name": "34.му", "request_id": f"by-hand-{time.time()}"}
    return node.ask("dispatcher", "POST", f"/stations/{STATION}/commands", json=body)


def test_the_standby_takes_over_from_a_server_that_is_killed_paused_or_cut_off(cluster):
    struck = []
    with under_load(cluster) as commands:
        for fault in FAULTS:
            active, standby = cluster.heal()
            commands_flow(cluster, active)
            getattr(active, fault)()
            struck.append((active.name, time.time()))
            standby.becomes("active")
            # Nobody signs in again, or takes control again.
            commands_flow(cluster, standby)
            if fault == "cut":
                assert active.health()["part"] != "active"
                shows_the_field(cluster, active)
            assert cluster.heal() == [standby, active]
    for name, at in struck[:2]:
        assert_those_in_flight_are_unknown(commands, name, at)


def assert_those_in_flight_are_unknown(commands, name, at):
    """A point takes 3 s, so that server cannot have seen the end of its last throws."""
    own = [c for c in commands if c["tu"] and sender(c["tu"]) == name and seconds(c["at"]) < at]
    unended = [c for c in own if seconds(c["stages"][-1]["at"]) > at]
    assert unended and {command["status"] for command in unended} == {"unknown"}


def test_a_maintainer_switches_over_and_back(cluster):
    with under_load(cluster):
        for _ in range(2):
            active, standby = cluster.heal()
            granted(active, "maintainer", "/servers/switch", {"to": standby.name})
            commands_flow(cluster, standby)
            assert cluster.heal() == [standby, active]


def test_without_postgresql_a_pair_shows_but_commands_only_once_one_is_sole(cluster):
    with under_load(cluster) as commands:
        for fault in FAULTS:
            active, standby = cluster.heal()
            commands_flow(cluster, active)
            strike(cluster, cluster.postgres, fault)
            active.becomes("lapsed")
            lapsed = time.time()
            eventually(lambda: not standby.health()["database"], "the standby says so")  # noqa: B023
            assert refusal(throw(active)) == (503, "no_lease")
            for node in (active, standby):
                shows_the_field(cluster, node)
            assert [tu for tu in events(cluster, "received") if tu["made"] > lapsed] == []
            assert standby.health()["part"] == "standby"
            if fault == "cut":
                standby.kill()
                granted(active, "maintainer", "/servers/sole", {"other_is_off": True})
                commands_flow(cluster, active)
                assert active.health()["part"] == "sole"
                assert metric(active, "trakt_spooled") > 0
        assert cluster.heal()[0] is active
        eventually(lambda: metric(active, "trakt_spooled") == 0, "the spool is written")
    times = [seconds(command["at"]) for command in commands]
    assert times == sorted(times)


def metric(node, name):
    headers = {"Authorization": f"Bearer {node.tokens['admin']}"}
    lines = node.client.get("/metrics", headers=headers).text.splitlines()
    return next(float(line.split()[1]) for line in lines if line.startswith(f"{name} "))


def test_without_nats_the_view_node_shows_unknown_and_the_pair_goes_on(cluster):
    view = cluster["view"]
    with under_load(cluster):
        for fault in FAULTS:
            active = cluster.heal()[0]
            strike(cluster, cluster.nats, fault)
            eventually(lambda: not state(view)["fresh"], "the view node has lost the station")
            lost = state(view)
            assert lost["impulses"] is None
            assert {item["state"] for item in lost["objects"].values()} == {"unknown"}
            commands_flow(cluster, active)
            assert hears(active)
            cluster.heal()
            shows_the_field(cluster, view)


def test_a_single_server_goes_on_commanding_without_postgresql(tmp_path):
    with in_control(tmp_path, pair=False) as topology, under_load(topology) as commands:
        for fault in FAULTS:
            (server,) = topology.heal()
            strike(topology, topology.postgres, fault)
            eventually(lambda: not server.health()["database"], "it says so")  # noqa: B023
            commands_flow(topology, server)
            shows_the_field(topology, server)
    times = [seconds(command["at"]) for command in commands]
    assert times == sorted(times)
