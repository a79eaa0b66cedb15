import pytest

from app.exchange.captures.hexdump import read_hex
from app.exchange.problems import ProjectError

# Its last line reads "12" in a dump's column of text.
DATA = bytes.fromhex("120001050002100300b9556901000182 3132")
ROW, WORDS, TEXT = DATA[:16].hex(" "), DATA[:16].hex(" ", 2), "..........Ui...."
HALVES = f"{DATA[:8].hex(' ')}  {DATA[8:16].hex(' ')}"

FORMS = {
    "bare": DATA.hex(),
    "upper case, with a mark": "\ufeff" + DATA.hex(" ").upper() + "\r\n",
    "colons": DATA.hex(":"),
    "dashes": DATA.hex("-"),
    "no-break spaces": DATA.hex(" ").replace(" ", "\xa0"),
    "one number": "0x" + DATA.hex(),
    "C": "{" + ", ".join(map(hex, DATA)) + "}; /* TS */",
    "escapes": '"' + "".join(f"\\x{byte:02x}" for byte in DATA) + '"',
    "wrapped": f"# a TS\n{DATA[:5].hex()}\n{DATA[5:].hex()}  # the rest",
    "xxd": f"00000000: {WORDS}  {TEXT}\n00000010: 3132{' ' * 37}12\n",
    "hexdump -C": f"00000000  {HALVES}  |{TEXT}|\n00000010  31 32     |12|\n00000012\n",
    "Wireshark": f"0000   {ROW}   {TEXT}\n0010   31 32         12",
    "tcpdump": f"12:00:00.1 IP a.1 > b.2: UDP\n\t0x0000:  {WORDS}  {TEXT}\n\t0x0010:  3132     12",
    "od": f"0000000 {ROW}\n0000020 31 32\n0000022",
    "no text": f"0000  {HALVES}\n0010  31 32",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_bytes(form):
    (block,) = read_hex("f", FORMS[form])
    assert b"".join(block.lines.values()) == DATA


def test_a_star_repeats_a_line_and_offset_0_starts_anew():
    text = f"00000000  {HALVES}\n*\n00000030  31\n00000000  32 33\n\n34\n\n35"
    found = [b"".join(block.lines.values()) for block in read_hex("f", text)]
    assert found == [DATA[:16] * 3 + b"1", b"23", b"4", b"5"]


def test_zeros_in_wrapped_hex_are_no_offset():
    (block,) = read_hex("f", "20 00\n00000000 07 00 00 00\n0000 0100")
    assert block.size == 14


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("12 00\n01 0g", "f:2: error: column 5: '0g' is not hex"),
        ("12 001", "f:1: error: column 4: '001' has an odd number of digits"),
        ("12 0С", "Cyrillic"),
        (f"0000  {ROW}\n0020  31", "f:2: error: the offset is 0020, but 16 (0x10) bytes"),
        ("0000  12 00  0g 05", "column 15"),
        ("0000000 0012 0501", "use hexdump -C"),
    ],
)
def test_what_is_not_hex_is_placed(text, said):
    with pytest.raises(ProjectError) as raised:
        read_hex("f", text)
    assert said in str(raised.value)
