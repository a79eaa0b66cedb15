"""A pair, a view node, PostgreSQL and NATS are killed, paused and cut off under load.

The tests share one topology, and each ends with the whole audit against the simulator's record.
"""

import time
from collections import Counter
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
    """Gives the load, and a list which at the end holds the commands of that time."""
    with topology.logs_on_failure():
        leader, since, commands = topology.heal()[0], time.time(), []
        with Load(topology) as load:
            commands_flow(topology, leader)
            yield load, commands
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


def misses_the_database(node):
    eventually(lambda: node.health().get("database") is False, f"{node.name} misses the database")


def throw(node):
    body = {"name": "34.му", "request_id": f"by-hand-{time.time()}"}
    return node.ask("dispatcher", "POST", f"/stations/{STATION}/commands", json=body)


def test_the_standby_takes_over_from_a_server_that_is_killed_paused_or_cut_off(cluster):
    struck = []
    with under_load(cluster) as (_, commands):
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
    with under_load(cluster) as (load, commands):
        for fault in FAULTS:
            active, standby = cluster.heal()
            commands_flow(cluster, active)
            strike(cluster, cluster.postgres, fault)
            active.becomes("lapsed")
            lapsed = time.time()
            misses_the_database(standby)
            assert refusal(throw(active)) == (503, "no_lease")
            for node in (active, standby):
                shows_the_field(cluster, node)
            assert [tu for tu in events(cluster, "received") if tu["made"] > lapsed] == []
            assert standby.health()["part"] == "standby"
            if fault == "pause":
                continue
            # Either may be the one that is left. The other's spool is written when it returns.
            sole, other = (active, standby) if fault == "kill" else (standby, active)
            other.kill()
            cluster.declare_sole(sole)
            if sole is standby:
                assert refusal(throw(sole)) == (503, "unsure_request")
                load.prefix = f"term-{sole.health()['term']}-"
            commands_flow(cluster, sole)
            assert sole.health()["part"] == "sole" and sole.metrics()["trakt_spooled"] > 0
            assert cluster.heal() == [sole, other]
    for name in ("a", "b"):
        assert_in_order([c for c in commands if c["tu"] and sender(c["tu"]) == name])


def assert_in_order(commands):
    times = [seconds(command["at"]) for command in commands]
    assert times == sorted(times)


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
    with in_control(tmp_path, pair=False) as topology:
        server = topology["a"]
        with under_load(topology) as (_, commands):
            for fault in FAULTS:
                topology.heal()
                strike(topology, topology.postgres, fault)
                misses_the_database(server)
                commands_flow(topology, server)
                shows_the_field(topology, server)
        metrics = server.metrics()
    assert_in_order(commands)
    for outcome, count in Counter(command["status"] for command in commands).items():
        assert metrics[f'trakt_commands_total{{outcome="{outcome}"}}'] == count
    assert metrics["trakt_changes_total"] > 0 and metrics["trakt_loop_lag_seconds_count"] > 0
