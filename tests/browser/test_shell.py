"""Sign-in, the socket's watch and the command bar, with the faults of comparable products."""

import json
import re
from itertools import pairwise

import pytest
from playwright.sync_api import expect

from tests.browser.demo import click_object, confirm, drawn, type_command

KNOWN = '[data-object]:not([data-state="unknown"])'
COUNT_KNOWN = f"document.querySelectorAll('{KNOWN}').length"


class Line:
    """Stands between a page and the real socket, and can hold, alter or add frames."""

    def __init__(self, page):
        self.holding, self.alter, self.connections = False, dict, 0
        page.route_web_socket(re.compile("/api/v1/live"), self._connect)
        page.reload()
        expect(page.locator(KNOWN).first).to_be_attached()

    def _connect(self, socket):
        self.socket = socket
        self.connections += 1

        broken = False

        # As with TCP, a connection that has lost a frame delivers none of the later ones.
        def forward(text):
            nonlocal broken
            broken = broken or self.holding
            if not broken:
                socket.send(json.dumps(self.alter(json.loads(text))))

        socket.connect_to_server().on_message(forward)


@pytest.fixture
def page(demo, visit):
    demo.api("dispatcher").post("/stations/v/control").raise_for_status()
    page = visit(demo, "dispatcher", "/dispatcher/v")
    expect(page.locator(KNOWN).first).to_be_attached()
    return page


def sent(demo, name):
    entries = demo.api("admin").get("/journal/command").json()["items"]
    return [entry for entry in entries if entry["name"] == name]


def test_sign_in_is_in_russian_and_says_what_is_wrong(demo, browser):
    with browser.new_page() as page:
        page.goto(f"{demo.url}/dispatcher/lipki")
        page.fill("[name=username]", "<b>viewer")
        page.fill("[name=password]", "wrong")
        page.click("text=Войти")
        expect(page.get_by_role("alert")).to_contain_text("пароль")
        expect(page.locator("[name=username]")).to_have_value("<b>viewer")
        page.fill("[name=username]", "viewer")
        page.fill("[name=password]", demo.passwords["viewer"])
        page.click("text=Войти")
        expect(page).to_have_url(f"{demo.url}/dispatcher/lipki")
        page.click("text=English")
        page.click("text=Sign out")
        expect(page.locator("[name=password]")).to_be_visible()
        page.go_back()
        expect(page.locator("[name=password]")).to_be_visible()


@pytest.mark.parametrize("target", ["//other.invalid", "/\\other.invalid", "/\t/other.invalid", ""])
def test_sign_in_leads_to_no_other_site(demo, target):
    form = {"username": "viewer", "password": demo.passwords["viewer"], "next": target}
    answer = demo.api("viewer").post(f"{demo.url}/login", data=form)
    assert (answer.status_code, answer.headers["location"]) == (303, "/")


def test_trains_move_on_the_section_and_keys_lead_to_stations(demo, visit):
    page = visit(demo, "viewer")
    occupied = """() => [...document.querySelectorAll('[data-state=occupied]')]
        .map((e) => e.closest('[data-station]').dataset.station + e.dataset.object).join()"""
    expect(page.locator('[data-object][data-state="unknown"]')).to_have_count(0)
    # A train of our own: by the timetable, minutes can pass with none changing its section.
    demo.clear_the_line()
    expect(page.locator('.plan [data-state="occupied"]')).to_have_count(0)
    train = {"station": "lipki", "boundary": "Ясенец"}
    demo.api("dispatcher").post("/training/trains", json=train).raise_for_status()
    expect(page.locator('.plan [data-state="occupied"]').first).to_be_attached()
    before = page.evaluate(occupied)
    page.wait_for_function(f"(was) => ({occupied})() !== was", arg=before, polling=200)
    page.keyboard.press("Shift+F3")
    expect(page.locator("h1")).to_have_text("Липки")


def test_a_command_typed_in_a_latin_layout_is_sent_once_by_a_double_click(demo, page):
    type_command(page, "1|3/ve")
    expect(page.locator("dialog code")).to_have_text("1/3.му")
    page.locator("dialog [data-acts]").dblclick()
    expect(drawn(page, "point:1/3")).to_have_attribute("data-state", "minus")
    assert [entry["status"] for entry in sent(demo, "1/3.му")] == ["done"]


def test_what_has_no_confirmation_is_spelt_out_before_it_is_done(demo, page):
    api = demo.api("dispatcher")
    api.delete("/stations/v/control").raise_for_status()
    expect(page.locator("#control")).to_contain_text("No controller")
    type_command(page, "cont")
    expect(page.locator("[name=command]")).to_have_value("take")
    assert {each["controller"] for each in api.get("/stations").json()["items"]} == {None}
    page.keyboard.press("Enter")
    expect(page.locator("#control")).to_contain_text("Controlled by dispatcher")


def test_the_desk_turns_unknown_while_its_reading_hangs(demo, page):
    expect(page.locator("#control")).to_contain_text("Controlled by dispatcher")
    page.route("**/api/v1/desk", lambda _: None)
    demo.api("dispatcher").delete("/stations/v/control").raise_for_status()
    expect(page.locator("#alarm-indicator")).to_contain_text("?", timeout=12_000)
    expect(page.locator("#control")).to_be_empty()


def test_a_held_enter_key_confirms_nothing(demo, page):
    page.keyboard.press("F8")
    page.fill("[name=command]", "9.му")
    page.keyboard.down("Enter")
    expect(page.locator("dialog")).to_be_visible()
    page.keyboard.down("Enter")
    page.keyboard.up("Enter")
    expect(page.locator("dialog [data-acts]")).to_be_enabled()
    page.keyboard.press("Escape")
    assert sent(demo, "9.му") == []


