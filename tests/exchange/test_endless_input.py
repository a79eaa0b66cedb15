"""Each of these once took time or memory as the square of its size, and so never ended."""

import pytest

from app.exchange.captures.hexdump import read_hex
from app.exchange.problems import ProjectError
from app.exchange.project import check_project
from app.exchange.table_import.wiring import parse_block
from app.exchange.timetables.running_days import running_days
from tests.exchange.sample import FILES, PROJECT

MANY = 500_000
REPEATS = "".join(f"*\n{n << 16:08x}: 00 00\n" for n in range(1, 300))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("/* " * MANY, "is not hex"),
        ("0000: " + "00 " * MANY, "too long for a dump"),
        (f"0000: 00 00\n{REPEATS}", "stand for too much"),
    ],
    ids=["comments", "line", "repeats"],
)
def test_a_dump(text, said):
    with pytest.raises(ProjectError, match=said):
        read_hex("f", text)


@pytest.mark.parametrize("line", ["{}a = 1", "[{}a]", "b = {{c = 1, {}a = 1}}"])
def test_a_dotted_key(line):
    text = line.format("a . 'b'.\"c\"." * 50_000)
    (problem,) = check_project(FILES | {"project.toml": f"{text}\n{PROJECT}"}).problems
    assert "nested more than 20 deep" in problem.message


def test_runs_of_spaces():
    assert parse_block(f"блок{' ' * MANY}x") is None
    assert running_days(f"1{';' * MANY}3 - 4").weekdays == {0, 2, 3}
    rows = "".join(f"{bit},a{' ' * 130_000}{bit}\n" for bit in range(8))
    assert check_project(FILES | {"stations/a/ts.csv": f"bit,name\n{rows}"}).model is None
