import pytest

from app.web.drawing import section_overview, station_board, station_plan
from tests.web.drawing.stage import stage
from tests.web.drawing.stations import HOSTILE, chain, demo, tangle

DRAWINGS = {
    "junction": lambda: station_plan(demo().stations["yasenets"], "ru"),
    "siding": lambda: station_plan(demo().stations["dubrava"], "ru"),
    "tangle": lambda: station_plan(tangle(), "en"),
    "overview": lambda: section_overview(demo(), "ru"),
    "flowed": lambda: section_overview(chain(12), "en"),
}
RED, BLACK, GREEN, WHITE = "rgb(230, 0, 0)", "rgb(0, 0, 0)", "rgb(0, 192, 0)", "rgb(255, 255, 255)"
FAINT = "rgb(146, 150, 154)"
# Pieces of Липки's section 1СП
TOE, MINUS_LEG, PLUS_LEG = 3, 4, 5


@pytest.fixture(scope="module")
def show(browser):
    with stage(browser) as show:
        yield show


@pytest.fixture
def page(show):
    model = demo().stations["lipki"]
    return show(station_plan(model, "ru") + station_board(model, "ru"))


def apply(page, states):
    objects = {}
    for key, words in states.items():
        state, *flags = words.split()
        objects[key] = {"state": state, "flags": flags}
    page.evaluate("objects => plan.apply('lipki', objects)", objects)


def mark(page, name, **targets):
    page.evaluate("([name, targets]) => plan.mark('lipki', name, targets)", [name, targets])


def throat(page):
    script = "n => getComputedStyle(document.querySelector(`[data-edge='${n}'] .rail`)).stroke"
    return [page.evaluate(script, edge) for edge in (TOE, MINUS_LEG, PLUS_LEG)]


def blades(page):
    return page.locator("[data-blade='point:1']").evaluate_all("""(blades) => blades
        .filter((blade) => getComputedStyle(blade).display !== "none")
        .map((blade) => blade.dataset.lie)""")


def view(page):
    return [float(number) for number in page.locator("svg").get_attribute("viewBox").split()]


@pytest.mark.parametrize("name", DRAWINGS)
def test_no_label_lies_over_another_or_off_the_drawing(show, name):
    count, clashes = show(DRAWINGS[name]()).evaluate("""() => {
        const frame = document.querySelector("svg").getBoundingClientRect();
        const labels = [...document.querySelectorAll("text")]
            .map((text) => [text.textContent, text.getBoundingClientRect()])
            .filter(([, box]) => box.width);
        const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0.5
            && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 0.5;
        const clashes = labels.flatMap(([one, a], i) => [
            ...labels.slice(0, i).filter(([, b]) => meet(a, b)).map(([other]) => [one, other]),
            ...(a.left < frame.left || a.right > frame.right ? [[one]] : []),
        ]);
        return [labels.length, clashes];
    }""")
    assert count > 12
    assert clashes == []


@pytest.mark.parametrize("name", DRAWINGS)
def test_the_middle_of_every_object_and_node_is_its_own(show, name):
    missed = show(DRAWINGS[name]()).evaluate("""() =>
        [...document.querySelectorAll("[data-object], [data-node]")].filter((element) => {
            const { x, y, width, height } = element.getBoundingClientRect();
            return !element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
        }).map(({ dataset }) => dataset.object ?? dataset.node)""")
    assert missed == []


def test_plain_clicks_reach_branching_sections_and_coupled_points(show):
    page = show(DRAWINGS["junction"]())
    page.evaluate("""() => { window.clicked = []; document.addEventListener("click", (event) =>
        clicked.push(event.target.closest("[data-object]").dataset.object)); }""")
    wanted = ["section:4-12СП", "section:ЧБП", "point:1/3", "signal:М6", "line:Н", "section:2П"]
    for object_id in wanted:
        page.locator(f"[data-object='{object_id}']").click(timeout=3000)
    assert page.evaluate("clicked") == wanted


def test_a_real_station_s_board_fits_between_the_bars_of_one_screen(show):
    page = show(station_board(demo().stations["v"], "ru"))
    assert page.locator("[data-object]").count() == 220
    assert page.locator(".board").bounding_box()["height"] < 930


def test_only_the_path_as_the_points_lie_lights_up(page):
    apply(page, {"section:1СП": "occupied", "point:1": "minus"})
    assert (throat(page), blades(page)) == ([RED, RED, BLACK], ["minus"])
    apply(page, {"point:1": "plus"})
    assert (throat(page), blades(page)) == ([RED, BLACK, RED], ["plus"])
    apply(page, {"point:1": "lost"})
    assert (throat(page), blades(page)) == ([RED, RED, RED], [])


