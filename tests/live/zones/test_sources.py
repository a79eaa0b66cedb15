"""Whose word is believed, and for how long, in virtual time."""

from itertools import count

import pytest

from app.live.duty import Part
from app.live.zones.sources import FORGET_AFTER, Sources
from app.live.zones.wire import BEAT, SILENCE, Message


class Sender:
    """Its clock has nothing to do with the listener's."""

    def __init__(self, sources, node, part=Part.SINGLE, zone="west"):
        self.sources, self.node, self.part, self.zone = sources, node, part, zone
        self.ahead, self._seq = 1e6 * len(node), count()

    def says(self, made, arrives=None, asked=None):
        """Whether it is believed. Unless told otherwise, the listener has just had a pong."""
        arrives = made if arrives is None else arrives
        self.last = Message(
            run=self.node,
            seq=next(self._seq),
            made=made + self.ahead,
            node=self.node,
            url="",
            part=self.part,
        )
        asked = arrives - 0.1 if asked is None else asked
        return self.sources.hear(self.zone, self.last, asked, arrives) is not None


def beats(start, end):
    return [start + n * BEAT for n in range(round((end - start) / BEAT))]


@pytest.fixture
def sender():
    sender = Sender(Sources(), "a")
    assert [sender.says(at) for at in beats(0, 2)] == [False, True, True, True]
    return sender


def test_a_silent_zone_has_no_speaker(sender):
    source = sender.sources.speaker("west", 2)
    assert source.until(0.25) == pytest.approx(1.75)
    assert 3.5 < source.until(60) <= 1.5 + SILENCE
    assert sender.sources.speaker("west", 1.5 + SILENCE) is None
    assert sender.sources.speaker("east", 2) is None


def test_a_message_is_not_believed_twice(sender):
    assert sender.sources.hear("west", sender.last, 1.5, 1.6) is None


def test_what_lay_in_a_queue_is_not_believed_though_pings_were_answered(sender):
    late = [sender.says(made, arrives=20) for made in beats(2, 17)]
    assert not any(late)
    assert sender.says(20)
    assert not sender.sources.speaker("west", 20).unbroken
    assert sender.says(20.5)
    assert sender.sources.speaker("west", 20.5).unbroken


def test_a_picture_that_was_given_up_does_not_return_with_a_message_that_was_held_up(sender):
    assert sender.sources.speaker("west", 4) is None
    assert not sender.says(1.9, arrives=4)
    assert sender.says(4.1)
    assert not sender.sources.speaker("west", 4.1).unbroken


def test_a_sender_that_was_late_from_the_first_is_not_believed():
    """The listener's own socket is drained slowly, so all are equally late and no pong comes."""
    sender = Sender(Sources(), "a")
    assert not any(sender.says(made, arrives=made + 10, asked=0) for made in beats(0, 5))


def test_a_new_senders_backlog_passes_unseen():
    sender = Sender(Sources(), "a")
    assert not any(sender.says(made, arrives=20 + made / 100) for made in beats(0, 20))
    assert sender.says(20.5)


def test_clocks_may_drift_apart_or_stand_still(sender):
    for at in beats(2, 8000):
        sender.ahead -= BEAT * 5e-4
        assert sender.says(at)
    sender.ahead -= 1000
    assert not sender.says(8000)
    sender.sources.forget(later := 8001 + FORGET_AFTER)
    assert [sender.says(at) for at in beats(later, later + 1)] == [False, True]


def test_a_viewer_stays_with_the_active_one_of_a_pair_and_moves_over_without_a_gap():
    sources = Sources()
    a, b = Sender(sources, "a", Part.ACTIVE), Sender(sources, "bb", Part.STANDBY)

    def speakers(start, end, *senders):
        heard = [s.node for at in beats(start, end) for s in senders if s.says(at)]
        return [node for before, node in zip(["", *heard], heard, strict=False) if node != before]

    assert speakers(0, 5, b, a) == ["bb", "a"]
    for at in beats(5, 10):
        b.says(at)
        assert sources.speaker("west", at + BEAT)
    assert not sources.speaker("west", 10).leads
    a.part, b.part = Part.LAPSED, Part.ACTIVE
    assert speakers(10, 15, b, a) == ["bb"]
    a.part = Part.SOLE
    assert speakers(15, 20, a, b) == ["bb"]


def test_a_server_without_a_zone_speaks_for_all():
    whole = Sender(Sources(), "a", zone="")
    assert [whole.says(at) for at in beats(0, 1)] == [False, True]
    assert whole.sources.speaker("east", 1).last.node == "a"
