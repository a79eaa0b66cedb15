from itertools import product

import pytest

from app.railway.expressions import ExpressionError, holds, names_in, parse


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("a", lambda a, b, c: a),
        ("!!a", lambda a, b, c: a),
        ("a | b & c", lambda a, b, c: a or (b and c)),
        ("a&b|c", lambda a, b, c: (a and b) or c),
        ("!a & b", lambda a, b, c: not a and b),
        (" !(a | b) | c ", lambda a, b, c: not (a or b) or c),
        ("(a | b) & c", lambda a, b, c: (a or b) and c),
    ],
)
def test_truth_table(text, truth):
    for values in product((False, True), repeat=3):
        on = {name for name, value in zip("abc", values, strict=True) if value}
        assert holds(parse(text), on) == truth(*values), on


def test_railway_names_need_quotes_only_around_spaces_and_operators():
    expression = parse('1/3.пк & !1-7.СП | "ВЗ(Оз)" | "a & b"')
    assert names_in(expression) == ("1/3.пк", "1-7.СП", "ВЗ(Оз)", "a & b")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "expected a name at the end"),
        ("a &", "expected a name at the end"),
        ("a && b", "expected a name at character 4"),
        ("a  b", "expected & or | at character 4"),
        ("(a | b", "expected ) at the end"),
        ("a)", "expected & or | at character 2"),
        ('a & "b', "expected a name at character 5"),
        ("(" * 5000, "it is nested more than 40 deep"),
        ("!" * 5000, "it is nested more than 40 deep"),
    ],
    ids=lambda value: value[:12],
)
def test_a_fault_is_named_with_its_place(text, message):
    with pytest.raises(ExpressionError) as caught:
        parse(text)
    assert str(caught.value) == message
