import pytest

from app.exchange.project import check_project

STATION = '[[stations]]\nid = "{0}"\nname = "{0}"\nlink = "t"\naddress = {1}\n'
HEAD = 'format = 1\nname = "T"\ntimezone = "UTC"\n[links.t]\nbackend = "tums"\n'
PORT = 'ports = ["modem"]\n'


def errors(options=PORT, points=1, last_bit=295, code=112, stations="a"):
    rows = [f"{2 * n},{n + 1}.пк,\n{2 * n + 1},{n + 1}.мк,\n" for n in range(points)]
    listed = "".join(STATION.format(name, 0x310 + 16 * n) for n, name in enumerate(stations))
    files = {"project.toml": HEAD + options + listed}
    for name in stations:
        files[f"stations/{name}/ts.csv"] = f"bit,name,flashing\n{''.join(rows)}{last_bit},ВЗ,\n"
        files[f"stations/{name}/tu.csv"] = f"code,name\n{code},1.пу\n"
    return [str(problem) for problem in check_project(files).problems if problem.error]


def test_the_largest_stations_pass():
    assert errors(points=16) == errors(PORT + "outputs = 24\n", points=24, code=168) == []


@pytest.mark.parametrize(
    ("change", "text"),
    [
        ({"points": 17}, "a has 17 points, and the decoder works 16"),
        ({"options": PORT + "outputs = 24\n", "points": 25}, "a has 25 points"),
        ({"last_bit": 296}, "spans 297 inputs, and ТУМС has 296"),
        ({"code": 113}, "1.пу at a has code 113"),
        ({"stations": "ab"}, "leads to one station"),
        ({"options": ""}, "give either ports, or listen and gateways"),
        ({"options": 'listen = ["127.0.0.1:1"]\n'}, "equally long"),
    ],
)
def test_what_the_equipment_cannot_carry_is_an_error(change, text):
    (error,) = errors(**change)
    assert error.startswith("project.toml:4") and text in error
