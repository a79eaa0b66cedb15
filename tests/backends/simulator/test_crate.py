import pytest

from app.link import Mishap
from app.link import MishapKind as Kind
from app.railway.model import ProjectModel
from app.web.i18n import say
from app.web.pages.training import _title
from backends.simulator import Field, Status
from backends.simulator.crate import LOW, Path
from backends.wire import ChannelStatus, DigitalChannels, KpStatus, Module, Ts
from tests.backends.simulator.bench import Post, demo, heard, loop, names, section
from tests.monitoring.simulated import Simulated


def status(post):
    return heard(post, KpStatus)[-1][1]


def test_work_moves_to_the_other_bus_and_then_to_the_other_module(post):
    crate = post.field.far_ends["main"].site.kps[0].crate
    main, reserve = LOW
    assert crate.path(LOW) == Path(main, "CAN-A")
    post.mishap(Kind.BUS, "CAN-A")
    assert crate.path(LOW) == Path(main, "CAN-B")
    told = status(post)
    assert (told.failed, told.can_a, told.can_b) == (Module(0), Module(0), ~Module(0))
    post.mishap(Kind.BUS, "CAN-B:output_low_main")
    assert (crate.path(LOW), status(post).failed) == (Path(reserve, "CAN-B"), main)
    assert post.send("1.му") == Status.DONE
    post.mishap(Kind.BUS, "CAN-B")
    post.composites.clear()
    assert post.send("1.пу") == Status.MODULE_FAULT
    post.wait(3)
    assert heard(post, Ts) == []


def test_a_key_needs_its_own_uso_in_either_module(post):
    post.mishap(Kind.USO, "output_low_main:1")
    assert status(post).uso[Module.OUTPUT_LOW_MAIN] == b"\x02"
    post.mishap(Kind.USO, "output_low_reserve:2")
    assert post.send("1.му") == Status.DONE
    post.mishap(Kind.USO, "output_low_reserve:1")
    assert post.send("1.пу") == Status.MODULE_FAULT


def test_inputs_that_neither_module_can_read_stop_the_ts(post):
    for subject, alive in (("main:1", True), ("reserve:2", True), ("reserve:1", False)):
        post.mishap(Kind.USO, f"input_{subject}")
        post.composites.clear()
        post.wait(2)
        assert bool(heard(post, Ts)) == alive


def test_an_executive_command_needs_three_matching_copies(post):
    post.mishap(Kind.BUS, "CAN-A:noise")
    assert post.pair("ГРИ") == Status.DONE
    post.send("ГРИп")
    post.mishap(Kind.BUS, "CAN-B")
    assert [post.send("ГРИ"), post.send("1.му")] == [Status.MODULE_FAULT, Status.DONE]


def test_channels_that_disagree_block_their_module_and_lose_the_command(post):
    post.send("ГРИп")
    post.mishap(Kind.MODULE, "responsible_output_main:channel_2")
    assert not status(post).failed
    assert post.send("ГРИ") == Status.MODULE_FAULT
    assert status(post).failed == Module.RESPONSIBLE_OUTPUT_MAIN
    assert post.pair("ГРИ") == Status.DONE
    post.mishap(Kind.MODULE, "responsible_output_main:channel_2", active=False)
    assert not status(post).failed


def test_a_masters_change_over_carries_out_no_command_twice(post):
    post.send("ГРИп")
    done = post.post("1.му", gateways=[0])
    post.wait(0.25)
    waiting = post.post("2.му", gateways=[0])
    post.mishap(Kind.MASTER, "main_master")
    kp = post.field.far_ends["main"].site.kps[0]
    for late_copy in list(kp._copies):
        kp.receive(late_copy, 1, post.now.wall)
    post.wait(2)
    assert (done[-1], waiting[-1]) == (Status.DONE, Status.MODULE_FAULT)
    assert [post.send("ГРИ"), post.send("СУ")] == [Status.NO_PRELIMINARY, Status.DONE]
    assert names(post.field.record.carried_out) == ["ГРИп", "1.му", "СУ"]


def test_the_reserve_master_shows_in_the_joints_and_to_its_neighbour():
    post = Post(section(loop("a", 0x0310), loop("b", 0x0320)))
    post.mishap(Kind.MASTER, "main_master")
    post.wait(4)
    last = {(type(m), m.header.sender): m for _, _, c in post.composites for m in c.messages}
    assert last[ChannelStatus, 0x0400].joints[0x0310] == {1, 3}
    assert last[DigitalChannels, 0x0310].low_selector == 1
    assert last[DigitalChannels, 0x0320].low_sees == 0x86
    post.mishap(Kind.MASTER, "reserve_master")
    assert post.post("1.му") == []
    post.mishap(Kind.MASTER, "main_master", active=False)
    assert post.send("1.му") == Status.DONE


@pytest.mark.parametrize(
    ("kind", "subject", "title", "alarm"),
    [
        (Kind.BUS, "CAN-B:noise", "CAN-B, помехи", "Отказ шины CAN-B"),
        (Kind.MASTER, "reserve_master", "резервный модуль Мастер", "Отказ: резервный модуль Мас"),
        (Kind.USO, "input_main:2", "основной модуль ввода ТС, УСО 2", "Отказ УСО 2: основной"),
    ],
)
def test_a_fault_has_its_russian_name_and_an_alarm_that_ends(kind, subject, title, alarm):
    rig, mishap = Simulated(seed=1), Mishap(kind, "lipki", subject)
    assert _title(mishap, rig.model, "ru") == title
    rig.wait(5)
    for active in (True, False):
        rig.field.set_mishap(mishap, active)
        rig.wait(16)
        assert say(rig.only().text, "ru").startswith(alarm)
        assert rig.only().active == active


def test_no_part_of_a_crate_is_left_in_english():
    model, kinds = ProjectModel(demo()), (Kind.MODULE, Kind.BUS, Kind.MASTER, Kind.USO)
    titles = {_title(m, model, "ru") for m in Field(demo(), 1).mishaps() if m.kind in kinds}
    assert len(titles) > 40
    assert not set("".join(titles)) & set("abcdefghijklmnopqrstuvwxyz")
