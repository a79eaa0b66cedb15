from dataclasses import replace

import pytest

from app.link import MishapKind
from app.railway.impulses import Bits, Inputs
from app.web.i18n import catalogue
from backends.neman.decoder import NemanDecoder
from backends.neman.link import MEANINGS
from backends.neman.matrix import place_of
from backends.neman.report import REASONS, SETS, read_report
from backends.trakt.relay import _message
from backends.wire import Codec, Diagnostics, Header, Ts
from tests.backends.neman.bench import MAINTAINER, Bench
from tests.monitoring.rig import DISPATCHER

HEADER = Header(0, 0, 0, 0)


@pytest.fixture
def v():
    return Bench()


def read_by(v, *blocks):
    rows = (row for row in v.picture.model.station.ts if row.block.startswith(blocks))
    return {name for row in rows for name in (row.name, row.flashing) if name}


@pytest.mark.parametrize(
    ("name", "place"),
    [("11ТУ", 0), ("13ТС", 2), ("48 TC", 31), ("21тум", 8), ("51ТС", None), ("19ТС", None)],
)
def test_a_blocks_name_is_its_place(name, place):
    assert place_of(name) == place


def test_both_sets_show_the_matrix_until_the_reports_stop(v):
    matrix = v.view()["matrix"]
    assert {"name": "46ТС", "row": 3, "column": 5} in matrix["places"]
    assert [(s["active"], s["working"]) for s in matrix["sets"]] == [(True, 33), (False, 33)]
    assert (v.view()["health"], v.ringing(), v.picture.unknown) == ("good", [], set())
    v.now = v.now.after(6)
    assert (v.view()["matrix"]["sets"], len(v.view()["matrix"]["places"])) == (None, 28)


def test_a_failed_blocks_inputs_are_unknown_and_one_alarm(v):
    assert v.picture.state("point:1/3") == "plus"
    v.fail("13ТС", wait=0.5)
    assert v.picture.unknown == read_by(v, "13ТС")
    assert v.picture.state("point:1/3") == "unknown"
    v.wait(40)
    assert v.only().text.say() == "Block 13ТС does not answer."
    assert v.counters["changeovers"] == 1
    v.fail("13ТС", active=False)
    assert (v.picture.state("point:1/3"), v.picture.unknown, v.ringing()) == ("plus", set(), [])


def test_a_cut_line_of_the_matrix_is_one_alarm(v):
    v.fail("Y2", wait=30)
    assert v.picture.unknown == read_by(v, "2")
    assert v.ringing() == ["No block answers on line Y2 of the matrix."]


def test_a_dead_adapter_blinds_the_station_until_the_other_set_takes_over(v):
    v.fail("adapter_of_set_A", wait=10)
    assert not v.picture.on
    assert set(v.view()["matrix"]["sets"][0]["blocks"].values()) == {"unknown"}
    v.wait(3)
    assert (v.active_set(), v.picture.unknown) == ("set B", set())
    assert v.only().text.say() == "A module has failed: adapter of set A."


def test_a_failed_tu_block_refuses_only_its_own_commands(v):
    v.hold("v")
    v.fail("17ТУ")
    assert v.command(DISPATCHER, "6/8.му").status == "failed"
    assert v.command(DISPATCHER, "5/7.му", wait=6).status == "done"
    assert v.carried_out() == ["5/7.му"]


def test_only_a_fault_that_lasts_eleven_seconds_changes_sets(v):
    for _ in range(3):
        v.fail("UPS_of_set_A", wait=10.5)
        v.fail("UPS_of_set_A", active=False, wait=1.5)
    v.fail("UPS_of_set_A", wait=10.5)
    assert (v.active_set(), v.view()["matrix"]["changeover"]) == ("set A", None)
    v.wait(2)
    assert v.view()["matrix"]["changeover"]["cause"] == "by the 11 s rule"
    v.fail("UPS_of_set_A", active=False, wait=30)
    assert (v.active_set(), v.picture.on & {"КомплА", "КомплБ"}) == ("set B", {"КомплБ"})


