"""What a railML 3 file becomes."""

import json

import pytest

from app.exchange.layouts.importing import read_layout
from tests.cli.shell import call
from tests.control.shift import Shift
from tests.exchange.layouts import railml_files as files
from tests.exchange.layouts.railml_files import File, imported, loop, model_of
from tests.exchange.layouts.ts2_files import SAMPLES

TINY = SAMPLES.parent / "railml3/tiny_infra.xml"
needs_tiny = pytest.mark.skipif(not TINY.is_file(), reason=f"the railML example is not at {TINY}")


def layout(file):
    return read_layout("in.xml", file.bytes())


def routes(file):
    found = model_of(file.bytes()).stations["a"].routes.values()
    return {r.id: {p.partition(":")[2]: at.value for p, at in r.points.items()} for r in found}


def set_every_route(data):
    shift = Shift("a", project=model_of(data).project)
    found = shift.model.stations["a"].routes.values()
    assert found
    for route in found:
        assert shift.outcome(shift.route(route.entry, route.exit, variant=route.variant)) == "done"
        assert shift.state(route.signal) == "open"
        assert all(shift.state(point) == lie for point, lie in route.points.items())
        assert shift.outcome(shift.cancel(route.id)) == "done"
        shift.wait(1)


@needs_tiny
@pytest.mark.parametrize("how", [[], ["--derive"]])
def test_the_examples_routes_are_listed_by_its_ids(tmp_path, how):
    assert call("import", "layout", tmp_path, "--station", "a", TINY).status == 0
    assert call("project", "check", tmp_path).status == 0
    listed = call("project", "routes", tmp_path, "--station", "a", "--source-ids", "--json", *how)
    assert {(r["entry"], r["exit"], *r["points"].items()) for r in json.loads(listed.out)} == {
        ("sig.C1", "sig.S7", ("il.switch_foo", "minus")),
        ("sig.C3", "sig.S7", ("il.switch_foo", "plus")),
        ("sig.S7", "buffer_stop_c"),
        ("sig.C2", "sig.C6"),
        ("sig.C6", "buffer_stop_a", ("il.switch_foo", "minus")),
        ("sig.C6", "buffer_stop_b", ("il.switch_foo", "plus")),
    }


@needs_tiny
def test_the_examples_routes_can_be_set():
    set_every_route(TINY.read_bytes())


@pytest.mark.parametrize("shape", files.SHAPES)
def test_routes_can_be_set_on_every_shape(shape):
    set_every_route(shape().bytes())


def test_signals_face_the_right_way_on_a_piece_written_backwards():
    found = routes(loop())
    assert found["Н-Н1_0"] == {"A": "plus"}
    assert found["Н-Н2_0"] == {"A": "minus"}
    assert found["Ч-Ч2_0"] == {"B": "minus"}
    assert len(found) == 8


@pytest.mark.parametrize(
    ("shape", "ways"),
    [
        (files.diamond, {"A-c", "B-d"}),
        (files.single_slip, {"A-c", "A-d", "B-d"}),
        (files.double_slip, {"A-c", "A-d", "B-c", "B-d"}),
        (files.three_way, {"A-b", "A-c", "A-d"}),
    ],
)
def test_only_navigable_ways_are_routes_and_all_are_hostile(shape, ways):
    found = model_of(shape().bytes()).stations["a"].routes
    eastward = [route for route in found.values() if route.entry in "AB"]
    assert {route.id for route in eastward} == ways
    assert all(one.hostile_to(other) for one in eastward for other in eastward)


def test_a_crossing_may_stand_in_the_middle_of_two_pieces():
    f = File().spot("crossing", "X", "a", 0.5, inside='<spotLocation netElementRef="b" pos="90"/>')
    f.lengths |= {"a": 500, "b": 500}
    one, other = (
        model_of(f.signal("A", "a", 0.1).signal("B", "b", 0).bytes()).stations["a"].routes.values()
    )
    assert one.hostile_to(other)


def test_routes_are_walked_whatever_the_file_says_of_them():
    f = loop().spot("border", "East", "w1", 1)
    f.route("ilН", "ilН2_0", A="right").route("ilН2_0", "isEast").route("ilЧ", "ilЧ1_0", B="left")
    f.route("ilН", "ilН", A="left").route("isEast", "ilЧ").route("ilН", "isEast", A="right")
    assert routes(f) == {
        "Н-Н2_0": {"A": "minus"},
        "Н-East": {"A": "minus", "B": "minus"},
        "Н2_0-East": {"B": "minus"},
        "Ч-Ч1_0": {"B": "plus"},
    }
    assert list(map(str, layout(f).warnings)) == [
        "route 'ilЧ-ilЧ1_0': point B must lie plus for it, and is so imported",
        "route 'ilН-ilН' is left out: no track leads from 'isН' to 'isН'",
        "routes that start at no signal are left out: 'isEast-ilЧ'",
    ]


def test_each_half_of_a_double_slip_speaks_for_its_own_machine():
    f = files.double_slip().route("ilB", "ilD", east="left", west="left")
    assert list(routes(f).values()) == [{"Sa": "minus", "Sb": "minus"}]
    assert layout(f).warnings == []


@pytest.mark.parametrize("shape", [files.double_slip, files.single_slip])
def test_each_machine_of_a_slip_is_listed_under_a_key_of_its_own(tmp_path, shape):
    source, folder = tmp_path / "slip.xml", tmp_path / "project"
    source.write_bytes(shape().bytes())
    assert call("import", "layout", folder, "--station", "a", source).status == 0
    by_name, by_id = (
        [
            row["points"]
            for row in json.loads(
                call("project", "routes", folder, "--station=a", "--json", *how).out
            )
        ]
        for how in ([], ["--source-ids"])
    )
    assert [sorted(lie.values()) for lie in by_id] == [sorted(lie.values()) for lie in by_name]
    assert len({key for lie in by_id for key in lie}) == 2


