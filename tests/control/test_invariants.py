"""People, faults, restarts and the clock at random, against the invariants of audit.py."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import partial

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from app.control import responsible
from app.control.authority import Authority, Place
from app.control.commands import Commands
from app.control.desk import Desk
from app.control.flights import CommandRecord
from app.control.handovers import Handover
from app.control.refusals import Refusal
from app.control.route_jobs import RouteJob
from app.control.situation import Situation
from app.link import MishapKind as Kind
from app.railway.project import Rules
from tests.control import audit
from tests.control.rig import STEP, demo_part
from tests.control.shift import CAST, DISPATCHER, ENERGY, HUB, OPERATOR, RELIEF, SUPERVISOR

EXAMPLES = 60
# Shorter than the KP's own, so that the server alone has to keep it.
RULES = Rules(responsible_window=15)

people = st.sampled_from([DISPATCHER, RELIEF, SUPERVISOR, OPERATOR, HUB, ENERGY])
# None stands for whoever has the right, without whom little would ever be sent.
actors = st.sampled_from([None, None, None, RELIEF, SUPERVISOR, OPERATOR, HUB, ENERGY])
picks = st.integers(0, 200)
pauses = st.sampled_from([0, 0, STEP, 1, 1, 2, 7, 14, 15, 21])
faults = st.sampled_from(
    ["to_field", "from_field", "slow", "reactions", "failing", "stalled", "kp", "key", "track"]
)
pair_plans = st.tuples(
    picks,
    st.sampled_from([1, 16, 7, 14, 14.5, 0]),
    st.none() | st.tuples(faults, st.sampled_from([0, 21])),
    st.booleans(),
)


def pick(items, index):
    items = list(items)
    return items[index % len(items)] if items else None


class Work(RuleBasedStateMachine):
    def __init__(self, seen):
        super().__init__()
        self.seen = seen
        self.mending = {}

    @initialize(station=st.sampled_from(["lipki", "yasenets"]))
    def begin(self, station):
        self.shift = audit.AuditedShift(station, project=replace(demo_part(station), rules=RULES))
        self.shift.seen = self.seen
        self.model = self.shift.model.stations[station]

    @rule(user=actors, index=picks, pause=pauses)
    def command(self, user, index, pause):
        self.attempt(self.shift.command, pick(self.model.commands, index), self.who(user), "why")
        self.wait(pause)

    @rule(user=actors, index=picks, queue=st.booleans(), pause=pauses)
    def route(self, user, index, queue, pause):
        route = pick(self.model.routes.values(), index)
        request = partial(self.shift.route, kind=route.kind, variant=route.variant, queue=queue)
        self.attempt(request, route.entry, route.exit, self.who(user))
        self.wait(pause)

    @rule(user=actors, index=picks, automatic=st.booleans())
    def cancel_or_automate(self, user, index, automatic):
        if job := pick(self.shift.desk.book.remembered(RouteJob), index):
            if automatic:
                self.attempt(self.shift.automate, job.routes[0])
            else:
                self.attempt(self.shift.cancel, job.routes[0], self.who(user))

    @rule(plans=st.lists(pair_plans, min_size=2, max_size=3))
    def whole_pairs(self, plans):
        """Most of the danger lies between the two halves, so go there often."""
        for plan in plans:
            self.whole_pair(*plan)

    def whole_pair(self, index, pause, fault, meddle):
        self.attempt(self.shift.take, DISPATCHER)
        if record := self.ask(index):
            self.take_step("approve", record, None)
            if fault:
                self.fault(*fault)
            self.take_step("prepare", record, None)
            self.wait(0.5)
            if meddle:
                self.command(None, index, 0)
            self.wait(pause)
            self.take_step("execute", record, None)
            self.wait(1)

    @rule(index=picks)
    def ask_only(self, index):
        self.ask(index)

    @rule(
        step=st.sampled_from(["approve", "prepare", "execute", "cancel"]),
        user=actors,
        index=picks,
        pause=pauses,
    )
    def any_step(self, step, user, index, pause):
        pairs = (r for r in self.shift.desk.book.open(CommandRecord) if r.preliminary)
        if record := pick(pairs, index):
            self.take_step(step, record, user)
            self.wait(pause)

    @rule(
        move=st.sampled_from(["take", "offer", "ask", "take_over", "release"]),
        user=people,
        district=st.sampled_from(["", "", "yard"]),
        answer=st.sampled_from(["accept", "accept", "decline", None]),
    )
    def pass_control(self, move, user, district, answer):
        shift, desk, place = self.shift, self.shift.desk, Place(self.model.id, district)
        moves = {
            "take": (desk.take_control, user, place),
            "offer": (desk.handovers.offer, self.who(None), user.name, [place], ""),
            "ask": (desk.handovers.ask, user, place, ""),
            "take_over": (desk.authority.take_over, user, place, "why"),
            "release": (desk.authority.release, user, place),
        }
        self.attempt(shift.do, *moves[move])
        for handover in desk.book.open(Handover) if answer else ():
            awaited = shift.users[handover.awaits]
            self.attempt(shift.do, getattr(desk.handovers, answer), awaited, handover)

    @rule(user=people)
    def disable_for_a_moment(self, user):
        self.shift.set_users([replace(u, active=u is not user) for u in CAST])
        self.shift.set_users(CAST)
        self.attempt(self.shift.take, DISPATCHER)

    @rule(kind=faults, lasts=pauses)
    def fault(self, kind, lasts):
        self.switch(kind, True)
        self.mending[kind] = self.shift.elapsed + lasts + 1

    @rule(downtime=st.sampled_from([1, 10]), pause=pauses)
    def restart(self, downtime, pause):
        self.shift.restart(downtime)
        self.wait(pause)

    @rule(seconds=st.sampled_from([-3600, -5, 5, 3600]))
    def step_the_clock(self, seconds):
        self.shift.step_wall_clock(seconds)

    @rule(seconds=pauses)
    def wait(self, seconds):
        for _ in range(round(seconds / STEP)):
            self.shift.wait(STEP)
            for kind in [k for k, at in self.mending.items() if at <= self.shift.elapsed]:
                del self.mending[kind]
                self.switch(kind, False)

    @invariant()
    def one_controller_and_no_repeats(self):
        self.shift.holders()
        assert not self.shift.field.record.repeated

    def teardown(self):
        """Left alone, every command comes to a final outcome in the journal."""
        if hasattr(self, "shift"):
            for kind in self.mending:
                self.switch(kind, False)
            self.shift.wait(STEP)
            limit = responsible.APPROVAL_LASTS + 1
            self.shift.until(lambda: not self.shift.journal.open_records(CommandRecord), limit)

    def who(self, user):
        return user or self.shift.users[self.shift.holder() or DISPATCHER.name]

    def attempt(self, action, *arguments):
        with suppress(Refusal):
            return action(*arguments)

    def ask(self, index):
        command = pick((c for c in self.model.commands.values() if c.preliminary), index)
        return self.attempt(self.shift.command, command.name, self.who(None), "why")

    def take_step(self, step, record, user):
        rightful = SUPERVISOR if step == "approve" else self.shift.users[record.user]
        self.attempt(self.shift.step, step, record, user or rightful)

    def switch(self, kind, on):
        shift, mishap = self.shift, partial(self.shift.mishap, place=self.model.id, active=on)
        match kind:
            case "to_field" | "from_field":
                getattr(shift, kind).cut = on
            case "slow":
                shift.from_field.delay = 3 * on
            case "reactions":
                shift.reactions_lost = on
            case "failing" | "stalled":
                setattr(shift.journal, kind, on)
            case "kp":
                mishap(Kind.KP)
            case "key":
                mishap(Kind.RESERVE_KEY)
            case "track":
                mishap(Kind.FALSE_OCCUPANCY, subject="section:1П")


def explore(examples, phases=(Phase.generate, Phase.shrink)):
    seen = Counter()
    options = settings(
        max_examples=examples,
        stateful_step_count=30,
        phases=phases,
        deadline=None,
        database=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(3)(lambda: Work(seen)), settings=options)
    return seen


def test_the_invariants_hold():
    seen = explore(EXAMPLES)
    assert seen["executive"] >= EXAMPLES / 2, "too few pairs were completed to prove much"


def _send_regardless(desk, batch, stored, now, release=Desk.release):
    return release(desk, batch, True, now)


def _allow_longer(self, record, seconds, now, allow=responsible.Responsible._allow):
    allow(self, record, max(seconds, 19), now)


PLANTED = {
    "holder": (Authority, "veto", lambda *_: None, audit.ONE_CONTROLLER),
    "window": (responsible.Responsible, "_allow", _allow_longer, audit.PREPARED),
    "confirmation": (responsible.Responsible, "_confirmed", lambda *_: True, audit.PREPARED),
    "exclusion": (Commands, "exclusion", lambda *_: None, audit.NOTHING_BETWEEN),
    "freshness": (Situation, "staleness", lambda *_: None, audit.NOT_STALE),
    "journal": (Desk, "release", _send_regardless, audit.JOURNALLED),
}


def tempt_every_fault():
    """A fixed run of the machine's own rules, far quicker than a search for each fault."""
    work = Work(Counter())
    work.begin("lipki")
    work.command(RELIEF, 0, 1)
    work.whole_pair(0, 16, None, False)
    work.whole_pair(0, 1, None, True)
    record = work.shift.responsible("Ч.СА", "armed")
    work.fault("kp", 0)
    work.wait(2)
    work.take_step("execute", record, None)
    for kind in ("failing", "from_field"):
        work.fault(kind, 7)
        work.wait(7)
        work.command(None, 0, 2)


@pytest.mark.parametrize("name", PLANTED)
def test_the_audit_catches_a_planted_fault(monkeypatch, name):
    *fault, broken = PLANTED[name]
    tempt_every_fault()
    monkeypatch.setattr(*fault)
    with pytest.raises(AssertionError, match=broken):
        tempt_every_fault()
