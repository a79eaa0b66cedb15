"""The overview of a section that is too large for its plans, with real datagrams."""

from contextlib import ExitStack
from random import Random
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from app.web.auth import COOKIE
from tests.benchmarks.big_project import ROWS, Yard
from tests.benchmarks.load import Load
from tests.benchmarks.overview import DROP, KEEP_TAPE, come_live
from tests.benchmarks.servers import start_product, udp_socket
from tests.benchmarks.tab import FEED, TAP, held

BITS = {row.name: 1 << row.bit for row in ROWS}


@pytest.fixture(scope="module")
def section(tmp_path_factory):
    with ExitStack() as stack:
        gateways = [stack.enter_context(udp_socket()) for _ in range(2)]
        ports = [gateway.getsockname()[1] for gateway in gateways]
        server = start_product(stack, tmp_path_factory.mktemp("large"), 2, ports)
        load = Load(stack, 2, list(zip(gateways, server.listen, strict=True)), str)
        load.field.yards[1] = Yard(Random(1))  # At rest, with its seven trains.
        yield SimpleNamespace(url=f"http://127.0.0.1:{server.port}", token=server.token, load=load)


@pytest.fixture
def page(browser, section):
    page, faults = browser.new_page(viewport={"width": 1600, "height": 900}), []
    page.context.add_cookies([{"name": COOKIE, "value": section.token, "url": section.url}])
    page.add_init_script(TAP)
    page.on("pageerror", faults.append)
    page.goto(f"{section.url}/dispatcher")
    come_live(page, section.load)
    yield page
    page.close()
    assert faults == []


def test_a_card_counts_what_it_does_not_draw_and_greys_out_at_once(page, section):
    card = page.locator(".digest[data-station=s1]")
    expect(card.locator("[data-count]")).to_have_text(["7", "0", "0", "0", "0"])
    expect(card.locator("[data-controller]")).to_have_text("Никто не управляет")
    for name in ("2.П", "100.П", "99.СПз", "Н99.С", "99.пк"):
        section.load.field.yards[1].inputs ^= BITS[name]
    for _ in range(60):  # A starved server drops datagrams that have waited.
        section.load.play(1, 0)
        if card.locator("[data-state=occupied]").count():
            break
    expect(card.locator("[data-count]")).to_have_text(["9", "1", "1", "1", "0"])
    expect(card.locator("[data-state=occupied]")).to_have_text("2П")
    # Read in the task that loses the socket: no timer or frame has had a turn.
    left = page.evaluate(f"""() => {{
        {DROP};
        const all = (selector) => [...document.querySelectorAll(selector)];
        return [
            all("[data-fresh], [data-object]:not([data-state=unknown])").length,
            [...new Set(all(".digest [data-count]").map((count) => count.textContent))],
        ];
    }}""")
    assert left == [0, ["—"]]


def test_nodes_and_listeners_do_not_pile_up_over_many_changes(page, section):
    page.evaluate("window.recording = []")
    for _ in range(60):
        section.load.play(1, 100)
        if page.evaluate("recording.filter((data) => data.includes('change')).length > 50"):
            break
    page.evaluate(KEEP_TAPE)
    samples = []
    for changes in (500, 5000):
        page.evaluate(FEED, changes)
        page.evaluate(DROP)
        come_live(page, section.load)
        samples.append(held(page))
    before, after = samples
    # An alarm may have come meanwhile, and the dock shows three.
    assert after.nodes <= before.nodes + 100
    assert after.listeners <= before.listeners + 10


def test_a_plate_waits_for_its_blank_station_and_then_stands_on_its_track(page, section):
    page.goto(f"{section.url}/dispatcher?plans=1")
    come_live(page, section.load)
    # The first station takes up the frame, so the second is blank as its train is told of.
    at_once, off_track = page.evaluate("""async () => {
        const { live } = await import("/static/js/core/live.js");
        const tell = (frame) => tapped.onmessage({ data: JSON.stringify(frame) });
        const lose = (station) => {
            const ids = Object.keys(live.station(station).objects);
            const unknown = { state: "unknown", flags: [] };
            const objects = Object.fromEntries(ids.map((id) => [id, unknown]));
            tell({ type: "snapshot", station, fresh: false, objects });
        };
        const station = document.querySelector("[data-station=s1]");
        const plate = () => document.querySelector("[data-train=s1-0]");
        lose("s0");
        moveTrain(["s1"]);
        lose("s1");
        const atOnce = [station.hasAttribute("data-shown"), Boolean(plate())];
        for (let n = 0; n < 30 && !plate(); n++) await new Promise(requestAnimationFrame);
        const rail = station.querySelector("[data-object='section:НП1'] .rail");
        const [a, b] = [plate(), rail].map((each) => each.getBoundingClientRect());
        return [atOnce, Math.hypot(a.x - b.x, a.y - b.y) / a.width];
    }""")
    assert at_once == [False, False]
    assert off_track < 2
