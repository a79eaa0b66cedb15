"""Everything that flashes on a plan does so by the one phase, and nothing else does."""

import pytest

from app.web.drawing import section_overview
from tests.web.drawing.stage import stage
from tests.web.drawing.stations import demo

# Finds an object that has such a part, gives it a state or flag, and looks in both phases.
LOOKS = """([part, state, property]) => {
  const element = document.querySelector(part);
  const { object } = element.closest("[data-object]").dataset;
  const { station } = element.closest("[data-station]").dataset;
  const when = element.closest("[data-when]")?.dataset.when;
  plan.apply(station, { [object]: { state, flags: when ? [when] : [] } });
  return ["on", "off"].map((phase) => {
    document.documentElement.dataset.phase = phase;
    return getComputedStyle(element)[property];
  });
}"""
BLINKS = ["visible", "hidden"]
WHITE, DARK = "rgb(255, 255, 255)", "rgb(154, 157, 160)"


@pytest.fixture(scope="module")
def page(browser):
    with stage(browser) as show:
        yield show(section_overview(demo(), "en"))


@pytest.mark.parametrize(
    ("part", "state", "style", "looks"),
    [
        (".failed", "closed", "visibility", BLINKS),
        (".trouble", "open", "visibility", BLINKS),
        (".arrow.flashing", "free", "visibility", BLINKS),
        (".arrow:not(.flashing)", "free", "visibility", ["visible", "visible"]),
        (".doubt", "lost", "stroke", ["rgb(230, 0, 0)", "rgb(211, 211, 211)"]),
        (".doubt", "conflict", "stroke", ["rgb(230, 0, 0)", "rgb(211, 211, 211)"]),
        (".call-on", "call_on", "fill", [WHITE, DARK]),
        (".call-on", "call_on", "r", ["9px", "6.4px"]),
        (".call-on", "closed", "fill", [DARK, DARK]),
        (".call-on", "closed", "r", ["6.4px", "6.4px"]),
    ],
)
def test_in_the_two_phases(page, part, state, style, looks):
    assert page.evaluate(LOOKS, [part, state, style]) == looks