@pytest.mark.parametrize("passive", ["computer_of_set_B", "UPS_of_set_B"])
def test_a_passive_set_that_is_no_better_is_never_given_the_work(v, passive):
    v.fail(passive, "UPS_of_set_A", wait=30)
    assert v.active_set() == "set A"


def test_a_maintainer_changes_sets_only_while_they_are_equally_well(v):
    v.fail("modem_port_2_of_set_B")
    assert v.command(MAINTAINER, "ПКомпл").status == "failed"
    v.fail("modem_port_2_of_set_B", active=False)
    assert v.command(MAINTAINER, "ПКомпл").status == "done"
    v.field.receive("main", 1, v.sent[-1], v.now)
    v.wait(20)
    assert (v.active_set(), v.view()["matrix"]["changeover"]["cause"]) == ("set B", "by command")
    assert (v.carried_out(), v.counters["changeovers"]) == (["ПКомпл"], 1)


def test_the_sets_are_equal_again_once_a_block_is_mended(v):
    v.fail("13ТС", wait=13)
    v.fail("13ТС", active=False, wait=2)
    assert v.command(MAINTAINER, "ПКомпл").status == "done"
    assert v.active_set() == "set A"


def test_a_command_caught_in_a_dying_computer_is_never_carried_out(v):
    v.hold("v")
    v.command(DISPATCHER, "5/7.му", wait=0)
    while not v.sent:
        v.wait(0.25)
    v.fail("computer_of_set_A", wait=10)
    assert not v.picture.fresh
    v.wait(10)
    assert (v.active_set(), v.picture.fresh, v.carried_out()) == ("set B", True, [])
    assert v.ringing() == ["A module has failed: computer of set A."]


def test_inputs_without_their_report_are_dropped(v):
    v.said.clear()
    codec, data = Codec(), v.field.advance(v.now.after(1))[0].data
    whole = codec.decode(data)
    bare = tuple(each for each in whole.messages if not isinstance(each, Diagnostics))
    assert not v.link.receive(0, codec.encode(replace(whole, messages=bare)), v.now.after(1))
    assert v.counters["dropped_no_report"] == len(bare) > 0


def test_lost_inputs_are_not_passed_on_to_another_post_as_off(v):
    assert _message(Ts, HEADER, Bits(0xFF_00_FFFF, 32, 0xF0_0000), 32).bits == Bits(0xFFFF, 16)
    assert not v.picture.model.table.decode(Inputs(Bits(1, 1, 1))).known


def test_the_report_is_these_bytes():
    data = bytes.fromhex("4e454d31 01 02 0300 00b95569 1f1b05000000 0f0f04000080")
    report = read_report(HEADER, data)
    assert (report.answering, [stock.total for stock in report.sets]) == (0x80000004, [6, 6])
    assert report.written().data == data
    for place in (0, 4, 5, 12):
        assert read_report(HEADER, data[:place] + b"\xff" + data[place + 1 :]) is None
    assert read_report(HEADER, data[:-1]) is None


def test_the_monitor_spells_out_the_report(v):
    v.fail("UPS_of_set_B")
    fields = NemanDecoder({}, []).explain(v.said[-1].data)[-1].fields
    told = {field.name.say(): (field.value, *map(str, field.notes)) for field in fields}
    assert told["Working: set B"] == ("11011", "except UPS of set B")
    assert told["Blocks: set A"][0].startswith("11 13 14 15")


def test_every_word_has_its_russian(v):
    parts = (m.subject for m in v.field.mishaps() if m.kind is MishapKind.MODULE)
    devices = [subject.replace("_", " ") for subject in parts if "_" in subject]
    assert len(devices) == 10
    assert {*devices, *SETS, *REASONS.values(), *MEANINGS.values()} <= catalogue("ru").keys()
