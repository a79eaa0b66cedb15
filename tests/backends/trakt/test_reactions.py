import pytest

from app.link import Reaction, Verdict
from backends.wire import TuReaction
from tests.backends.trakt.bench import CODEC, MAIN, RESERVE, B, Bench, T


def test_a_reaction_is_reported_once_from_either_stream():
    bench = Bench()
    bench.order(7)
    executing, done = (TuReaction(bench.header(status), status, 7, 1, T) for status in (3, 4))
    bench.hear(RESERVE, executing)
    bench.hear_both(executing, done)
    assert bench.events == [
        Reaction("a", "t7", 7, 3, Verdict.PROGRESS, "executing", CODEC.encode(executing)),
        Reaction("a", "t7", 7, 4, Verdict.DONE, "done", CODEC.encode(done)),
    ]


@pytest.mark.parametrize(
    ("fields", "tickets"),
    [
        ((8, 2, T), ["t8"]),
        ((0, 1, 0), ["t7"]),
        ((8, 0, 0), ["t8"]),
        ((0, 0, T), [None]),
        ((0, 0, 0), [None]),
        ((9, 0, 0), [None]),
        ((7, 2, T), []),
        ((8, 2, T - 1), []),
    ],
)
def test_matching_by_code_identifier_and_time(fields, tickets):
    bench = Bench()
    bench.order(7)
    bench.order(8)
    bench.hear(MAIN, TuReaction(bench.header(1), 4, *fields))
    assert [reaction.ticket for reaction in bench.events] == tickets
    assert bench.drops() == ({} if tickets else {"foreign_reaction": 1})


def test_another_station_cannot_answer():
    bench = Bench()
    bench.order(7)
    bench.hear(MAIN, TuReaction(bench.header(1, sender=B), 4, 7, 1, T))
    assert bench.events == []


def test_a_code_alone_does_not_name_an_order_of_long_ago():
    bench = Bench()
    bench.order(7)
    bench.wait(121)
    bench.hear(MAIN, TuReaction(bench.header(1), 4, 7))
    assert [reaction.ticket for reaction in bench.events] == [None]


def test_an_old_reaction_does_not_answer_a_new_order():
    bench = Bench()
    bench.hear(MAIN, bench.ts(1))
    bench.order(7)
    bench.hear(MAIN, TuReaction(bench.header(1, skew=-60), 4, 7))
    assert (bench.take(Reaction), bench.drops()) == ([], {"old": 1})


def test_statuses_are_the_projects():
    bench = Bench(statuses={"10": {"text": "выполнено", "verdict": "done"}})
    for id, status in enumerate([10, 4, 0, -9]):
        bench.hear(MAIN, TuReaction(bench.header(id), status))
    assert [(reaction.text, reaction.verdict) for reaction in bench.events] == [
        ("выполнено", Verdict.DONE),
        ("4", Verdict.PROGRESS),
        ("0", Verdict.PROGRESS),
        ("-9", Verdict.FAILED),
    ]