def test_a_shunting_route_is_white_and_no_mark_hides_a_train(page):
    apply(page, {"section:1СП": "locked", "point:1": "plus"})
    assert throat(page) == [GREEN, BLACK, GREEN]
    mark(page, "shunt", objects=["section:1СП"])
    assert throat(page) == [WHITE, BLACK, WHITE]
    mark(page, "setting", objects=["section:1СП"], edges=[TOE])
    apply(page, {"section:1СП": "occupied locked"})
    assert throat(page) == [RED, BLACK, RED]


def test_a_forgotten_station_shows_nothing_of_what_it_knew(page):
    before = page.inner_html("body")
    apply(page, {"section:1СП": "occupied", "point:1": "minus", "line:Н": "free sending"})
    apply(page, {"signal:Н": "open", "feeder:1": "loaded available", "lamp:КПП": "on"})
    assert page.locator(".arrow").filter(visible=True).count() == 1
    assert page.locator("[data-object='feeder:1'] small").inner_text() == "Под нагрузкой"
    page.evaluate("plan.forget('elsewhere')")
    assert page.locator("[data-state='open']").count() == 1
    page.evaluate("plan.forget()")
    assert throat(page) == [FAINT] * 3
    assert page.inner_html("body") == before


def test_a_mark_moves_and_leaves_the_others(page):
    mark(page, "exit", objects=["signal:Н1", "signal:missing"], nodes=["Ясенец"], edges=[0])
    mark(page, "blocked", objects=["signal:Н1"])
    assert page.locator("[data-marks~='exit']").count() == 3
    mark(page, "exit", objects=["signal:Н2"])
    assert page.locator("[data-marks~='exit']").get_attribute("data-object") == "signal:Н2"
    assert page.locator("[data-object='signal:Н1']").get_attribute("data-marks") == "blocked"
    assert page.locator(".badge").all_text_contents() == ["⊘"]


def test_a_note_is_text_and_can_be_removed(page):
    page.evaluate("text => plan.note('lipki', 'section:1П', text)", HOSTILE)
    assert page.locator(".badge").all_text_contents() == [HOSTILE]
    page.evaluate("plan.note('lipki', 'section:1П', '')")
    assert page.locator(".badge, [data-note]").count() == 0


def test_wheel_and_keys_zoom_and_a_drag_is_not_a_click(page):
    home = view(page)
    page.evaluate("window.clicks = 0; document.addEventListener('click', () => clicks++)")
    page.mouse.move(960, 380)
    page.mouse.wheel(0, -400)
    page.wait_for_function(f"() => document.querySelector('svg').viewBox.baseVal.width < {home[2]}")
    zoomed = view(page)
    page.mouse.down()
    page.mouse.move(860, 380, steps=3)
    page.mouse.up()
    assert view(page)[0] > zoomed[0]
    assert page.evaluate("clicks") == 0
    page.mouse.click(860, 380)
    assert page.evaluate("clicks") == 1
    page.keyboard.press("+")
    assert view(page)[2] == pytest.approx(zoomed[2] / 1.4)
    left = view(page)[0]
    page.keyboard.press("ArrowLeft")
    assert view(page)[0] < left
    page.keyboard.press("0")
    assert view(page) == pytest.approx(home, abs=0.01)


def test_a_pinch_zooms_and_reveal_brings_an_object_back(page):
    home, touch = view(page), page.context.new_cdp_session(page)
    for kind, spread in (("touchStart", 100), ("touchMove", 300), ("touchEnd", 0)):
        points = [{"x": 960 + side * spread, "y": 380, "id": side + 1} for side in (-1, 1)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points * bool(spread)})
    assert view(page)[2] == pytest.approx(home[2] / 3, rel=0.01)
    signal = page.locator("[data-object='signal:Ч']")
    assert signal.bounding_box()["x"] > 1920
    signal.evaluate("element => viewport.reveal(element)")
    assert 0 < signal.bounding_box()["x"] < 1500


def test_flashing_follows_the_wall_clock(browser):
    with stage(browser) as show:
        clock = show("").clock
        clock.install(time=0)
        clock.pause_at(1500)
        page = show(station_plan(demo().stations["lipki"], "ru"))
        apply(page, {"section:1СП": "releasing occupied"})
        seen = []
        for milliseconds in (749, 1, 749, 1):
            clock.run_for(milliseconds)
            seen.append(throat(page)[0])
        assert seen == ["rgb(255, 255, 128)", RED, RED, "rgb(255, 255, 128)"]
