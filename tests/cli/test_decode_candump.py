import pytest

from tests.cli.candump import DATA, FRAME, LOGGED
from tests.cli.shell import call

BINARY = " ".join(f"{byte:08b}" for byte in bytes.fromhex(DATA))
EXPLAINED = """\
  Document of the local bus
    0000  9d 74 58 3f  CAN identifier         0x1d74583f
    0000               Type of sender         3  slave
    0000               Folder group and id    0x0b 5  DQPS
    0000               Page of the document   2
    0000               Node of the bus        0xc1  МВЫВ1, line B
    0000               Reserve bits           1 11111
    0004  78 56 34 12  Value of the page      305419896 (0x12345678)
    0008  05 80        Time of the page       5  steps of 125 or 62.5 ms, overflowed
    000a  01 00        Additional parameter   1 (0x0001)
"""


@pytest.fixture
def decode(tmp_path, monkeypatch):
    def run(text, *flags, encoding="utf-8"):
        (tmp_path / "bus.log").write_bytes(text.encode(encoding))
        return call("decode", "bus.log", *flags)

    monkeypatch.chdir(tmp_path)
    return run


@pytest.mark.parametrize(
    ("line", "heading"),
    [
        (LOGGED, "2026-01-01 00:00:00.250000 UTC  can0"),
        (f"{LOGGED.lower()} R", "2026-01-01 00:00:00.250000 UTC  can0"),
        (f"  can0  {FRAME}   [8]  {DATA}", "can0"),
        (f"  can0  {FRAME}   [8]  {BINARY}", "can0"),
        (
            f" (000.012500)  vcan1  RX - -  {FRAME}   [8]  {DATA}   'xV4.....'",
            "(000.012500)  vcan1",
        ),
        (f"(2026-01-01 03:00:00.25) can0 {FRAME} [8] {DATA}", "(2026-01-01 03:00:00.25)  can0"),
        (f" \x1b[1m\x1b[31mcan0\x1b[0m  {FRAME}  [08]  {DATA}\x1b[0m", "can0"),
    ],
)
def test_every_form_gives_the_same_fields(decode, line, heading):
    status, out, _ = decode(f"\ufeff# КП 3\r\n{line}\r\n", encoding="utf-16-le")
    assert (status, out.split("\n\n")[0] + "\n") == (0, f"bus.log:2  {heading}\n{EXPLAINED}")


def test_anything_else_is_bytes(decode):
    lines = [
        "can0 123#0102",
        "can0 04000020##1" + "ab" * 12,
        f"can0 {FRAME}#R8",
        f"can0 {FRAME}#05",
    ]
    lines += ["can0 20000004 [8] 00 04 00 00 00 00 00 00 ERRORFRAME", "\tcontroller-problem{}"]
    status, out, _ = decode("\n".join(lines))
    assert (status, out.count("Uninterpreted bytes"), out.count("Value of")) == (0, 4, 0)
    assert "0 00000  should be 1 11111" in out
    assert decode("\n".join(lines), "--summary").out.splitlines() == [
        "      1  CAN error frame",
        "      1  CAN remote request",
        "      1  Node 0xc1 (МВЫВ1, line B): DQPS from slave",
        "      2  Other CAN frame",
    ]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (LOGGED[:-1], "not up to 8 bytes in hex"),
        (LOGGED + "00", "not up to 8 bytes in hex"),
        (f"can0 {FRAME} [8] 01 02", "claims 8 bytes, and has 2"),
        ("can0 FD74583F#00", "no CAN identifier"),
        ("can0 800#00", "no CAN identifier"),
        (f"(99999999999999.0) can0 {FRAME}#00", "no time of candump"),
        ("read: Network is down", "no line of candump"),
    ],
)
def test_a_bad_line_is_named_and_costs_only_itself(decode, line, cause):
    status, out, err = decode(f"{LOGGED}\n\n{line}\n{LOGGED}\n")
    assert (status, out.count(EXPLAINED)) == (1, 2)
    assert err.startswith("bus.log:3: ")
    assert cause in err


def test_the_backend_gives_the_meaning(decode):
    assert "(0x78563412)" in decode(LOGGED, "--byte-order", "big").out
    assert "mpc2 cannot explain a candump log" in decode(LOGGED, "--backend", "mpc2").err
