from pathlib import Path

import pytest
from pydantic import ValidationError

from backends.common.counters import Count
from backends.trakt import TraktOptions
from tests.backends.trakt.bench import ENDPOINTS


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"listen": "127.0.0.1:1"}, "a list of one or two"),
        ({"listen": []}, "a list of one or two"),
        ({"listen": ["127.0.0.1"]}, "is not host:port"),
        ({"listen": [47501]}, "is not host:port"),
        ({"listen": ["::1:5"]}, "is not host:port"),
        ({"listen": ["127.0.0.1:65536"]}, "from 1 to 65535"),
        ({"listen": ["127.0.0.1:1"]}, "equally long"),
        ({"listen": ["127.0.0.1:1", "127.0.0.1:3"]}, "127.0.0.1:3 is given twice"),
        ({"stale_after": 0}, "greater than 0"),
        ({"stale_after": 61}, "less than or equal to 60"),
        ({"stale_after": float("nan")}, "stale_after"),
        ({"address": 0x10000}, "less than or equal to 65535"),
        ({"max_size": 47}, "greater than or equal to 48"),
        ({"rate": 0}, "rate.count"),
        ({"crc": "crc-99"}, "no CRC named 'crc-99'"),
        ({"crc": "crc-32"}, "has 32 bits"),
        ({"crc": {"poly": 0x104C11DB7}}, "16-bit"),
        ({"crc": {"poly": 0x1021, "start": 0}}, "start"),
        ({"statuses": {"-1": {"text": "ok", "verdict": "done"}}}, "status -1 is negative"),
        ({"stale": 5}, "Extra inputs"),
    ],
)
def test_a_bad_option_is_explained(options, words):
    with pytest.raises(ValidationError, match=words):
        TraktOptions(**ENDPOINTS | options)


def test_options_survive_json():
    options = TraktOptions(listen=["[::1]:1"], gateways=["localhost:2"], crc={"poly": 0x1021})
    assert options.listen == (("::1", 1),)
    assert TraktOptions.model_validate_json(options.model_dump_json()) == options


def test_the_reserve_is_tried_before_a_station_goes_stale():
    assert TraktOptions(**ENDPOINTS).switch_after == 3
    assert TraktOptions(**ENDPOINTS, stale_after=2).switch_after == 1


def test_the_manual_names_every_option_and_counter():
    manual = (Path(__file__).parents[3] / "docs/reference/gateway-link.md").read_text("utf-8")
    assert [
        name for name in (*TraktOptions.model_fields, *Count) if f"`{name}`" not in manual
    ] == []
