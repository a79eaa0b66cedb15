"""Users who act at random. Mostly it is the right person, or little would ever be sent."""

from dataclasses import replace
from functools import partial
from itertools import count

from app.control.authority import Place
from app.control.flights import CommandRecord
from app.control.handovers import Handover
from app.control.protection import Block
from app.control.refusals import Refusal
from app.control.route_choice import choose
from app.control.route_jobs import RouteJob
from tests.control.shift import CAST, DISPATCHER, ENERGY, HUB, OPERATOR, RELIEF, SUPERVISOR, VIEWER
from tests.soak.truth import require
from tests.soak.viewer import Viewer

SAME_PICTURE = "a snapshot equals the changes before it"

_STAFF = (DISPATCHER, RELIEF, SUPERVISOR, OPERATOR, HUB, ENERGY, VIEWER)
_NEXT_STEP = {"awaiting_approval": "approve", "approved": "prepare", "armed": "execute"}
_HABITS = {
    "command": 12,
    "route": 6,
    "cancel_route": 2,
    "ask_responsible": 3,
    "responsible_step": 24,
    "resend": 4,
    "take_control": 5,
    "pass_control": 2,
    "answer_handover": 4,
    "block": 2,
    "acknowledge": 2,
    "revoke_rights": 1,
    "restore_rights": 5,
    "open_browser": 1,
}


class People:
    def __init__(self, world):
        self._world, self._chance = world, world.chance
        self._request_ids = map("q{}".format, count())
        self._posted = []

    def act(self):
        server = self._world.leader
        if server is None or server.frozen:
            return
        self._server, self._desk = server, server.desk
        self._model = self._chance.choice(list(self._world.model.stations.values()))
        (habit,) = self._chance.choices(list(_HABITS), _HABITS.values())
        try:
            getattr(self, habit)()
        except Refusal as refusal:
            self._world.totals["requests turned down", refusal.cause.reason] += 1

    def command(self):
        plain = [c for c in self._model.commands.values() if not c.preliminary]
        command = self._chance.choice(plain[: self._chance.choice([4, len(plain)])])
        self._send(command, ENERGY if command.duty == "power" else self._holder())

    def ask_responsible(self):
        pairs = [c for c in self._model.commands.values() if c.preliminary]
        if len([r for r in self._desk.book.open(CommandRecord) if r.preliminary]) < 2:
            self._send(self._chance.choice(pairs), self._holder())

    def responsible_step(self):
        waiting = [r for r in self._desk.book.open(CommandRecord) if r.status in _NEXT_STEP]
        for record in self._one_of(waiting):
            step = self._mostly(_NEXT_STEP[record.status], ["approve", "execute", "cancel"])
            user = self._who(SUPERVISOR if step == "approve" else self._world.users[record.user])

            def take(now, record=record, step=step, user=user):
                getattr(self._desk.responsible, step)(user, record, now)
                self._world.commands.asked[record.id] = now.steady
                if step == "approve":
                    self._world.commands.approvers[record.id] = user.name

            self._server.act(user, take)

    def route(self):
        route = self._chance.choice(list(self._model.routes.values()))
        way = choose(self._model, route.entry, route.exit, route.kind, route.variant)
        station, queue = self._model.id, self._chance.random() < 0.3
        self._post(
            self._who(self._holder()),
            lambda desk, user, key, now: desk.routes.request(user, station, way, key, queue, now),
        )

    def cancel_route(self):
        for job in self._one_of([j for j in self._desk.book.remembered(RouteJob) if j.commands]):
            user, route = self._who(self._world.users[job.user]), (job.station, job.routes[0])
            if self._chance.random() < 0.3:
                self._do(self._desk.routes.automate, user, *route, True)
            else:
                self._post(
                    user, lambda desk, *who, r=route: desk.routes.cancel(who[0], *r, *who[1:])
                )

    def resend(self):
        for post in self._one_of(self._posted[-8:]):
            self._world.totals["requests", "resent"] += 1
            post()

    def take_control(self):
        self._do(self._desk.take_control, self._who(DISPATCHER), Place(self._model.id))

    def pass_control(self):
        districts = [district.id for district in self._model.station.districts]
        place = Place(self._model.id, self._chance.choice(["", *districts]))
        desk, holder, other = self._desk, self._who(self._holder()), self._chance.choice(_STAFF[:5])
        moves = [
            (desk.handovers.offer, holder, other.name, [place], ""),
            (desk.handovers.ask, other, place, ""),
            (desk.authority.take_over, self._who(SUPERVISOR), place, "why"),
            (desk.authority.release, holder, place),
        ]
        self._do(*self._chance.choices(moves, [8, 8, 1, 4])[0])

    def answer_handover(self):
        for handover in self._one_of(self._desk.book.open(Handover)):
            answer = self._mostly(self._desk.handovers.accept, [self._desk.handovers.decline])
            self._do(answer, self._who(self._world.users[handover.awaits]), handover)

    def block(self):
        protection, user = self._desk.protection, self._who(self._holder())
        for block in self._one_of(self._desk.book.open(Block, self._model.id)):
            self._do(protection.lift, user, block)
            return
        movable = [key for key in self._model.objects if key.startswith(("point:", "signal:"))]
        block = Block(station=self._model.id, object=self._chance.choice(movable), note="work")
        self._do(protection.block, user, block)

    def acknowledge(self):
        alarms = self._server.core.monitor.alarms
        for alarm in self._one_of(alarms.open()):
            self._do(alarms.acknowledge, self._who(self._holder()), alarm)

    def revoke_rights(self):
        user = self._chance.choice([self._holder(), *_STAFF[:3], ENERGY])
        losses = [{"active": False}, {"roles": VIEWER.roles}, {"stations": frozenset({"v"})}]
        self._world.totals["requests", "rights revoked"] += 1
        self._world.set_users([*CAST, replace(user, **self._chance.choice(losses))])

    def restore_rights(self):
        self._world.set_users(CAST)

    def open_browser(self):
        viewer = Viewer(self._server)
        for station in viewer.read():
            require(
                viewer.screens[station] == self._server.viewer.screens[station],
                SAME_PICTURE,
                station,
            )
        viewer.leave()

    def _send(self, command, user):
        what = self._model.id, command.name
        self._post(
            self._who(user),
            lambda desk, user, key, now: desk.command(user, *what, key, "why", now),
        )

    def _post(self, user, action):
        """A request that may be sent again later, to whichever server there is by then."""
        key = next(self._request_ids)

        def post():
            current = self._world.users[user.name]
            act = partial(action, self._desk, current, key)
            self._server.act(current, act, key, lambda _: True)

        self._posted.append(post)
        post()

    def _do(self, action, user, *arguments):
        user = self._world.users[user.name]
        self._server.act(user, partial(action, user, *arguments))
        self._world.totals["requests", action.__name__.replace("_", " ")] += 1

    def _holder(self):
        hold = self._desk.authority.holder(Place(self._model.id))
        return self._world.users[hold.user if hold else DISPATCHER.name]

    def _who(self, rightful):
        return self._world.users[self._mostly(rightful, _STAFF).name]

    def _mostly(self, usual, others):
        return usual if self._chance.random() < 0.85 else self._chance.choice(others)

    def _one_of(self, items):
        return [self._chance.choice(items)] if items else []