def test_a_second_press_after_a_lost_answer_sends_nothing_more(demo, page):
    def lose_the_answer(route):
        route.fetch()
        route.abort()

    click_object(page, "point:11")
    page.click('[data-action="11.му"]')
    page.route("**/stations/v/commands", lose_the_answer, times=1)
    page.click("dialog [data-acts]")
    expect(page.locator("dialog .error")).to_contain_text("outcome is unknown")
    confirm(page)
    assert len(sent(demo, "11.му")) == 1


def test_a_silent_socket_greys_the_page_and_nothing_is_queued(demo, page):
    line = Line(page)
    type_command(page, "13.му")
    expect(page.locator("dialog")).to_be_visible()
    line.holding = True
    expect(page.locator(KNOWN)).to_have_count(0)
    expect(page.locator("dialog")).to_have_count(0)
    expect(page.locator("[name=command]")).to_be_disabled()
    line.holding = False
    expect(drawn(page, "point:13")).to_have_attribute("data-state", "plus")
    assert sent(demo, "13.му") == []


def test_the_page_is_grey_within_three_seconds_of_its_last_frame(page):
    page.clock.install()
    line = Line(page)
    line.holding = True
    page.clock.run_for(3000)
    assert page.evaluate(COUNT_KNOWN) == 0


def test_on_waking_from_sleep_a_click_that_beats_the_timers_sends_nothing(demo, page):
    type_command(page, "15.му")
    expect(page.locator("dialog")).to_be_visible()
    known = page.evaluate(
        f"""() => {{
          const now = Date.now;
          Date.now = () => now() + 60_000;
          document.querySelector("dialog [data-acts]").click();
          return {COUNT_KNOWN};
        }}"""
    )
    assert known == 0
    expect(page.locator(KNOWN).first).to_be_attached()
    assert sent(demo, "15.му") == []


def test_a_frame_held_up_on_the_way_is_not_shown(page):
    line = Line(page)
    seen = page.evaluate_handle(
        """() => {
          const seen = new Set(), point = document.querySelector('[data-object="point:30"]');
          const observer = new MutationObserver(() => seen.add(point.dataset.state));
          observer.observe(point, {attributes: true});
          return seen;
        }"""
    )
    old = {"type": "change", "station": "v", "at": "2020-01-01T00:00:00+03:00", "on": [], "off": []}
    line.socket.send(json.dumps(old | {"objects": {"point:30": {"state": "minus", "flags": []}}}))
    expect(page.locator("#offline")).to_be_visible()
    expect(drawn(page, "point:30")).to_have_attribute("data-state", "plus")
    assert seen.evaluate("(seen) => [...seen]") == ["unknown", "plus"]


def test_the_page_reloads_when_the_project_has_changed(page):
    line = Line(page)
    with page.expect_event("load"):
        line.socket.send(json.dumps({"type": "heartbeat", "version": 1000}))
    expect(page.locator(KNOWN).first).to_be_attached()


def test_a_long_outage_is_retried_ever_more_slowly_and_ends_with_a_whole_picture(page):
    page.clock.install()
    line, known = Line(page), page.evaluate(COUNT_KNOWN)
    page.evaluate(
        """() => {
          const real = fetch;
          Object.assign(window, { tries: [], mend: () => (window.fetch = real) });
          window.fetch = async (url) => {
            if (url.endsWith("/session")) tries.push(performance.now());
            throw new TypeError("down");
          };
        }"""
    )
    line.holding = True
    page.clock.run_for(120_000)
    waits = [later - earlier for earlier, later in pairwise(page.evaluate("tries"))]
    assert len(waits) > 25 and min(waits[4:]) > 2000
    assert page.evaluate(COUNT_KNOWN) == 0
    line.holding = False
    page.evaluate("() => void mend()")
    expect(page.locator(KNOWN)).to_have_count(known)


def test_heap_and_dom_stay_flat(page):
    """An hour of changes at five a second goes through the page's own socket handler."""
    page.add_init_script(
        "WebSocket = class extends WebSocket { constructor(url) { super(url); window.ws = this } }"
    )
    page.reload()
    expect(page.locator(KNOWN).first).to_be_attached()
    devtools = page.context.new_cdp_session(page)

    def size_after(changes):
        page.evaluate(
            """(changes) => {
              for (let n = 0; n < changes; n++) ws.onmessage({data: JSON.stringify({
                type: "change", station: "v", at: new Date().toISOString(), on: [], off: [],
                objects: {"point:32": {state: n % 2 ? "plus" : "minus", flags: []}},
              })});
            }""",
            changes,
        )
        devtools.send("HeapProfiler.collectGarbage")
        heap = devtools.send("Runtime.getHeapUsage")["usedSize"]
        return heap, page.locator("main *").count()

    (heap, nodes), (later_heap, later_nodes) = size_after(2000), size_after(18_000)
    assert later_nodes == nodes
    assert later_heap - heap < 300_000


def test_a_disabled_user_is_led_to_sign_in(demo, visit):
    page = visit(demo, "relief")
    demo.api("admin").patch("/users/relief", json={"active": False}).raise_for_status()
    expect(page.locator("[name=password]")).to_be_visible()


def test_unknown_pages_explain_themselves_and_the_api_reference_opens(demo, visit):
    page = visit(demo, "viewer")
    assert page.goto(f"{demo.url}/dispatcher/<i>x").status == 404
    expect(page.locator("h1")).to_have_text("There is no station <i>x.")
    page.goto(f"{demo.url}/docs")
    expect(page.get_by_text("/api/v1/session").first).to_be_visible()
