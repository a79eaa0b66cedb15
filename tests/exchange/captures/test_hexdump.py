import pytest

from app.exchange.captures.hexdump import read_hex
from app.exchange.problems import ProjectError
from tests.exchange.captures.hexdumps import DATA, FORMS, HALVES, ROW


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
