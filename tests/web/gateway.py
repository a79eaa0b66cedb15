"""A small project, and its gateway played by hand over real UDP."""

import socket
import time
from itertools import count

from app.exchange.folder import read_folder
from app.railway.impulses import Bits
from app.resources import DEMO_PROJECT
from backends.wire import Codec, Composite, Header, Ts, TuReaction
from tests.ports import HOST, free_port

CODEC = Codec()
SERVER, GATEWAY = 0x0200, 0x0400
PATIENCE, _REPEAT_AFTER = 30.0, 2.0
AT_REST = {"lipki": ("1.пк", "2.пк", "Н.КПп", "Ч.КПп", "1.Ф", "2.Ф"), "v": ("1/3.пк",)}

# Station В has the address that the wire vectors use.
_SETTINGS = """
format = 1
name = "Проба"
timezone = "Europe/Minsk"

[links.main]
backend = "trakt"
listen = ["{listen}"]
gateways = ["{gateway}"]
stale_after = {stale_after}
control_interval = 50

[[stations]]
id = "lipki"
name = "Липки"
link = "main"
address = 0x0330

[[stations]]
id = "v"
name = "Станция В"
link = "main"
address = 0x0310
"""


def udp_socket():
    sock = socket.socket(type=socket.SOCK_DGRAM)
    sock.bind((HOST, free_port()))
    sock.settimeout(PATIENCE)
    return sock


def address_of(sock):
    return "{}:{}".format(*sock.getsockname())


def free_addresses():
    return f"{HOST}:{free_port()}", f"{HOST}:{free_port()}"


def repeating(send):
    """For a waiting loop: sends now and then, as a KP does. A starved server drops a datagram."""
    due = 0.0

    def send_if_due():
        nonlocal due
        if time.monotonic() >= due:
            send()
            due = time.monotonic() + _REPEAT_AFTER

    return send_if_due


def small_project(listen, gateway, stale_after=60):
    """The files of a project with the demo's loop Липки and its station В."""
    folders = tuple(f"stations/{station}/" for station in AT_REST)
    files = {p: text for p, text in read_folder(DEMO_PROJECT).items() if p.startswith(folders)}
    settings = _SETTINGS.format(listen=listen, gateway=gateway, stale_after=stale_after)
    return files | {"project.toml": settings}


class Gateway:
    """Says only what a test tells it to, and answers no command by itself."""

    def __init__(self, sock, listen, model, clock):
        host, port = listen.split(":")
        self._socket, self._server = sock, (host, int(port))
        self._model, self._clock = model, clock
        self._ids = count(1)

    def header(self, station, *, age=0):
        address = self._model.stations[station].station.address
        return Header(SERVER, address, int(self._clock().wall) - age, next(self._ids) % 256)

    def ts(self, station, impulses, header=None):
        """A datagram with just these steady impulses on."""
        rows = self._model.stations[station].station.ts
        bits = {row.name: row.bit for row in rows}
        value, size = sum(1 << bits[name] for name in impulses), max(row.bit for row in rows) + 1
        return self._wrap(Ts(header or self.header(station), Bits(value, size)))

    def send(self, datagram):
        self._socket.sendto(datagram, self._server)

    def react(self, station, tu, status):
        names = tu.code, tu.header.id, tu.header.time
        self.send(self._wrap(TuReaction(self.header(station), status, *names)))

    def next_tu(self):
        (tu,) = CODEC.decode(self._socket.recv(2048)).messages
        return tu

    def tus(self):
        """Those that have come and not been taken. A TU leaves before its request is answered."""
        found = []
        self._socket.settimeout(0.05)
        try:
            while True:
                found += CODEC.decode(self._socket.recv(2048)).messages
        except TimeoutError:
            return found
        finally:
            self._socket.settimeout(PATIENCE)

    def _wrap(self, message):
        return CODEC.encode(Composite(Header(0, GATEWAY, message.header.time, 0), (message,)))
