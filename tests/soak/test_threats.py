"""The seven threats of docs/threats.md, over real UDP to the real server."""

import socket

import pytest

from tests.web.gateway import AT_REST
from tests.web.server import Server, answer, refusal, until

STALE_AFTER = 60
DONE = 4
PLUS = set(AT_REST["lipki"])
MINUS = PLUS - {"1.пк"} | {"1.мк"}


class Line:
    """The gateway's end, and what becomes of point 1 at Липки, which begins in plus."""

    def __init__(self, server):
        self.server, self.gateway = server, server.gateway
        self.client = server.take("lipki")

    def ts(self, impulses, header=None):
        return self.gateway.ts("lipki", impulses, header)

    @property
    def point(self):
        return self.server.state("lipki")["objects"]["point:1"]["state"]

    def count(self, name):
        return self.server.call(lambda: self.server.system.links.statuses()["main"].counters[name])

    def shows(self, datagram, point):
        self.gateway.send(datagram)
        until(lambda: self.point == point)

    def drops(self, datagram, cause, send=None):
        point, before = self.point, self.count(f"dropped_{cause}")
        (send or self.gateway.send)(datagram)
        until(lambda: self.count(f"dropped_{cause}") > before)
        assert self.point == point

    def skip(self, seconds):
        """Returns once the port no longer takes what arrives for a backlog."""
        self.server.skip(seconds)
        before = self.count("dropped_length")
        until(lambda: self.gateway.send(b"?") or self.count("dropped_length") > before)

    def command(self, name, request_id="r1"):
        body = {"name": name, "request_id": request_id}
        return self.client.post("stations/lipki/commands", json=body)

    def status(self, command):
        return answer(self.client.get(f"commands/{command['id']}"))["status"]


@pytest.fixture
def line(tmp_path):
    with Server(tmp_path, stale_after=STALE_AFTER) as server:
        yield Line(server)


def test_repetition_changes_nothing_and_keeps_nothing_alive(line):
    old, last = line.ts(MINUS), line.ts(PLUS)
    line.shows(old, "minus")
    line.shows(last, "plus")
    line.drops(old, "repeat")
    line.skip(STALE_AFTER / 2)
    line.drops(last, "repeat")
    line.skip(STALE_AFTER / 2)
    assert line.point == "unknown"
    line.drops(last, "repeat")


def test_deletion_ends_as_unknown_and_nothing_is_sent_again(line):
    command = answer(line.command("1.му"), 202)
    line.gateway.next_tu()
    line.skip(STALE_AFTER)
    assert (line.point, line.status(command)) == ("unknown", "unknown")
    assert refusal(line.command("1.му", "r2")) == (409, "stale")
    line.shows(line.ts(MINUS), "minus")
    assert (line.status(command), line.gateway.tus()) == ("unknown", [])


def test_insertion_of_what_is_meant_for_others_is_dropped(line):
    header = line.gateway.header("lipki")
    line.drops(line.ts(MINUS, header._replace(receiver=0x0777)), "wrong_receiver")
    line.drops(line.ts(MINUS, header._replace(sender=0x0777)), "unknown_sender")
    command = answer(line.command("1.му"), 202)
    tu = line.gateway.next_tu()
    other = type(tu)(tu.header._replace(id=tu.header.id + 1), tu.code)
    line.drops(other, "foreign_reaction", lambda tu: line.gateway.react("lipki", tu, DONE))
    assert line.status(command) in ("sent", "unknown")


def test_resequencing_never_takes_the_picture_back(line):
    first, second = line.ts(PLUS), line.ts(MINUS)
    line.shows(second, "minus")
    line.drops(first, "old")


def test_corruption_of_any_one_bit_is_noticed(line):
    sound = line.ts(MINUS)
    for bit in range(8 * len(sound)):
        line.gateway.send((int.from_bytes(sound) ^ 1 << bit).to_bytes(len(sound)))
    causes = ("dropped_crc", "dropped_length", "dropped_backlog")
    until(lambda: sum(map(line.count, causes)) == 8 * len(sound))
    assert line.point == "plus"
    line.shows(sound, "minus")


def test_delay_does_not_pass_old_news_for_live(line):
    held_up = line.ts(MINUS)
    line.skip(STALE_AFTER + 5)
    line.drops(held_up, "old")
    assert line.point == "unknown"
    line.shows(line.ts(MINUS), "minus")


def test_masquerade_fails_from_another_host_and_succeeds_from_the_gateways(line):
    host, port = line.server.model.project.links["main"].options["listen"][0].split(":")
    forgery, ours = line.ts(MINUS), (host, int(port))
    with socket.socket(type=socket.SOCK_DGRAM) as stranger:
        stranger.bind(("127.0.0.2", 0))
        line.drops(forgery, "foreign_host", lambda data: stranger.sendto(data, ours))
    # The limit of the protocol: any program on the gateway's host is believed.
    with socket.socket(type=socket.SOCK_DGRAM) as impostor:
        impostor.bind((host, 0))
        impostor.sendto(forgery, ours)
    until(lambda: line.point == "minus")
