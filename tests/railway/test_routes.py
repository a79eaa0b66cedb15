import pytest

from app.railway.routes import MAX_PATHS
from tests.railway.stations import errors, laid_out, plan

#                    <Ч1    1П     Н1>
# W ── w ── n ── 1 ── a1 ───────── b1 ── 2 ── c ── e ── E
#           Н>    \                     /    <Ч
#                  ── a3 ───────── b3 ──
#                    <Ч3    3П     Н3>
LOOP = plan(
    "W=boundary w n 1=point a1 b1 a3 b3 2=point c e E=boundary",
    """W w line:Н, w n approach:1Н, n 1:toe 1СП
    1:plus a1 1СП, a1 b1 1П, b1 2:plus 2СП
    1:minus a3 1СП, a3 b3 3П, b3 2:minus 2СП
    2:toe c 2СП, c e approach:1Ч, e E line:Ч""",
    "Н>n Ч<c Н1>b1 Н3>b3 Ч1<a1 Ч3<a3",
)


def crossovers(first="", second=""):
    r"""
    A ── a ── 1 ──────────── 7 ── B
         Н>    \            /
    C ──────── 3 ──────── 5 ───── D
    """
    return plan(
        f"A=buffer a 1=point={first} 3=point={first} 5=point={second} 7=point={second} "
        "B=buffer C=buffer D=buffer",
        """A a, a 1:toe I, 1:plus 7:plus I, 7:toe B I, 1:minus 3:minus I
        C 3:plus II, 3:toe 5:toe II, 5:plus D II, 5:minus 7:minus II""",
        "Н>a",
    )


def table(model):
    """Each route as its points, `1+` for plus and `1-` for minus, then its sections."""
    assert errors(model) == []
    return {
        route.id: " ".join(
            [point[6:] + ("+" if lie == "plus" else "-") for point, lie in route.points.items()]
            + [section.removeprefix("section:") for section in route.sections]
        )
        for route in model.routes.values()
    }


def test_a_passing_loop():
    assert table(laid_out(LOOP)) == {
        "Н-Н1": "1+ 1СП 1П",
        "Н-Н3": "1- 1СП 3П",
        "Ч-Ч1": "2+ 2СП 1П",
        "Ч-Ч3": "2- 2СП 3П",
        "Н1-E": "2+ 2СП",
        "Н3-E": "2- 2СП",
        "Ч1-W": "1+ 1СП",
        "Ч3-W": "1- 1СП",
    }


def test_a_departure_knows_its_line():
    routes = laid_out(LOOP).routes
    assert (routes["Н3-E"].outside, routes["Н3-E"].line) == (("approach:1Ч", "line:Ч"), "line:Ч")
    assert routes["Н-Н1"].line is None


def test_hostile_routes():
    routes = laid_out(LOOP).routes
    hostile = {name for name, other in routes.items() if routes["Н-Н1"].hostile_to(other)}
    assert hostile == {"Н-Н1", "Н-Н3", "Ч-Ч1", "Ч1-W", "Ч3-W"}


def test_shunting_ends_at_the_limit_of_the_station():
    model = laid_out(LOOP, ts="Н3.С Н3.См")
    assert [route.id for route in model.routes_from("Н3")] == ["Н3-E", "Н3-Ч:shunt"]
    assert model.routes["Н3-Ч:shunt"].outside == ()


def test_trains_pass_shunting_signals_and_repeaters():
    # A ── a ── b ── c ── d ── B
    #      Н>   М1>  ПН>  Н1>
    drawing = plan(
        "A=buffer a b c d B=buffer", "A a, a b p, b c q, c d r, d B s", "Н>a М1>b ПН>c Н1>d"
    )
    assert table(laid_out(drawing, ts="ПН.ПС Н.С Н.См")) == {
        "Н-Н1": "p q r",
        "Н-М1:shunt": "p",
        "М1-Н1:shunt": "q r",
        "Н1-B": "s",
    }


def test_a_point_at_the_limit_of_the_station_is_part_of_the_shunting_route():
    # A ── a ── 1 ── B
    #     М1>    \
    #             ── L (an approach)
    drawing = plan(
        "A=buffer a 1=point B=buffer L=boundary",
        "A a, a 1:toe p, 1:plus B p, 1:minus L approach:L",
        "М1>a",
    )
    assert table(laid_out(drawing)) == {"М1-B:shunt": "1+ p", "М1-1:shunt": "1- p"}


def test_the_straight_path_is_the_main_variant():
    model = laid_out(crossovers())
    assert table(model) == {
        "Н-B": "1+ 7+ I",
        "Н-D": "1- 3- 5+ I II",
        "Н-B:2": "1- 3- 5- 7- I II",
    }
    assert [route.variant for route in model.routes.values()] == [1, 1, 2]


