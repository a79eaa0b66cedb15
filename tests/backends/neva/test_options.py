from dataclasses import replace
from random import Random

import pytest
from pydantic import ValidationError

from app.railway.tables import TuRow
from backends.neva import requests
from backends.neva.decoder import NevaDecoder
from tests.backends.neva.air import cycle, line_set, options, station


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ({"slot_ms": 225}, "whole number of slices"),
        ({"impulses": 25}, "slot_ms must be 232 or more"),
        ({"slots": 25}, "longer than cycle_ms"),
        ({"stale_after": 6}, "longer than two cycles"),
        ({"system": "luch"}, "give tu_word"),
        ({"tu_word": "1SSX"}, "0, 1, S and C"),
        ({"stations": {"a": line_set(1, 1, 24, 2)}}, "a group of a lies past the last slot"),
        ({"stations": {"a": line_set(64, 1, 1)}}, "more of S"),
        (
            {"stations": {"a": line_set(1, 2, 1, 3), "b": line_set(2, 2, 3)}},
            "slot 3 of sub-channel 2 is given to a and to b",
        ),
        ({"stations": {"a": line_set(1, 1, 1), "b": line_set(1, 2, 1)}}, "have one number"),
    ],
)
def test_a_wrong_option_is_explained(written, message):
    with pytest.raises(ValidationError, match=message):
        options(**written)


def test_stations_that_do_not_fit_are_named():
    large = replace(station("a", 41), tu=(TuRow(8192, "Н"),))
    assert [(place, str(text)) for place, text in options().misfits([large, station("b", 1)])] == [
        (("stations", "a", "groups"), "too few groups: the TS table needs 3"),
        (("stations", "a"), "TU code 8192 needs more of C in tu_word"),
        (("stations",), "station b is given no groups"),
    ]
    assert not list(options().misfits([station("a", 40)]))


def test_the_systems_differ_only_in_their_tu():
    assert options(system="minsk").word == options().word
    assert options(system="luch", view_only=True).three_phase
    assert options().pace() == pytest.approx((5.376, 1.056))


def test_a_word_follows_its_make_up():
    assert requests.spell("1SSSCC0CC", 0b011, 0b1001) == "101110001"
    assert requests.read("1SSSCC0CC", "101110001") == (0b011, 0b1001)
    assert requests.read("1SSSCC0CC", "101110101") is None


def test_a_request_with_any_bit_turned_is_refused():
    word = requests.Word(three_phase=False, channel=2, element_ms=48, elements="101")
    frame = requests.encode(word)
    assert frame[:-2].hex(" ") == "ff 06 00 02 30 01 00 01"
    assert requests.decode(frame) == word
    for bit in range(8 * len(frame)):
        assert requests.decode((int.from_bytes(frame) ^ 1 << bit).to_bytes(len(frame))) is None


def test_the_monitor_explains_any_bytes():
    link = options()
    decoder = NevaDecoder(link.model_dump(), [replace(station("a", 1), tu=(TuRow(5, "Н"),))])
    word = requests.encode(requests.Word(False, 1, 48, requests.spell(link.word, 1, 5)))
    sync = requests.encode(requests.Sync(False, 3360))
    assert decoder.split(word + sync) == [word, sync]
    (part,) = decoder.explain(word)
    assert (part.station, part.fields[1].notes[1]) == ("a", "Н")
    assert decoder.explain(sync)[0].fields[0].value == "3360"
    (field,) = decoder.explain(cycle(link, {(1, 1): 0})[65:115])[0].fields
    assert (field.value, field.notes) == ("13–22", ("1: ..11111000",))
    random = Random(1)
    assert all(decoder.explain(random.randbytes(41))[0].damage for _ in range(200))
