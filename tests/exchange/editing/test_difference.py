import pytest

from app.exchange.editing.difference import difference
from app.exchange.editing.text_difference import MOST_LINES, text_difference
from app.exchange.project import load_project
from tests.exchange.edits import PLAN, SETTINGS, TS, TU, edited


def changes(*edits):
    parts = difference(load_project(edited()), load_project(edited(*edits)))
    return [tuple(change) for part in parts for change in part.changes]


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        ((TU, "2101,", "2999,"), ("Command’s code", "1.пу", "2101", "2999", True)),
        ((TU, "2101,", "9,НОВ,,,,\n2101,"), ("Command’s code", "НОВ", None, "9", False)),
        ((TU, "2101,1.пу,21ТУ,1,,\n", ""), ("Command’s code", "1.пу", "2101", None, False)),
        ((TS, "0,1.пк", "900,1.пк"), ("Impulse’s bit", "1.пк", "0", "900", True)),
        ((TU, "14,ГРИп,ГРИп", "14,,"), ("Responsible command", "ГРИ", "ГРИп, ГРИп", None, True)),
        ((SETTINGS, "0x0330", "0x0331"), ("Station", "address", "0x0330", "0x0331", True)),
        ((SETTINGS, "= 50", "= 40"), ("Link", "main.control_interval", "50", "40", False)),
        ((PLAN, "[20, 4.9]", "[21, 4.9]"), ("Drawing", "", "", "", False)),
        ((TS, "11ТС", "19ТС"), ("Blocks and terminals", "", "", "", False)),
    ],
)
def test_one_edit_is_one_change(edit, expected):
    assert changes(edit) == [expected]


def test_a_new_name_on_an_old_code_is_grave_and_comes_first():
    assert changes((TU, "2101,1.пу", "2101,НОВ"))[0] == (
        "Command’s code",
        "НОВ",
        None,
        "2101",
        True,
    )


def test_a_removed_signal_takes_its_routes():
    found = changes((PLAN, '{ name = "Н", node = "Н", facing = "right" },', ""))
    assert ("Route", "Н-Н2", "−1; НП 1СП 2П", None, False) in found


def test_a_comment_is_a_difference_of_text_alone():
    edit = PLAN, "# Липки.", "# Разъезд."
    assert changes(edit) == []
    (file,) = text_difference(edited(), edited(edit))
    assert [line[:5] for line in file.lines[:3]] == ["@@ -1", "-# Ли", "+# Ра"]


def test_long_and_unseen_differences_are_still_listed():
    long, unseen = text_difference({"b": "x\n"}, {"a": "x\n" * 1000, "b": "x\r\n"})
    assert (long.change, len(long.lines), long.cut) == ("added", MOST_LINES, True)
    assert (unseen.change, unseen.lines, unseen.cut) == ("changed", [], False)
