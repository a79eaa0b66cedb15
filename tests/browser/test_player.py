"""From an alarm to the player to the report; and the player's controls, on an archive made here."""

import re
from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

from app.exchange.project import load_project
from app.resources import STATIC
from tests.browser.demo import click_object, drawn
from tests.web.recording import iso, seconds
from tests.web.server import PASSWORD, USERS, Server, answer, until

# All that scripts write into a drawing.
LOOK = """() => [...document.querySelectorAll(":is(.plan, .board) :not(.plates)")]
  .map(({ dataset: d }) => [d.object, d.state, d.flags, d.on, d.idle])"""
PLAYER = "/maintainer/player?station=lipki&at="


@pytest.fixture(scope="module")
def past(tmp_path_factory):
    """Point 1 is thrown and loses detection. After an outage, a new version renames the station."""
    with Server(tmp_path_factory.mktemp("player")) as server:
        server.passwords = dict.fromkeys(USERS, PASSWORD)

        def live_for(duration):
            for _ in range(duration // 4):
                server.skip(4)

        def show(*on, off=()):
            before = iso(server.clock().wall - 0.001)
            server.show("lipki", *on, off=off)
            query = {"stations": "lipki", "at": before, "way": "next"}
            return seconds(until(lambda: answer(client.get("replay/step", params=query))["at"]))

        client = server.take("lipki")
        live_for(4)
        answer(
            client.post("stations/lipki/commands", json={"name": "1.му", "request_id": "1"}), 202
        )
        server.gateway.react("lipki", server.gateway.next_tu(), 4)
        # A datagram still in its socket when the clock skips would be dropped as old.
        until(lambda: answer(client.get("journal/command"))["items"][0]["reactions"])
        live_for(4)
        server.thrown = show("1.мк", off=["1.пк"])
        live_for(12)
        server.lost = show(off=["1.пк"])
        live_for(24)
        server.stop()
        server.skip(60)
        files = server.store.versions.get(1).files
        files = {
            name: text.replace('name = "Липки"', 'name = "Новые Липки"')
            for name, text in files.items()
        }
        server.store.versions.publish(files, "test", server.clock().wall)
        server.model = load_project(files)
        server.start()
        server.resumed = show()
        live_for(8)
        yield server


def moment(page):
    expect(page.locator("#moment[datetime]")).to_be_visible()
    return seconds(page.get_attribute("#moment", "datetime"))


def expect_moment(page, at):
    written = datetime.fromtimestamp(round(at, 3), UTC).isoformat(timespec="milliseconds")
    expect(page.locator("#moment")).to_have_attribute("datetime", written.replace("+00:00", "Z"))


def expect_point(page, state):
    expect(drawn(page, "point:1")).to_have_attribute("data-state", state)


def open_player(visit, past, at):
    page = visit(past, "maintainer", PLAYER + iso(at))
    expect_moment(page, at)
    return page


def test_from_an_alarm_to_the_player_to_the_report(past, visit, tmp_path):
    alarms = answer(past["maintainer"].get("alarms"))["items"]
    alarm = next(alarm for alarm in alarms if alarm["object"] == "point:1")
    page = visit(past, "maintainer", "/alarms")
    page.click(f'[data-id="{alarm["id"]}"] a.replay')
    methods = set()
    page.on("request", lambda sent: methods.add(sent.method))
    expect_moment(page, seconds(alarm["raised_at"]) - 10)
    expect(page.locator("main.archived .archive-stamp")).to_have_text("Archive")
    page.click("#nearby [data-kind=alarm]:has-text('Point 1') button")
    expect_moment(page, seconds(alarm["raised_at"]))
    expect_point(page, "lost")

    played = page.evaluate(LOOK)
    with page.expect_download() as download:
        page.get_by_text("Save the report").click()
    download.value.save_as(tmp_path / download.value.suggested_filename)
    assert methods == {"GET"}
    page.context.set_offline(True)
    page.goto((tmp_path / download.value.suggested_filename).as_uri())
    assert page.evaluate(LOOK) == played
    expect(drawn(page, "point:1").locator(".doubt")).to_have_css("stroke", "rgb(230, 0, 0)")
    expect(page.locator("#commands tbody tr")).to_contain_text(["1.му"])
    expect(page.locator("#commands p code")).to_have_text(re.compile("^[0-9a-f]{40,}$"))
    expect(page.locator("#alarms")).to_contain_text(alarm["text"])
    expect(page.locator("#timeline .mark.command")).to_be_visible()
    expect(page.locator("script")).to_have_count(0)


def test_steps_the_typed_time_and_the_address_by_keyboard(past, visit):
    page = open_player(visit, past, past.thrown - 1)
    expect_point(page, "plus")
    for key, at, state in (("l", past.thrown, "minus"), ("l", past.lost, "lost")):
        page.keyboard.press(key)
        expect_moment(page, at)
        expect_point(page, state)
    click_object(page, "point:1")
    minus = page.locator('.inspector [data-impulse="1.мк"]')
    expect(minus).to_have_attribute("data-value", "off")
    page.keyboard.press("j")
    expect_moment(page, past.thrown)
    expect(minus).to_have_attribute("data-value", "on")
    page.wait_for_url(lambda url: f"{past.thrown % 60:06.3f}Z" in url)
    page.reload()
    expect_point(page, "minus")

    page.keyboard.press("g")
    typed = datetime.fromtimestamp(int(past.thrown) - 2, past.system.zone)
    page.locator("input:focus").fill(f"{typed:%Y-%m-%dT%H:%M:%S}".removesuffix(":00"))
    page.keyboard.press("Enter")
    expect_moment(page, typed.timestamp())
    expect_point(page, "plus")
    page.keyboard.press("t")
    page.keyboard.press("ArrowRight")
    expect_moment(page, typed.timestamp() + 15)
    page.keyboard.press("+")
    expect(page.locator("[name=span]")).to_have_value("300000")


def test_scrubbing_into_a_gap_and_clicking_a_mark(past, visit):
    page = open_player(visit, past, past.resumed - 80)
    expect(page.locator("#gap")).to_be_hidden()
    page.select_option("[name=span]", "300000")
    box = page.get_by_role("slider").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 5)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * 2 / 3, box["y"] + 5, steps=5)
    page.mouse.up()
    expect(page.locator("#gap")).to_contain_text("Nothing was recorded")
    expect(page.locator("[data-object]:not([data-state=unknown])")).to_have_count(0)
    page.click(".timeline .command")
    expect_point(page, "plus")
    expect(page.locator("#nearby [aria-current]")).to_contain_text("1.му")


