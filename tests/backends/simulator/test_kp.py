from itertools import pairwise

import pytest

from app.link import MishapKind as Kind
from backends.simulator import Status
from backends.wire import SIMULATED, ChannelStatus, DigitalChannels, KpStatus, Module, Ts
from tests.backends.simulator.bench import CODEC, heard, names


def test_a_quiet_kp_reports_every_second_and_is_marked_as_simulated(post):
    post.wait(8)
    composites = [composite for _, _, composite in post.composites]
    assert {composite.header.reserve for composite in composites} == {SIMULATED}
    kinds = [type(message) for composite in composites for message in composite.messages]
    assert [kinds.count(k) for k in (KpStatus, ChannelStatus, DigitalChannels)] == [3, 3, 3]
    assert [(at, ts.header.id) for at, ts in heard(post, Ts)] == [(n, n) for n in range(9)]
    assert "КЩа" in post.on


def test_both_gateways_carry_the_same_messages(post):
    main, reserve = post.field.advance(post.now.after(1))
    assert (main.gateway, reserve.gateway) == (0, 1)
    assert CODEC.decode(main.data).messages == CODEC.decode(reserve.data).messages


def test_a_flashing_input_blinks_under_a_steady_flag(post):
    post.mishap(Kind.LAMP, "signal:Н")
    post.composites.clear()
    post.wait(3)
    bit = next(row.bit for row in post.models["a"].station.ts if row.flashing == "Н.ВСком")
    assert [ts.bits.value >> bit & 1 for _, ts in heard(post, Ts)] == [0, 1, 0, 1]
    assert "Н.ВСком" in post.on
    assert len(post.log("signal")) == 1


def test_two_copies_are_one_command(post):
    statuses = post.post("1.му", gateways=(0, 1, 0))
    post.wait(2)
    record = post.field.record
    assert statuses == [1, 3, 4]
    assert names(record.received) == names(record.carried_out) == names(record.repeated) == ["1.му"]


def test_the_buffer_holds_four_with_responsible_ones_first(post):
    sent = [post.post(name) for name in ("1.му", "2.му", "СУ", "ГРИп", "ОТг")]
    post.wait(2)
    assert sent == [[1, 3, 4], [1, 2, 3, 4], [1, 2, 3, 4], [1, 3, 4], [-2]]
    assert names(post.field.record.carried_out) == ["ГРИп", "1.му", "2.му", "СУ"]


def test_unknown_old_and_damaged_commands_change_nothing(post):
    sent = [post.post(9999), post.post("1.му", age=11)]
    post.field.receive("main", 0, b"no message at all", post.now)
    post.wait(5)
    assert sent == [[Status.NOT_IN_TABLE], [Status.TOO_OLD]]
    assert post.changes == []


def test_an_executive_command_needs_its_own_preliminary_and_spends_it(post):
    post.send("ГРИп")
    assert post.send("Н.СА") == Status.NO_PRELIMINARY
    assert "ГРИп" in post.on
    assert [post.send("ГРИ"), post.send("ГРИ")] == [Status.DONE, Status.NO_PRELIMINARY]
    assert "ГРИп" not in post.on


@pytest.mark.parametrize(("pause", "status"), [(19.5, Status.DONE), (20, Status.WINDOW_EXPIRED)])
def test_the_window_is_twenty_seconds(post, pause, status):
    post.send("ГРИп")
    post.wait(pause)
    assert ("ГРИп" in post.on) == (status == Status.DONE)
    assert post.send("ГРИ") == status


def test_work_moves_to_the_reserve_module_until_that_fails_too(post):
    post.composites.clear()
    post.mishap(Kind.MODULE, "responsible_output_main")
    assert [s.failed for _, s in heard(post, KpStatus)] == [Module.RESPONSIBLE_OUTPUT_MAIN]
    assert post.pair("ГРИ") == Status.DONE
    post.send("ГРИп")
    post.mishap(Kind.MODULE, "responsible_output_reserve")
    assert [post.send("ГРИ"), post.send("1.му")] == [Status.MODULE_FAULT, Status.DONE]
    post.mishap(Kind.MODULE, "output_low_main")
    post.mishap(Kind.MODULE, "output_low_reserve")
    assert post.send("1.пу") == Status.MODULE_FAULT


def test_with_no_input_module_there_is_no_ts(post):
    post.mishap(Kind.MODULE, "input_main")
    post.mishap(Kind.MODULE, "input_reserve")
    post.composites.clear()
    post.wait(5)
    assert heard(post, Ts) == []


def test_reserve_control_refuses_every_command(post):
    post.mishap(Kind.RESERVE_KEY)
    assert {"КРУ", "РУз"} <= post.on
    assert {post.send(name) for name in ("1.му", "ГРИп", "СУ")} == {Status.WRONG_MODE}


def test_a_dead_kp_is_silent_and_restarts_with_no_memory(post):
    post.wait(5)
    post.send("ГРИп")
    post.mishap(Kind.KP)
    post.composites.clear()
    lost = post.post("1.му")
    post.wait(5)
    messages = [m for _, _, composite in post.composites for m in composite.messages]
    assert [(type(m), m.joints) for m in messages] == [(ChannelStatus, {})]
    post.mishap(Kind.KP, active=False)
    assert [ts.header.id for _, ts in heard(post, Ts)] == [0]
    assert (lost, post.send("ГРИ")) == ([], Status.NO_PRELIMINARY)


def test_a_dead_gateway_carries_nothing_either_way(post):
    post.mishap(Kind.GATEWAY, "main", place="main")
    post.composites.clear()
    sent = [post.post("1.му", gateways=[0]), post.post("2.му")]
    post.wait(300)
    assert sent == [[], [1, 3, 4]]
    assert {gateway for _, gateway, _ in post.composites} == {1}
    ids = [ts.header.id for _, ts in heard(post, Ts)]
    assert {(after - before) % 256 for before, after in pairwise(ids)} == {1}
