"""A large overview is painted a few stations to a frame, and never shows an old state meanwhile."""

import pytest

from app.web.drawing import section_overview
from tests.web.drawing.stage import stage
from tests.web.drawing.stations import chain

STATIONS = 12
HELPERS = """() => {
  window.stations = [...document.querySelectorAll("[data-station]")];
  window.painted = () => stations.filter((each) => each.querySelector(".rail").checkVisibility());
  window.looks = (some) => [...new Set(some.flatMap((station) =>
    [...station.querySelectorAll(".section .rail")].map((rail) => getComputedStyle(rail).stroke)))];
  window.occupy = (most) => stations.forEach((station) => {
    const ids = [...station.querySelectorAll("[data-object]")].map(({ dataset }) => dataset.object);
    const states = ids.slice(0, most).map((id) => [id, { state: "occupied" }]);
    plan.apply(station.dataset.station, Object.fromEntries(states));
  });
  window.untilWhole = async () => {
    const counts = [painted().length];
    while (counts.at(-1) < stations.length && counts.length < 100) {
      await new Promise(requestAnimationFrame);
      counts.push(painted().length);
    }
    await new Promise(requestAnimationFrame);
    return counts;
  };
}"""
RED, FAINT = "rgb(230, 0, 0)", "rgb(146, 150, 154)"


@pytest.fixture(scope="module")
def page(browser):
    overview = section_overview(chain(STATIONS), "en")
    with stage(browser) as show:
        sheet = f'<div class="sheet" data-pace="1">{overview}</div>'  # One station to a frame.
        page = show(f'<link rel="stylesheet" href="/css/desk.css">{sheet}')
        page.evaluate(HELPERS)
        assert page.evaluate("untilWhole()")[-1] == STATIONS
        yield page


def test_on_a_loss_each_station_is_at_once_grey_or_blank_and_then_all_are_grey(page):
    page.evaluate("async () => { occupy(Infinity); await untilWhole(); }")
    assert page.evaluate("looks(painted())") == [RED]
    at_once, counts = page.evaluate(
        "async () => { plan.forget(); return [looks(painted()), await untilWhole()]; }"
    )
    assert at_once == [FAINT]
    assert counts == [1, *range(1, STATIONS + 1)]
    assert page.evaluate("looks(painted())") == [FAINT]


def test_neither_ordinary_changes_nor_a_repeated_snapshot_blank_a_station(page):
    page.evaluate("async () => { plan.forget(); await untilWhole(); }")
    assert page.evaluate("(occupy(2), painted().length)") == STATIONS
    page.evaluate("async () => { occupy(Infinity); await untilWhole(); }")
    assert page.evaluate("(occupy(Infinity), painted().length)") == STATIONS


def test_a_listener_that_throws_is_reported_and_the_next_still_hears(page):
    heard = page.evaluate("""async () => {
        const { Emitter } = await import("/js/core/emitter.js");
        const [emitter, heard] = [new Emitter(), []];
        addEventListener("error", () => heard.push("reported"), { once: true });
        emitter.on("offline", () => { throw new Error(); });
        emitter.on("offline", (detail) => heard.push(detail));
        emitter.emit("offline", "next");
        return heard;
    }""")
    assert heard == ["reported", "next"]
