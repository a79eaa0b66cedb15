import pytest
from pydantic import ValidationError

from app.railway.expressions import names_in, parse
from app.railway.vocabulary import STANDARD, Indication, Instruction


def read(name, vocabulary=STANDARD):
    return [
        (m.fill(m.word.object), m.word.role, m.exact) for m in vocabulary.indications.readings(name)
    ]


@pytest.mark.parametrize(
    ("name", "item", "role"),
    [
        ("1/3.пк", "point:1/3", "plus"),
        ("2.СП", "section:2СП", "occupied"),
        ("Ч2.Сп", "signal:Ч2", "call_on"),
        ("1.2.пк", "point:1.2", "plus"),
        ("КРУ", "mode:station", "reserve"),
    ],
)
def test_exact(name, item, role):
    assert read(name) == [(item, role, True)]


@pytest.mark.parametrize(
    ("name", "item", "role"),
    [
        ("1НБ.ПУС", "approach:1НБ", "free"),
        ("3.ПЕа(оз)", "crossing:3", "failure"),
        ("ДГА.р", "generator:ДГА", "running"),
        ("Н.BC", "signal:Н", "open"),  # Latin B and C
        ("KPY", "mode:station", "reserve"),  # all Latin
    ],
)
def test_a_slip_with_one_reading_is_forgiven_and_marked(name, item, role):
    assert read(name) == [(item, role, False)]


def test_a_slip_with_two_readings_keeps_both():
    assert read("2.сп") == [("section:2СП", "occupied", False), ("signal:2", "call_on", False)]


@pytest.mark.parametrize("name", ["ЖЖЖ", "1.жж", ".пк", "пк", "1.", ""])
def test_no_reading(name):
    assert read(name) == []


def test_an_extension_adds_and_replaces_without_touching_the_standard():
    extended = STANDARD.extended(
        [
            Indication(pattern="*.NWK", object="point:*", role="plus"),
            Indication(pattern="*.пк", object="point:*", role="minus"),
        ],
        [Instruction(pattern="*.X", object="signal:*", action="call_on", preliminary="*.Y")],
    )
    assert read("5.NWK", extended) == [("point:5", "plus", True)]
    assert read("5.пк", extended) == [("point:5", "minus", True)]
    assert [match.stem for match in extended.preliminaries.readings("Н.Y")] == ["Н"]
    assert read("5.NWK") == []
    assert read("5.пк") == [("point:5", "plus", True)]


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ({"pattern": "a*b"}, "pattern"),
        ({"pattern": "*.x", "object": "tram:*", "role": "on"}, "KIND:NAME"),
        ({"pattern": "*.x", "object": "point:*"}, "together"),
        ({"pattern": "X", "object": "point:*", "role": "plus"}, "has a star"),
    ],
)
def test_a_senseless_word_is_refused(word, cause):
    with pytest.raises(ValidationError, match=cause):
        Indication(**word)


def test_standard_commands_expect_only_roles_that_exist():
    for word in STANDARD.commands.words:
        kind = word.object.partition(":")[0]
        for role in names_in(parse(word.expects)) if word.expects else ():
            assert STANDARD.role(kind, role) or (kind, role) == ("lamp", "on"), word.pattern


def test_every_standard_word_has_both_titles():
    assert all(w.ru and w.en for w in (*STANDARD.indications.words, *STANDARD.commands.words))