def test_related_points_of_a_crossover_are_coupled():
    f = File()
    f.switch("1", "a1", "b0", "x0")
    f.switch("3", "d0", "c1", "x1")
    related = '<refersTo ref="sw1"/><relatedMovableElement ref="il3"/>'
    text = f.signal("A", "a", 0.9).text().replace('<refersTo ref="sw1"/>', related)
    assert {n.points for n in read_layout("in", text.encode()).plan.nodes} == {(), ("1/3",)}


def test_signals_at_one_spot_and_at_the_very_ends():
    f = File()
    f.relate("a1", "b0")
    f.signal("M", "a", 1, function="shunting").signal("A", "b", 'pos="0"')
    f.signal("B", "b", 0, "reverse").signal("First", "a", 0).signal("Last", "b", 1, "reverse")
    f.spot("trainDetectionElement", "D", "b", 'pos="20"').signal(
        "Far", "a", 0.5, function="distant"
    )
    f.spot("signalIS", "80", "a", 0.3, inside="<isSpeedSignal/>")
    signals = {signal.name: signal for signal in layout(f).plan.signals}
    assert set(signals) == {"A", "B", "First", "Last"}
    assert signals["A"].node == signals["B"].node
    assert set(routes(f)) == {"First-A", "A-b", "Last-B", "B-a"}


def test_a_shunting_signal_starts_no_train_route():
    f = loop().signal("S", "m", 0.5, function="shunting")
    assert [name for name in routes(f) if name.startswith("S-")] == ["S-Н1_0:shunt"]


def test_coarser_levels_and_needless_faults_are_ignored():
    f = loop()
    f.add("netElements", '<netElement id="all" length="1O"><elementPart ref="m"/></netElement>')
    f.add("netElements", '<netElement id="line"/>')
    f.add("networks", '<level descriptionLevel="Macro"><networkResource ref="line"/></level>')
    f.add(
        "netRelations", '<netRelation id="r"><elementA ref="all"/><elementB ref="?"/></netRelation>'
    )
    f.spot("speedSection", "fast", "nowhere", 'pos="x"').spot("platform", "P", "gone", 'pos="x"')
    f.version = "3.1"
    assert layout(f).plan == layout(loop()).plan


def test_mileage_serves_for_a_length_and_a_place():
    at = '<linearCoordinate positioningSystemRef="km" measure="{}"/>'.format
    ends = (
        f'<intrinsicCoordinate intrinsicCoord="{end}">{at(measure)}</intrinsicCoordinate>'
        for end, measure in enumerate((5000, 4000))
    )
    f = File().add("netElements", f'<netElement id="a">{"".join(ends)}</netElement>')
    where = (
        f'<spotLocation netElementRef="a" applicationDirection="normal">{at(4300)}</spotLocation>'
    )
    f.add("signalsIS", f'<signalIS id="s"><designator entry="68N"/>{where}</signalIS>')
    plan = layout(f).plan
    assert [track.length for track in plan.tracks] == [700, 300]
    assert plan.signals[0].name == "68N"


def test_platforms_crossings_and_names_are_drawn():
    stretch = '<associatedNetElement netElementRef="m" posBegin="100" posEnd="400"/>'
    f = loop().spot("levelCrossingIS", "12", "w0", 0.5).spot("operationalPoint", "Липки", "m", 0.5)
    f.add("platforms", f'<platform id="p"><linearLocation>{stretch}</linearLocation></platform>')
    f.add("tracks", f'<track id="t"><name name="1"/>{stretch}</track>')
    model = model_of(f.bytes()).stations["a"]
    plan, at = model.station.plan, {node.id: node.at for node in model.station.plan.nodes}
    assert {"crossing:12", "section:1П"} <= set(model.objects)
    assert plan.fixtures[0].at < at["A"] < plan.platforms[0].start < plan.platforms[0].end < at["B"]
    assert [label.text for label in plan.labels] == ["Липки"]


DRAWING = {
    "w0": [(0, 0), (200, 0)],
    "m": [(200, 0), (600, 0)],
    "s": [(600, 0), (560, 20), (240, 20), (200, 0)],
    "w1": [(600, 0), (800, 0)],
}


def drawn(lines):
    projections = (
        f'<linearElementProjection refersToElement="{piece}">'
        + "".join(f'<coordinate x="{x}" y="{y}"/>' for x, y in line)
        + "</linearElementProjection>"
        for piece, line in lines.items()
    )
    return layout(loop().add("visualization", "".join(projections)))


def test_the_files_own_drawing_is_kept():
    plan, _, warnings, _ = drawn(DRAWING)
    at = {node.id: node.at for node in plan.nodes}
    assert [at[node] for node in ("w0", "A", "B", "w1")] == [(0, 0), (30, 0), (90, 0), (120, 0)]
    assert {bend for track in plan.tracks for bend in track.via} == {(36, 3), (84, 3)}
    assert warnings == []


@pytest.mark.parametrize("side", [[], [(0, 50), (90, 50)], [(600, 0), ("x", 9), (200, 0)]])
def test_a_drawing_with_gaps_is_replaced(side):
    plan, _, warnings, _ = drawn(DRAWING | {"s": side})
    assert plan == layout(loop()).plan
    assert list(map(str, warnings)) == [
        "the file's drawing is partial, cramped or a map, and is not used"
    ]


def test_250_points():
    assert imported(loop(125).bytes()).summary.points == 250
