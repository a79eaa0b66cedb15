"""Datagrams that no KP and no server sent, put on the simulated network as a gateway's own."""

from dataclasses import replace

from backends.simulator.record import Status
from backends.wire import GATEWAY_ADDRESSES, Composite, Header, Tu, TuReaction

FORGERIES = ("noise", "misaddressed", "back-dated", "TS", "post-dated TS", "answer", "TU")


def forge(world, kind):
    chance = world.chance
    genuine, (ts, *flags) = world.latest[chance.choice(sorted(world.latest))]
    station, stamp = genuine.station, int(world.field_clock().wall)
    ways, report = world.inward, None
    false = replace(ts, bits=ts.bits._replace(value=chance.getrandbits(ts.bits.size))), *flags

    def restamped(**changes):
        changes = {"id": (ts.header.id + 1) % 256, "time": stamp} | changes
        return tuple(replace(m, header=m.header._replace(**changes)) for m in false)

    match kind:
        case "noise":
            way = chance.choice(world.inward + world.outward)
            way.insert(chance.randbytes(chance.randrange(100)), None, world.step + 1)
            return
        case "misaddressed":
            messages = restamped(**{chance.choice(["receiver", "sender"]): 0x0777})
        case "back-dated":
            messages = restamped(time=stamp - 60)
            report = world.report_of(messages)._replace(serial=-1, sent=world.steady - 60)
        case "TS" | "post-dated TS":
            messages = restamped(time=stamp + (0 if kind == "TS" else chance.choice([5, 10**6])))
            report = world.report_of(messages)
        case "answer":
            status = chance.choice([Status.DONE, Status.REFUSED])
            messages = (TuReaction(restamped()[0].header, status),)
            world.commands.forged_answers[station].append(world.steady)
        case "TU":
            code = chance.choice(list(world.model.stations[station].commands.values())).code
            # An identifier that a server does not reach in one seed, to tell the two apart.
            header = Header(ts.header.sender, world.options.dispatcher_address, stamp, 255)
            ways, messages = world.outward, (Tu(header, code),)
            world.commands.forged_tus.add((station, code, header.id, stamp))
    gateway = chance.randrange(2)
    data = world.codec.encode(Composite(Header(0, GATEWAY_ADDRESSES[gateway], stamp, 0), messages))
    ways[gateway].insert(data, report and report._replace(forged=True), world.step + 1)
