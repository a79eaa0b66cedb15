"""The port on a pseudo-terminal, with each event loop and a clock that the test moves."""

import asyncio
from collections import Counter

import pytest
from serial import Serial

from app.link import LinkError
from app.railway.clock import Instant
from backends.common.framer import unframed
from backends.common.serial import SerialPort
from backends.common.ways import SerialWay
from backends.simulator import terminal
from tests.backends.common.loops import LOOPS

pytestmark = pytest.mark.skipif(not terminal.AVAILABLE, reason="No pseudo-terminals")


class Line:
    def __init__(self, path):
        self.way = SerialWay(name="main", path=str(path), baud=9600, stop_bits=2)
        self.now, self.counters = Instant(0, 0), Counter()
        self.read, self.delivered = b"", b""
        self.port = self.terminal = None

    def plug(self):
        self.terminal = terminal.Terminal(self.way, self._deliver, paced=False)

    async def open(self):
        self.port = await SerialPort.open(self.way, unframed, self.counters, lambda: self.now)
        self.port.watch(self.poll)

    async def close(self):
        if self.port:
            self.port.close()
        if self.terminal:
            await self.terminal.close()

    def poll(self):
        self.read += b"".join(data for data, _ in self.port.read(1))

    async def until(self, condition):
        async with asyncio.timeout(10):
            while not condition():  # noqa: ASYNC110
                await asyncio.sleep(0.002)

    def _deliver(self, data):
        self.delivered += data


@pytest.fixture(params=[name for name in LOOPS if name != "polling"])
def play(request, tmp_path):
    line = Line(tmp_path / "port")
    with asyncio.Runner(loop_factory=LOOPS[request.param]) as runner:
        yield lambda scene: runner.run(scene(line))
        runner.run(line.close())


def test_a_port_that_is_missing_or_vanishes_is_opened_again(play, caplog):
    async def scene(line):
        await line.open()
        assert line.port.problem == "No such file or directory"
        for round in (1, 2):
            assert not line.port.send(b"lost")
            line.plug()
            line.now = line.now.after(0.5)
            line.poll()
            await line.until(lambda: line.port.is_open)
            line.terminal.send(b"\r\n\x00\x11\x13\xff")
            await line.until(lambda: line.read)
            assert (line.read, line.counters["port_errors"]) == (b"\r\n\x00\x11\x13\xff", round)
            line.read = b""
            await line.terminal.close()
            await line.until(lambda: not line.port.is_open)
        assert line.delivered == b""
        assert f"{line.way.path} cannot be used: No such file or directory." in caplog.text

    play(scene)


def test_nothing_is_queued_behind_a_busy_or_stalled_line(play, monkeypatch):
    async def scene(line):
        line.plug()
        await line.open()
        assert line.port.send(bytes(96)) and not line.port.send(b"second")
        line.now = line.now.after(0.109)
        assert not line.port.is_free
        line.now = line.now.after(0.002)
        assert line.port.is_free
        await line.until(lambda: len(line.delivered) == 96)
        # A pseudo-terminal never says that output waits, as a stalled UART does.
        discarded = []
        monkeypatch.setattr(Serial, "out_waiting", 5)
        monkeypatch.setattr(Serial, "reset_output_buffer", lambda _: discarded.append(True))
        assert not line.port.send(b"third")
        line.now = line.now.after(0.3)
        line.poll()
        assert (len(discarded), line.counters["stalls"]) == (1, 1)

    play(scene)


def test_a_full_buffer_refuses_and_does_not_block(play):
    async def scene(line):
        line.plug()
        await line.open()
        assert not line.port.send(bytes(1 << 20))
        assert line.counters["stalls"] == 1

    play(scene)


def test_a_port_that_another_server_has_is_one_sentence(play):
    async def scene(line):
        line.plug()
        await line.open()
        with pytest.raises(LinkError, match=r"^Cannot open .*port: it is already in use\.$"):
            await line.open()

    play(scene)


def test_a_file_that_is_no_port_is_left_as_it_was(play, tmp_path):
    async def scene(line):
        await line.open()
        assert line.port.problem and not line.port.send(b"TU")

    (tmp_path / "port").write_text("mine")
    play(scene)
    assert (tmp_path / "port").read_text() == "mine"
