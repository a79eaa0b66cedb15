"""What the application relies on in a station backend, as tests."""

from collections.abc import Iterator, Mapping
from importlib.metadata import entry_points
from pathlib import Path
from random import Random
from typing import Any, ClassVar

import pytest

from app.link import Link, LinkError, LinkState, Order, Reaction, Reading, Undelivered
from app.railway.project import LinkSettings, Station
from backends.conformance.equipment import STATION, Equipment, SimulatedEquipment
from backends.conformance.rig import Places, Rig

_SETTLE = 2.0
"""Seconds within which whatever was on its way has arrived."""


class Conformance:
    """Subclass it as `Test…`, name the backend and give its options."""

    backend: ClassVar[str]
    """Its name in the `trakt_arm.backends` entry-point group."""
    station: ClassVar[Station] = STATION
    """Its first input and its first three commands are used."""
    patience: ClassVar[float] = 15.0
    """Virtual seconds within which a change shows, a command acts, or the link recovers."""
    numbered: ClassVar[bool] = True
    """False if the protocol has nothing by which a replay could be told from news."""

    def options(self, places: Places) -> Mapping[str, Any]:
        """The link's table, as in project.toml."""
        raise NotImplementedError

    def equipment(self, options: Mapping[str, Any]) -> Equipment:
        return SimulatedEquipment(LinkSettings(self.backend, options), self.station)

    @pytest.fixture
    def closed(self, tmp_path: Path) -> Iterator[Rig]:
        """Nothing is open yet."""
        found = entry_points(group="trakt_arm.backends")
        assert self.backend in found.names, f"No backend named {self.backend} is installed"
        backend: type[Link[Any]] = found[self.backend].load()
        written = self.options(Places(tmp_path))
        options = backend.options_type.model_validate(written)
        rig = Rig(backend, options, self.station, self.equipment(written), self.patience)
        yield rig
        rig.close()
        assert not rig.errors

    @pytest.fixture
    def rig(self, closed: Rig) -> Rig:
        """The link is up, and the input is off."""
        closed.plug()
        closed.run(closed.link.start())
        self._recovers(closed, on=False)
        return closed

    def test_changes_are_reported_and_a_quiet_station_stays_fresh(self, rig: Rig) -> None:
        rig.show(self._input, True)
        rig.show(self._input, False)
        lasts = rig.link.options.stale_after
        for _ in range(int(4 * lasts)):
            rig.wait(0.5)
            assert 0 <= rig.now - rig.reported(Reading)[-1].heard < lasts
        assert {reading.station for reading in rig.reported(Reading)} == {self.station.id}

    def test_silence_renews_nothing_and_the_link_recovers(self, rig: Rig) -> None:
        cut, rig.inward = rig.now, False
        rig.wait(rig.link.options.stale_after + _SETTLE)
        assert rig.reported(Reading)[-1].heard <= cut + _SETTLE
        assert rig.link.status().state is LinkState.DOWN
        rig.inward = True
        self._recovers(rig)

    def test_what_lay_waiting_is_not_fresh(self, rig: Rig) -> None:
        rig.inward, before = False, len(rig.said)
        rig.equipment.set_input(self._input, True)
        rig.wait(rig.link.options.stale_after)
        rig.equipment.set_input(self._input, False)
        mark, stopped = len(rig.events), rig.now
        rig.inject(rig.said[before:], then_stand_still=30)
        rig.wait(_SETTLE)
        assert all(reading.heard <= stopped for reading in rig.reported(Reading, mark))
        rig.inward = True
        self._recovers(rig)

    def test_a_replay_is_neither_news_nor_life(self, rig: Rig) -> None:
        if not self.numbered:
            pytest.skip("The protocol cannot tell a replay from news")
        rig.wait(_SETTLE)
        old = list(rig.said)
        rig.show(self._input, True)
        mark, cut, rig.inward = len(rig.events), rig.now, False
        rig.wait(2 * _SETTLE)
        for packet in old:
            rig.inject([packet])
            rig.wait(0.1)
        rig.wait(_SETTLE)
        for reading in rig.reported(Reading, mark):
            assert self._input in rig.lit(reading)
            assert reading.heard <= cut + _SETTLE

    def test_commands_are_carried_out_once_and_in_order(self, rig: Rig) -> None:
        orders = [self._order(rig, n, 4 * self.patience) for n in (0, 1, 1, 2)]
        rig.until(lambda: rig.equipment.carried_out()[1:], "two commands were carried out")
        rig.until(lambda: rig.equipment.carried_out()[3:], "four commands were carried out")
        rig.wait(self.patience)
        assert rig.equipment.carried_out() == [order.code for order in orders]
        assert not rig.reported(Undelivered)
        codes = {order.ticket: order.code for order in orders}
        for reaction in rig.reported(Reaction):
            assert reaction.ticket is None or reaction.code in (None, codes[reaction.ticket])

    def test_a_lost_answer_does_not_repeat_the_command(self, rig: Rig) -> None:
        rig.inward = False
        order = self._order(rig, 0, self.patience)
        rig.wait(self.patience)
        rig.inward = True
        self._recovers(rig)
        rig.wait(_SETTLE)
        assert rig.equipment.carried_out() == [order.code]
        assert not rig.reported(Undelivered)

    def test_an_order_past_its_deadline_is_not_sent(self, rig: Rig) -> None:
        order = self._order(rig, 0, -0.001)
        rig.wait(self.patience)
        assert self._undelivered(rig) == [order.ticket]
        assert not rig.equipment.carried_out()

    def test_an_order_does_not_wait_out_an_outage(self, rig: Rig) -> None:
        rig.unplug()
        for number in range(3):
            self._order(rig, number, _SETTLE)
        rig.wait(_SETTLE)
        rig.plug()
        self._recovers(rig)
        rig.wait(self.patience)
        assert not rig.equipment.carried_out()
        order = self._order(rig, 0, self.patience)
        rig.until(rig.equipment.carried_out, "a command was carried out")
        assert rig.equipment.carried_out() == [order.code]

    def test_bad_bytes_are_counted_and_show_nothing(self, rig: Rig) -> None:
        mark, lost, random = len(rig.events), self._dropped(rig), Random(1)
        for _ in range(20):
            channel, packet = random.choice(rig.said)
            noise = random.randbytes(random.randint(1, 40))
            rig.inject([(channel, noise), (channel, packet[: max(1, len(packet) // 2)])])
            rig.wait(0.5)
        assert not any(self._input in rig.lit(each) for each in rig.reported(Reading, mark))
        assert self._dropped(rig) > lost
        assert rig.link.status().counters.keys() <= rig.link.diagnostics().meanings.keys()
        self._recovers(rig)

    def test_a_missing_device_is_down_or_a_clear_error(self, closed: Rig) -> None:
        try:
            closed.run(closed.link.start())
        except LinkError as error:
            assert str(error).endswith(".")
            closed.plug()
            closed.run(closed.link.start())
        else:
            self._order(closed, 0, _SETTLE)
            closed.wait(2 * _SETTLE)
            assert closed.link.status().state is LinkState.DOWN
            closed.plug()
        self._recovers(closed)
        assert not closed.equipment.carried_out()

    def test_stopping_ends_everything_and_frees_the_ports(self, rig: Rig) -> None:
        orders = [self._order(rig, number, self.patience) for number in range(3)]
        rig.run(rig.link.stop())
        last = self._order(rig, 0, self.patience)
        given_up, mark = self._undelivered(rig), len(rig.events)
        assert last.ticket in given_up
        rig.wait(self.patience)
        assert not rig.events[mark:]
        may_have_left = {order.code for order in orders if order.ticket not in given_up}
        assert set(rig.equipment.carried_out()) <= may_have_left
        rig.link = rig.new_link(rig.link.options)
        rig.run(rig.link.start())
        self._recovers(rig)

    def test_a_view_only_link_sends_no_command(self, closed: Rig) -> None:
        closed.link = closed.new_link(closed.link.options.model_copy(update={"view_only": True}))
        closed.plug()
        closed.run(closed.link.start())
        self._recovers(closed)
        order = self._order(closed, 0, self.patience)
        closed.wait(self.patience)
        assert self._undelivered(closed) == [order.ticket]
        assert not closed.equipment.carried_out()

    @property
    def _input(self) -> str:
        return self.station.ts[0].name

    def _order(self, rig: Rig, number: int, within: float) -> Order:
        return rig.order(self.station.tu[number].code, within)

    def _recovers(self, rig: Rig, *, on: bool = True) -> None:
        rig.show(self._input, on)
        rig.until(lambda: rig.link.status().state is LinkState.UP, "the link was up")

    def _undelivered(self, rig: Rig) -> list[str]:
        return [event.ticket for event in rig.reported(Undelivered)]

    def _dropped(self, rig: Rig) -> int:
        counters = rig.link.status().counters
        return sum(count for name, count in counters.items() if name.startswith("dropped_"))
