import json

import pytest

from app.exchange.layouts.layout import MAX_ITEMS, MAX_LAYOUT_BYTES
from app.exchange.problems import ProjectError
from tests.exchange.layouts.ts2_files import imported, loops


def refusal(source):
    with pytest.raises(ProjectError) as caught:
        imported(source)
    return str(caught.value)


@pytest.mark.parametrize(
    ("item", "change", "cause"),
    [
        ("w", {"nextTiId": "9"}, "item 'w': nextTiId names '9', which is not in the file"),
        ("w", {"nextTiId": "x"}, "item 'w': nextTiId names 'x', which does not link back"),
        ("w", {"nextTiId": "w"}, "item 'w': nextTiId names the item itself"),
        ("p", {"reverseTiId": None}, "item 'p': reverseTiId is empty"),
        ("p", {"pairedTiId": "w"}, "item 'p': pairedTiId names 'w', which is not a point"),
        ("w", {"conflictTiId": "9"}, "item 'w': conflictTiId names '9'"),
        ("w", {"x": "left"}, "item 'w': x should be a valid number"),
        ("w", {"x": True}, "item 'w': x should be a valid number"),
        ("w", {"yf": float("nan")}, "item 'w': yf should be a finite number"),
        ("w", {"realLength": -1}, "item 'w': realLength should be greater than or equal to 0"),
        ("w", {"nextTiId": ["a"]}, "item 'w': nextTiId should be a valid string"),
        ("w", {"__type__": "Bridge"}, "item 'w': __type__ must be one of"),
    ],
)
def test_a_bad_item_is_named(item, change, cause):
    source = loops()
    source["trackItems"][item] |= change
    assert f"in.json:1: error: {cause}" in refusal(source)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"beginSignal": "w"}, "beginSignal 'w' is not a signal"),
        ({"endSignal": None}, "endSignal is missing"),
        ({"directions": {"a": 1}}, "directions names 'a', which is not a point"),
        ({"directions": {"p": 2}}, "directions.p should be '0' or '1'"),
    ],
)
def test_a_bad_route_is_named(change, cause):
    source = loops()
    source["routes"]["1"] |= change
    assert f"route '1': {cause}" in refusal(source)


BAD_FILES = {
    "the file is empty": lambda: b" \n",
    "this is not a ts2 simulation": lambda: b"bit,name",
    "there is no trackItems": lambda: b"{}",
    "the layout has no track": lambda: b'{"trackItems": {}}',
    "trackItems must be an object": lambda: b'{"trackItems": [1]}',
    "in.json:2: error: not valid JSON": lambda: b'{"trackItems":\n{',
    "in.json:2: error: byte 0xD1 is not UTF-8": lambda: '{\n"Ст": 1}'.encode("cp1251"),
    "the key '1' is given twice": lambda: b'{"trackItems": {"1": 1, "1": 2}}',
    "nested too deep": lambda: b'{"a":' + b"[" * 200_000,
    "too many digits": lambda: b'{"a":' + b"1" * 5000 + b"}",
    "over 2,000,000 values": lambda: b'{"a":[' + b"0," * 2_000_000,
    "over 50,000 entries": lambda: {"trackItems": dict.fromkeys(range(MAX_ITEMS + 1))},
    "over 50 MB": lambda: b"{" * (MAX_LAYOUT_BYTES + 1),
    "and 80 more": lambda: {"trackItems": dict.fromkeys(range(100))},
}


@pytest.mark.parametrize("cause", BAD_FILES)
def test_a_bad_file_is_refused(cause):
    assert cause in refusal(BAD_FILES[cause]())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_the_same_layout_saved_another_way(encoding):
    text = json.dumps(loops(), indent=1, sort_keys=True).replace("\n", "\r\n")
    assert imported(text.encode(encoding)).files == imported(loops()).files
