import pytest

from app.exchange.folder import read_folder, write_folder
from app.exchange.project import check_project, load_project
from tests.exchange.measured import FILE, FILES


@pytest.mark.parametrize(
    ("right", "wrong", "line", "cause"),
    [
        ('"ТИ1-2048",', "", 5, "list 12 impulses, lowest weight first, not 11"),
        ('"ТИ1-64"', '"ТИ1-32"', 7, "the impulse ТИ1-32 is already used on line 6"),
        ('"ТИ1-64"', '"ТИ1-65"', 7, "ТИ1-65 is not in the TS table"),
        ('"Реле 2П"', '"Реле 1П"', 22, "the name Реле 1П is already used on line 11"),
        ('channel = "ТИ1"', 'channel = "ТИ2"', 13, "there is no channel ТИ2"),
        ('"ИЗМ-1П"', '"ИЗМ-9П"', 14, "ИЗМ-9П is not in the TU table"),
        ('"ИЗМ-1П"', '"1.му"', 14, "1.му already does something else"),
        ('"ИЗМ-1П"', '"Н.СА"', 14, "Н.СА already does something else"),
        ('"РК-1П"', '"КПП"', 15, "КПП already shows something else"),
        ("scale = 0.01", "scale = 0", 16, "circuits[1].scale: should be greater"),
        ("scale = 0.01", 'scale = "0,01"', 16, "should be a number, not '0,01'"),
        ("min = 14", "min = 23", 18, "min 23 is above max 22"),
        ("max = 22", "max = 50", 19, "the result ends at 40.95"),
        ("max = 22", "maximum = 22", 19, "unknown key"),
    ],
)
def test_a_fault_is_put_on_its_line(right, wrong, line, cause):
    model, problems = check_project(FILES | {FILE: FILES[FILE].replace(right, wrong, 1)})
    [error] = [problem for problem in problems if problem.error]
    assert (model, error.file, error.line) == (None, FILE, line)
    assert cause in error.message


def test_the_file_is_kept_through_export_and_load(tmp_path):
    assert check_project(FILES).problems == []
    write_folder(FILES, tmp_path)
    declared = load_project(read_folder(tmp_path)).stations["lipki"].station.measurements
    battery = next(circuit for circuit in declared.circuits if circuit.name == "Батарея")
    assert (battery.scale, battery.unit, battery.min, battery.max) == (0.01, "В", 24, 28)