def test_coupled_points_are_one_object():
    model = laid_out(crossovers("1/3", "5/7"))
    assert table(model) == {
        "Н-B": "1/3+ 5/7+ I",
        "Н-D": "1/3- 5/7+ I II",
        "Н-B:2": "1/3- 5/7- I II",
    }
    assert model.sections_of("point:1/3") == ("section:I", "section:II")


def test_no_route_needs_coupled_points_both_ways():
    assert table(laid_out(crossovers("x", "x"))) == {"Н-B": "x+ I", "Н-B:2": "x- I II"}


def crossing(kind):
    r"""
    A ── a ──   ── D
         Н>  \ /
              x
         Ч>  / \
    C ── c ──   ── B
    """
    return plan(
        f"A=buffer a C=buffer c x={kind} B=buffer D=buffer",
        "A a, C c, a x:a1 X, c x:a2 X, x:b1 B X, x:b2 D X",
        "Н>a Ч>c",
    )


def test_a_diamond_only_crosses():
    model = laid_out(crossing("diamond"))
    assert table(model) == {"Н-B": "X", "Ч-D": "X"}
    assert model.routes["Н-B"].hostile_to(model.routes["Ч-D"])


def test_a_double_slip_joins_all_four_ways():
    assert table(laid_out(crossing("double_slip=5+7"))) == {
        "Н-B": "5+ 7+ X",
        "Н-D": "5+ 7- X",
        "Ч-B": "5- 7+ X",
        "Ч-D": "5- 7- X",
    }


def test_a_balloon_loop_cannot_be_rounded_in_one_route():
    # A ── a ── 1 ────╮
    #      Н>    \    b  Н1>
    #             ╰───╯
    drawing = plan("A=buffer a 1=point b", "A a p, a 1:toe q, 1:plus b r, b 1:minus s", "Н>a Н1>b")
    assert table(laid_out(drawing)) == {"Н-Н1": "1+ q r", "Н1-A": "1- s q p"}


def test_a_ring_ends_at_its_own_signal():
    # ╭── a ──╮
    # ╰── b ──╯
    assert table(laid_out(plan("a b", "a b p, b a q", "Н>a"))) == {"Н-Н": "p q"}


def test_a_long_chain_of_loops_is_cut_off_and_keeps_its_main_route():
    # A ── a ── f0 ══ t0 ── f1 ══ t1 ── … ── B
    rungs = range(30)
    nodes = " ".join(f"f{i}=point t{i}=point" for i in rungs)
    loops = ", ".join(f"f{i}:{leg} t{i}:{leg}" for i in rungs for leg in ("plus", "minus"))
    joins = ", ".join(f"t{i}:toe f{i + 1}:toe" for i in rungs[:-1])
    tracks = f"A a, a f0:toe, {loops}, {joins}, t29:toe B"
    routes = laid_out(plan(f"A=buffer a {nodes} B=buffer", tracks, "Н>a")).routes
    assert len(routes) == MAX_PATHS
    assert set(routes["Н-B"].points.values()) == {"plus"}


def test_a_stored_table_replaces_the_derived_one_and_may_run_past_signals():
    rows = [
        {"entry": "Н", "exit": "Н3", "command": "МН3"},
        {"entry": "Н", "exit": "E"},
        {"entry": "Н", "exit": "E", "points": {"1": "minus"}},
    ]
    model = laid_out(LOOP, tu="МН3", routes=rows)
    assert table(model) == {
        "Н-Н3": "1- 1СП 3П",
        "Н-E": "1+ 2+ 1СП 1П 2СП",
        "Н-E:2": "1- 2- 1СП 3П 2СП",
    }
    assert model.routes["Н-Н3"].command == "МН3"


def test_a_stored_route_keeps_its_flank_points():
    rows = [{"entry": "Н", "exit": "B", "points": {"5": "plus"}}]
    assert table(laid_out(crossovers(), routes=rows)) == {"Н-B": "5+ 1+ 7+ I"}


def test_a_stored_shunting_route_may_name_the_limit_as_a_derived_one_does():
    rows = [{"entry": "Н3", "exit": "Ч", "kind": "shunt"}]
    assert table(laid_out(LOOP, ts="Н3.См", routes=rows)) == {"Н3-Ч:shunt": "2- 2СП"}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ({"exit": "Н3", "points": {"1": "plus"}}, "no path leads from signal Н to Н3"),
        ({"exit": "Ч1"}, "no path leads from signal Н to Ч1"),
        ({"entry": "Ж", "exit": "Н1"}, "no path leads from signal Ж to Н1"),
        ({"exit": "Н1", "points": {"9": "plus"}}, "there is no point 9"),
        ({"exit": "Н1", "command": "МН1"}, "МН1 is not in the TU table"),
    ],
)
def test_a_bad_stored_route(row, cause):
    [(table_name, entry, message)] = errors(laid_out(LOOP, routes=[{"entry": "Н", **row}]))
    assert (table_name, entry, message.startswith(cause)) == ("routes", 0, True)