def test_playing_crosses_a_gap_and_a_version_and_stops_at_the_present(past, visit):
    page = visit(past, "maintainer", f"/maintainer/player?at={iso(past.thrown)}&speed=30")
    expect_point(page, "minus")
    expect(page.locator(".plan .title").first).to_have_text("Липки")
    page.keyboard.press("f")
    page.keyboard.press("Space")
    expect(page.locator(".plan .title").first).to_have_text("Новые Липки")
    expect(page.locator("[name=speed]")).to_have_value("100")
    until(lambda: moment(page) > past.resumed + 8)
    expect(page.locator("[name=play]")).to_have_attribute("aria-pressed", "false")
    expect_point(page, "plus")
    page.click(".plan .title >> nth=0")
    expect(page).to_have_url(re.compile(r"/maintainer/player\?station=lipki&at="))


def test_a_future_moment_is_cut_off_and_one_that_cannot_be_read_is_unknown(past, visit):
    past.show("lipki")
    page = visit(past, "maintainer", PLAYER + "2100-01-01T00:00Z")
    assert past.resumed < moment(page) <= past.clock().wall
    expect_point(page, "plus")
    page.route("**/replay?*", lambda route: route.abort())
    page.keyboard.press("t")
    page.keyboard.press("Shift+ArrowLeft")
    expect(page.locator("#gap")).to_contain_text("could not be read")
    expect_point(page, "unknown")


def test_the_live_picture_follows_the_field_and_offers_no_command(past, visit):
    page = visit(past, "dispatcher", "/maintainer/picture")
    page.select_option("#place", "lipki")
    expect(page).to_have_url(re.compile("picture.station=lipki"))
    past.show("lipki", "2.мк", off=["2.пк"])
    expect(drawn(page, "point:2")).to_have_attribute("data-state", "minus")
    click_object(page, "point:2")
    expect(page.locator('.inspector [data-impulse="2.мк"]')).to_have_attribute("data-value", "on")
    expect(page.locator("[data-acts], main.archived")).to_have_count(0)


@pytest.mark.parametrize("entry", ["player", "picture"])
def test_the_page_imports_nothing_that_can_send(entry):
    waiting, seen = [STATIC / "js" / "archive" / f"{entry}.js"], set()
    while waiting:
        seen.add(module := waiting.pop())
        for names, path in re.findall(
            r'import (.*?) from "(.*?)"', module.read_text("utf-8"), re.S
        ):
            assert not re.search(r"\bact\b|\*", names), module
            waiting += {(module.parent / path).resolve()} - seen
    assert len(seen) > 5
    assert [module for module in seen if module.parent.name == "dispatcher"] == []
