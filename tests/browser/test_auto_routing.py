"""Automatic route setting and advice, from the dispatcher's desk."""

from playwright.sync_api import expect

from tests.browser.demo import confirm, type_command
from tests.browser.routing import at_the_desk, expect_state
from tests.web.server import until


def test_a_station_is_handed_over_works_and_stands_back_for_a_person(demo, visit):
    page, api = at_the_desk(demo, visit, "lipki"), demo.api("dispatcher")
    panel, label = page.locator('[data-panel="auto-routing"]'), page.locator("[data-controller]")
    offer = page.get_by_role("button", name="Hand over to ARS")

    def offered():
        """A menu lists what was possible when it opened, and control has only just been taken."""
        page.keyboard.press("Escape")
        page.get_by_role("button", name="Control…").click()
        page.wait_for_timeout(300)
        return offer.is_visible()

    until(offered, patience=30)
    offer.click()
    confirm(page)
    expect(label.first).to_have_text("ARS on · dispatcher")

    api.post("/training/trains", json={"station": "lipki", "boundary": "Ясенец"}).raise_for_status()
    expect(page.locator('[data-panel="commands"]')).to_contain_text(
        "ARS for dispatcher", timeout=30_000
    )
    expect_state(page, "signal:Н", "open")

    block = {"object": "signal:Ч", "note": "lamp", "request_id": "block"}
    api.post("/stations/lipki/blocks", json=block).raise_for_status()
    expect(panel).to_contain_text("dispatcher has acted by hand.")
    panel.get_by_role("button", name="Resume ARS").click()
    confirm(page)
    expect(panel).to_contain_text("ARS on")

    type_command(page, "auto off")
    confirm(page)
    expect(panel).to_be_hidden()


def test_advice_is_accepted_with_one_click_and_called_off(demo, visit):
    # The trains that are yet to come give advice at any time of day; those under way may not.
    demo.clear_the_line()
    api = demo.api("dispatcher")
    for station in ("yasenets", "lipki", "sosnovka", "ozerki", "dubrava"):
        api.post(f"/stations/{station}/control").raise_for_status()
    slow = {"object": "line:Н", "limit": 25, "request_id": "slow"}
    api.post("/stations/sosnovka/restrictions", json=slow).raise_for_status()
    stale = api.post("/stations/lipki/decisions", json={"advice": "old", "request_id": "old"})
    assert (stale.status_code, stale.json()["reason"]) == (409, "advice_stale")

    page = visit(demo, "dispatcher", "/graph")
    # The clock is real, so advice may rightly go stale between being shown and being clicked.
    for _ in range(3):
        with page.expect_response("**/decisions") as answer:
            page.get_by_role("button", name="Accept the advice").first.click()
        if answer.value.ok:
            break
        page.reload()
    decision = page.locator('[data-planning="decision"]')
    expect(decision).to_contain_text("dispatcher")
    decision.get_by_role("button", name="Call it off").click()
    expect(decision).to_have_count(0)
