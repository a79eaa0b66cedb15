"""One seed: a troubled shift, then calm, in which everything must come right."""

import asyncio
from functools import partial

from app.control.authority import Place
from app.control.flights import CommandRecord
from app.control.route_jobs import RouteJob
from app.monitoring.kinds import LINK_KINDS
from tests.control.shift import CAST, DISPATCHER, SUPERVISOR
from tests.soak.faults import Faults
from tests.soak.network import STEP
from tests.soak.people import People
from tests.soak.truth import Violation, require
from tests.soak.world import World

TROUBLE = 100
"""Seconds."""
FAULT_EVERY, ACT_EVERY = 3.0, 0.4

FRESH = "after healing every station is fresh and equals the field"
WORKS = "after healing a command works"
CLOSED = "after healing no command is left open"
QUIET = "after healing the link's alarms clear"


def run(seed):
    """Gives the world as it ended, or raises what went wrong with a note of how to repeat it."""

    # Nothing is ever awaited, but a subscriber makes futures, and those need a loop.
    async def play():
        world = World(seed)
        try:
            _trouble(world)
            _recover(world)
            world.flush()
            world.archive.check()
        except Exception as error:
            error.add_note(f"Seed {seed}, at {world.step * STEP} s. To repeat it: {command(seed)}")
            raise
        finally:
            world.close()
        return world

    return asyncio.run(play())


def command(seed):
    return f'make soak ARGS="--seeds 1 --first {seed}"'


def _trouble(world):
    people, faults = People(world), Faults(world)
    world.advance()
    for station in world.model.stations:
        world.leader.act(
            DISPATCHER, partial(world.leader.desk.take_control, DISPATCHER, Place(station))
        )
    while (troubled := world.step * STEP < TROUBLE) or not faults.over:
        if troubled and world.chance.random() < STEP / FAULT_EVERY:
            faults.begin()
        faults.advance()
        world.advance()
        if world.chance.random() < STEP / ACT_EVERY:
            people.act()


def _recover(world):
    server, journal = world.leader, world.journal
    for way in world.inward + world.outward:
        way.heal()
    world.set_users(CAST)
    # Whatever waits for a person ends when they lose control.
    for station in world.model.stations:
        _as_supervisor(server, server.desk.authority.take_over, Place(station), "calm")
        _as_supervisor(server, server.desk.authority.release, Place(station))
    _within(world, 10, FRESH, partial(_differences, world))
    _within(
        world,
        20,
        CLOSED,
        lambda: [r for kind in (CommandRecord, RouteJob) for r in journal.open_records(kind)],
    )
    for station in world.model.stations:
        _as_supervisor(server, server.desk.take_control, Place(station))
        if server.desk.authority.reported_mode(station) != "dispatcher":
            _carry_out(world, station, "СУо")
        _carry_out(world, station, "ОТг")
    alarms = server.core.monitor.alarms
    _within(
        world, 60, QUIET, lambda: [a for a in alarms.open() if a.active and a.alarm in LINK_KINDS]
    )
    require(not _differences(world), FRESH, _differences(world))


def _differences(world):
    screens = world.leader.viewer.screens
    return [s for s in screens if screens[s][:2] != (world.latest[s][0].on, frozenset())]


def _carry_out(world, station, name):
    server = world.leader
    record = _as_supervisor(server, server.desk.command, station, name, f"{station} {name}", "")
    _within(world, 16, WORKS, lambda: record.open and record)
    require(record.status == "done" and world.commands.was_carried_out(record), WORKS, record)


def _as_supervisor(server, action, *arguments):
    return server.act(SUPERVISOR, partial(action, SUPERVISOR, *arguments))


def _within(world, seconds, rule, remaining):
    for _ in range(seconds):
        for _ in range(round(1 / STEP)):
            world.advance()
        if not (left := remaining()):
            return
    raise Violation(f"{rule}: {left}")
