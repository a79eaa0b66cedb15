"""The vetoes that the simulated stations have no way to provoke."""

import pytest

from app.control.route_checks import obstacle
from app.railway.picture import Picture
from tests.railway.stations import laid_out, plan, showing

#   W ── Н ── 1 ── x ── E      Points 1 and 3 are one crossover, 1/3.
#              \
#        V ───── 3 ── U
MODEL = laid_out(
    plan(
        "W=boundary Н 1=point=1/3 x E=boundary V=buffer 3=point=1/3 U=buffer",
        """W Н, Н 1:toe А, 1:plus x А, x E line:Ч
        1:minus 3:minus А, V 3:plus Б, 3:toe U Б""",
        "Н>Н",
    ),
    ts="Ч.КПкжм",
    tu="1/3.пу 1/3.му Н.С",
)


@pytest.mark.parametrize(
    ("on", "found"),
    [
        ("1/3.пк Б.БП", None),
        ("1/3.мк Б.БП", ("point_locked", "point:1/3")),
        ("1/3.пк Ч.КПкжм", ("key_staff", "line:Ч")),
    ],
)
def test_obstacles_off_the_route_itself(on, found):
    cause = obstacle(MODEL.routes["Н-E"], showing(MODEL, on))
    assert (cause and (cause.reason, cause.object)) == found


def test_what_is_not_known_is_an_obstacle():
    assert obstacle(MODEL.routes["Н-E"], Picture(MODEL)).reason == "unknown_state"
