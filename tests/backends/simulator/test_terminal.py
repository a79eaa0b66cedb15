import asyncio
import os

import pytest

from app.link import LinkError
from backends.common.ways import SerialWay
from backends.conformance.virtual import VirtualLoop
from backends.simulator.terminal import AVAILABLE, Terminal

pytestmark = pytest.mark.skipif(not AVAILABLE, reason="No pseudo-terminals")


@pytest.fixture
def run():
    with asyncio.Runner(loop_factory=VirtualLoop) as runner:
        yield runner.run


async def plug(path, deliver=lambda _: None):
    return Terminal(SerialWay(name="main", path=str(path), baud=200), deliver, paced=True)


def test_a_paced_line_keeps_to_its_baud_rate_both_ways_and_leaves_nothing(run, tmp_path):
    async def exchange():
        terminal.send(bytes(40))
        os.write(port, bytes(40))
        await asyncio.sleep(1.025)

    delivered = []
    terminal = run(plug(tmp_path / "port", delivered.extend))
    port = os.open(tmp_path / "port", os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
    run(exchange())
    assert len(os.read(port, 100)) == len(delivered) == 20
    os.close(port)
    run(terminal.close())
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kind", ["file", "link", "dangling link"])
def test_what_is_not_its_own_is_not_replaced(run, tmp_path, kind):
    path, mine = tmp_path / "port", tmp_path / "mine"
    if kind != "dangling link":
        mine.write_text("mine")
    mine.rename(path) if kind == "file" else path.symlink_to(mine)
    before = path.lstat().st_ino, sorted(tmp_path.iterdir())
    with pytest.raises(LinkError, match="something else is there"):
        run(plug(path))
    assert (path.lstat().st_ino, sorted(tmp_path.iterdir())) == before


def test_its_own_link_is_replaced_after_a_crash_but_not_while_in_use(run, tmp_path):
    path = tmp_path / "port"
    path.symlink_to(tmp_path / "gone")
    (tmp_path / ".port.trakt-arm-simulator").write_text(str(tmp_path / "gone"))
    terminal = run(plug(path))
    with pytest.raises(LinkError, match="another simulator has it"):
        run(plug(path))
    assert path.is_char_device()
    run(terminal.close())


def test_the_place_of_real_devices_is_refused(run, tmp_path, monkeypatch):
    monkeypatch.setattr("backends.simulator.terminal._DEVICES", tmp_path)
    with pytest.raises(LinkError, match="a place for real devices"):
        run(plug(tmp_path / "ttyS0"))
    assert not list(tmp_path.iterdir())
