import re
from collections import defaultdict

import pytest
from playwright.sync_api import expect

from tests.browser.demo import confirm
from tests.web.server import PASSWORD, Server, answer, until
from tests.web.threads import NOON, record_late_train, timetabled

AT_NOON = "/graph?from=2025-06-02T09:30:00Z&hours=2"


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path, timetabled) as server:
        server.passwords = defaultdict(lambda: PASSWORD)
        yield server


def spot(page, station, time):
    """Where that moment at that station is on the screen, by the scales of `AT_NOON`."""
    plot = page.locator("#plot").bounding_box()
    name = page.locator(f'#station-names [data-station="{station}"]').bounding_box()
    return plot["x"] + plot["width"] * (time - NOON + 1800) / 7200, name["y"] + name["height"] / 2


def drag(page, start, minutes):
    page.mouse.move(*start)
    page.mouse.down()
    width = page.locator("#plot").bounding_box()["width"]
    page.mouse.move(start[0] + width * minutes / 120, start[1], steps=3)
    page.mouse.up()


def printed(page):
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    return page.locator("#printout text").all_text_contents()


def test_a_train_is_followed_from_the_plan_to_the_graph(server, visit):
    client = server.take("lipki")

    def move(*impulses):
        server.show("lipki", *impulses)
        server.skip(6)

    move("Н.ВС", "НП.БПз", "1.СПз", "1.Пз", "1Н.ПУз")
    answer(client.post("stations/lipki/trains", json={"object": "approach:1Н", "number": "2001"}))
    move("НП.БПз", "1.СПз", "1.Пз", "1Н.ПУз", "НП.БП")
    move("НП.БПз", "1.СПз", "1.Пз", "НП.БП", "1.СП")
    move("1.СПз", "1.Пз", "1.СП", "1.П")
    move("1.П")
    server.skip(40)
    until(lambda: answer(client.get("graph"))["items"])
    page = visit(server, "dispatcher", "/dispatcher/lipki")
    expect(page.locator("g.train")).to_have_attribute("data-number", "2001")
    page.locator("g.train").click()
    page.get_by_role("link", name="Show this train on the graph").click()
    expect(page.locator("#train-title")).to_have_text("Train 2001, as run")
    expect(page.locator("#events li")).to_have_text([re.compile("Липки 1П.*arr")])

    for impulses in (("1.П", "Н1.С"), ("1.П", "2.СП"), ("2.СП", "ЧП.БП")):
        move(*impulses, "2.СПз", "ЧП.БПз")
    expect(page.locator("#events li").last).to_have_attribute("data-kind", "departure")
    page.locator("#plot").press("Period")
    page.get_by_role("link", name="Open in the player").click()
    expect(page).to_have_url(re.compile(r"/maintainer/player\?station=lipki&at="))


def test_a_time_is_corrected_and_a_delay_explained(server, visit):
    record_late_train(server.store)
    page = visit(server, "dispatcher", AT_NOON)
    expect(page.locator("#threads button")).to_have_count(1)
    page.mouse.click(*spot(page, "lipki", NOON + 300))
    chosen = page.locator("#events [aria-current]")
    expect(chosen).to_contain_text("12:0012:05+5")

    page.get_by_role("button", name="Correct the time").click()
    page.fill("dialog [name=at]", "2025-06-02T12:20")
    page.fill("dialog [name=reason]", "<b>By the driver</b>")
    page.locator("dialog [data-acts]").click()
    expect(page.locator("dialog .error")).to_contain_text("backwards")
    page.fill("dialog [name=at]", "2025-06-02T12:03")
    confirm(page)
    expect(chosen).to_contain_text("12:05:00 → 12:03:00 · dispatcher: <b>By the driver</b>")
    page.get_by_role("button", name="Delay reason").click()
    page.select_option("dialog select", "locomotive")
    confirm(page)
    expect(chosen).to_contain_text("⚑ Locomotive or crew")
    assert {"301", "3", "2", "⚑", "Липки", "12:00"} <= set(printed(page))

    server.stop()
    expect(page.locator("#not-live")).to_contain_text("not live")
    server.start()
    expect(page.locator("#not-live")).to_be_hidden()


def test_the_timetable_is_edited_on_the_graph_and_published(server, visit):
    page, admin = visit(server, "admin", f"{AT_NOON}&edit=1&train=301"), server["admin"]
    times = page.locator("#events .plan")
    expect(times).to_have_text(["12:00", "12:10", "12:30"])
    drag(page, spot(page, "lipki", NOON + 300), 5)
    expect(times).to_have_text(["12:05", "12:15", "12:35"])
    drag(page, spot(page, "lipki", NOON + 900), 25)
    expect(times).to_have_text(["12:05", "12:40", "12:40"])
    page.click("#undo")
    expect(times).to_have_text(["12:05", "12:15", "12:35"])

    # Someone else removes the night train, and the next change here is held in the form.
    seen = answer(admin.get("draft/timetable"))["seen"]
    body = {"seen": seen, "replaces": {"number": "6002"}, "train": None}
    answer(admin.post("draft/timetable", json=body))
    page.locator("#plot").press("Shift+ArrowRight")
    expect(page.locator("dialog .calls input").first).to_have_value("12:06")
    confirm(page)
    expect(times).to_have_text(["12:06", "12:16", "12:36"])

    page.click("#add-train")
    page.fill("dialog [name=number]", "2001")
    page.get_by_label("Departure").first.fill("12:45")
    page.get_by_label("Arrival").last.fill("13:05")
    confirm(page)
    expect(page.locator("#train")).to_have_attribute("data-number", "2001")
    page.locator("#plot").press("PageUp")
    page.click("#remove-train")
    confirm(page)
    expect(page.locator("#threads .number")).to_have_text(["2001"])

    answer(admin.post("draft/publish", json={"tag": answer(admin.get("draft"))["tag"]}))
    published = visit(server, "viewer", AT_NOON)
    expect(published.locator("#threads button")).to_have_text([re.compile("200112:45")])


def test_the_view_keeps_to_the_clock_and_to_its_address(server, visit):
    page = visit(server, "viewer", "/graph?from=2025-10-25T21:30:00Z&hours=5")

    def scale():
        return [text for text in printed(page) if re.fullmatch(r"\d\d:00|UTC.*|[\d/]{10}", text)]

    hours = ["00:00", "01:00", "02:00", "UTC+01:00", "02:00", "03:00"]
    assert scale() == ["26/10/2025", *hours, "25/10/2025"]
    page.fill("#from", "2025-03-30T00:30")
    assert scale() == ["01:00", "UTC+02:00", "03:00", "04:00", "05:00", "06:00", "30/03/2025"]

    page.locator("#plot").press("ArrowRight")
    page.click('#station-names [data-station="lipki"]')
    expect(page.locator("#station-names .track")).to_have_text(["1П", "2П"])
    page.fill("#find input", "301")
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile(r"from=2025-03-30T07.*hours=5&tracks=lipki&train=301"))
    page.reload()
    expect(page.locator("#train-title")).to_have_text("Train 301, as planned")
    expect(page.locator("#station-names .track")).to_have_count(2)
