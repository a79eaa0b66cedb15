import asyncio
import gzip
import subprocess
import tomllib

import pytest

from app.exchange.captures.pcap import pcap_chunks
from app.exchange.captures.udp import wrap
from app.railway.clock import Instant
from app.railway.impulses import Bits
from app.railway.packets import Packet, Peer
from app.railway.project import Station
from backends.trakt import TraktLink, TraktOptions
from tests.backends.trakt.recorded import GATEWAYS, LISTEN, T, codec_for, exchange
from tests.cli.shell import COMMAND, call
from tests.web.gateway import PATIENCE, udp_socket

TS = "120001050002100300b95569010001826584"
ODD_OPTIONS = [
    {},
    {"byte_order": "big", "crc": "modbus"},
    {"crc": "x-25", "crc_byte_order": "big"},
    {"byte_order": "big", "crc": {"poly": 0x1021, "init": 0xBEEF}, "crc_byte_order": "big"},
    {"crc": {"poly": 0x1021, "init": 0x0102, "reverse": True, "xor_out": 0xA55A}},
]


def saved(path, packets):
    path.write_bytes(b"".join(pcap_chunks(packets)))
    return path


@pytest.mark.parametrize("secret", ODD_OPTIONS)
def test_the_printed_table_makes_a_link_that_accepts_the_capture(tmp_path, secret):
    with udp_socket() as main, udp_socket() as reserve:
        with udp_socket() as first, udp_socket() as second:
            listen = [Peer(*sock.getsockname()) for sock in (first, second)]
        gateways = {Peer(*sock.getsockname()): sock for sock in (main, reserve)}
        packets = exchange(codec_for(**secret), 0x0207, listen, list(gateways))
        noise = Packet(b"other traffic", T, Peer("127.0.0.1", 53), Peer("127.0.0.1", 53))
        status, out, _ = call("decode", "--summary", saved(tmp_path / "c.pcap", [noise, *packets]))
        table = tomllib.loads(out[out.index("[links.") :])["links"]["main"]
        assert (status, table.pop("backend"), out.count(", certain.")) == (0, "trakt", 2)
        assert (table["listen"], table["dispatcher_address"]) == (list(map(str, listen)), 0x0123)
        assert table["gateways"] == list(map(str, gateways))
        stations, events = [Station(f"{kp:x}", "", "main", kp) for kp in (0x310, 0x330)], []
        link = TraktLink(TraktOptions(**table), stations, events.append, lambda: Instant(T, 0))

        async def replay():
            dealt_with = asyncio.Queue()
            link.tap = dealt_with.put_nowait
            await link.start()
            inward = [packet for packet in packets[:-2] if packet.source in gateways]
            for packet in inward:
                gateways[packet.source].sendto(packet.data, packet.destination)
                await dealt_with.get()
            await link.stop()

        asyncio.run(asyncio.wait_for(replay(), PATIENCE))
    assert [name for name, n in link.status().counters.items() if n and "dropped" in name] == []
    assert {e.station: e.inputs.main for e in events} == {"310": Bits(5, 16), "330": Bits(5, 40)}


def test_hex_comes_from_arguments_a_file_or_standard_input(tmp_path):
    (tmp_path / "a.txt").write_text(f"{TS[:10]}\n{TS[10:]}", "utf-16")
    (tmp_path / "a.bin").write_bytes(bytes.fromhex(TS))
    piped = subprocess.run([*COMMAND, "decode"], input=TS, capture_output=True, encoding="utf-8")
    ways = [[TS], bytes.fromhex(TS).hex(" ").split(), [tmp_path / "a.txt"], [tmp_path / "a.bin"]]
    outputs = [piped.stdout, *(call("decode", *way).out for way in ways)]
    (fields,) = {out.partition("\n")[2] for out in outputs}
    assert "000e  01 82        Inputs set in 0–15     0 9 15\n" in fields


def test_a_dump_may_have_its_headers():
    out = call("decode", wrap(bytes.fromhex(TS), GATEWAYS[0], LISTEN[0]).hex()).out
    assert "127.0.0.1:47511 → 127.0.0.1:47501  18 bytes" in out


def test_a_project_gives_names_and_flags_give_options(folder):
    assert "0x0310  Станция В" in call("decode", TS, "--project", folder).out
    assert " 7 8 14\n" in call("decode", TS, "--bit-order", "msb").out
    assert "0x0200  Server" not in call("decode", TS, "--option", "address=0x0201").out
    status, out, err = call("decode", TS, "--crc", "kermit")
    assert (status, "The CRC is 0x8465" in err, 'crc = "crc-ccitt-false"' in out) == (1, True, True)


def test_a_cut_capture_is_read_under_the_options_found(tmp_path):
    path = saved(tmp_path / "c", exchange(codec_for(byte_order="big", crc="kermit")))
    path.write_bytes(gzip.compress(path.read_bytes()[:-9]))
    status, out, err = call("decode", path, "--port", 47502)
    assert (status, out.count(", frame "), "✗" in out) == (0, 12, False)
    assert "truncated inside a frame; frames read before it: 23" in err


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["12", "0z"], "argument:2: error: column 2: '0z' is not hex"),
        ([TS, TS[:-2], TS], "argument:2: The length field says 18, but 17 bytes came"),
        ([TS[:-2] + "00"], "argument:1: The CRC is 0x0065, and should be 0x8465"),
        (["00" * 3000], "The length field says 0"),
        ([""], "no bytes to decode"),
        (["missing.pcap"], "missing.pcap: cannot be read"),
        ([TS, "--crc", "crc-32"], "Option crc: 'crc-32' has 32 bits"),
        ([TS, "--crc", "{init=1}"], "Option crc"),
        ([TS, "--byte-order", "middle"], "Option byte_order"),
        ([TS, "--option", "address"], "KEY=VALUE"),
        ([TS, "--backend", "none"], "no backend named"),
        ([TS, "--port", "1"], "No datagram is from or to port 1"),
    ],
)
def test_bad_input_names_the_place_and_cause(arguments, said):
    status, _, err = call("decode", *arguments)
    assert status == 1
    assert said in err


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"\xd4\xc3\xb2\xa1\2\0", "truncated inside its header"),
        (b"\x89PNG\0", "neither pcap, pcapng nor hex"),
        (b"\x1f\x8b\x08", "gzip file is damaged"),
    ],
)
def test_a_bad_file_is_told_as_such(tmp_path, content, said):
    (tmp_path / "f").write_bytes(content)
    status, _, err = call("decode", tmp_path / "f")
    assert status == 1
    assert said in err


@pytest.mark.parametrize("value", ["9" * 5000, "[" * 5000], ids=["long", "deep"])
def test_an_option_that_toml_cannot_hold_is_refused(value):
    status, _, err = call("decode", "00", "--option", f"address={value}")
    assert status == 1 and err.startswith("Option address:")
