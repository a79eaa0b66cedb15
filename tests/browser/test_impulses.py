"""A thrown point in the live table, in the archive's table and on the timing diagram."""

import re
import time
from datetime import datetime, timedelta
from types import SimpleNamespace
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from app.exchange.project import load_project
from app.railway.tables import MAX_INPUTS
from tests.web.server import PASSWORD, Server, until

STATION = "/stations/yasenets"
PLUS, MINUS = "16.пк", "16.мк"


def cell(page, name, within="#blocks"):
    return page.locator(f'{within} [data-impulse="{name}"]')


def shows(page, plus, minus, within="#blocks"):
    expect(cell(page, PLUS, within)).to_have_attribute("data-value", plus)
    expect(cell(page, MINUS, within)).to_have_attribute("data-value", minus)


def address(view, **query):
    return f"/maintainer/{view}?{urlencode({'station': 'yasenets'} | query, doseq=True)}"


def throw(demo):
    """Gives the times at which the point lost its plus and gained its minus. It throws once."""
    api = demo.api("dispatcher")
    demo.clear_the_line()
    until(lambda: api.get(f"{STATION}/state").json()["fresh"])
    api.post(f"{STATION}/control").raise_for_status()
    command = {"name": "16.му", "request_id": "throw"}
    api.post(f"{STATION}/commands", json=command).raise_for_status()
    until(lambda: MINUS in api.get(f"{STATION}/state").json()["impulses"])
    changes = api.get(f"{STATION}/history", params={"name": [PLUS, MINUS]}).json()["items"]
    return [datetime.fromisoformat(change["at"]) for change in changes[-2:]]


def test_the_live_table_follows_a_throw_and_leads_to_the_diagram(demo, visit):
    page = visit(demo, "maintainer", address("impulses"))
    shows(page, "on", "off")
    page.keyboard.press("/")
    page.keyboard.type("16.gr")  # 16.пк on a Latin layout
    page.keyboard.press("Enter")
    expect(cell(page, PLUS)).to_be_focused()
    page.keyboard.press("Enter")
    shows(page, "on", "off", ".inspector")
    expect(page.locator(".inspector")).to_contain_text("block 11ТС, terminal 21, main TS, bit 16")
    expect(page.locator(".inspector")).to_contain_text("block 22ТУ, key 2, code 2202")

    throw(demo)
    shows(page, "off", "on")
    shows(page, "off", "on", ".inspector")
    expect(cell(page, MINUS)).to_have_attribute("data-recent", "")
    shows(page, "off", "on", "#recent")

    for name in (MINUS, PLUS):
        cell(page, name).click(modifiers=["Shift"])
    page.click("#to-diagram")
    expect(page.locator("#lanes b")).to_have_text([MINUS, PLUS, "▼ 16.му"])


def test_the_archive_table_shows_each_moment_and_exports(demo, visit):
    lost, gained = throw(demo)
    before = lost - timedelta(milliseconds=1)
    page = visit(demo, "maintainer", address("archive", at=before.isoformat(), name=MINUS))
    shows(page, "on", "off")
    for moment, values in ((lost, ("off", "off")), (gained, ("off", "on"))):
        page.goto(demo.url + address("archive", at=moment.isoformat(), name=MINUS))
        shows(page, *values)
    shows(page, "off", "on", "#recent")

    page.click("#export")
    with page.expect_download() as download:
        page.click("text=Save the file")
    rows = download.value.path().read_text("utf-8-sig")
    assert MINUS in rows and PLUS not in rows

    page.goto(demo.url + address("archive", at=(lost - timedelta(hours=1)).isoformat()))
    shows(page, "unknown", "unknown")
    expect(page.locator("#silent")).to_be_visible()


def test_the_throw_time_is_measured_by_mouse_and_by_keyboard(demo, visit):
    lost, gained = throw(demo)
    seconds = (gained - lost).total_seconds()
    assert seconds == pytest.approx(3, abs=2)
    start, span = lost - timedelta(seconds=60), timedelta(seconds=70)
    interval = {"from": start.isoformat(), "to": (start + span).isoformat()}
    page = visit(demo, "maintainer", address("diagram", name=PLUS, **interval))
    page.keyboard.press("/")
    page.keyboard.type("16.vr")
    page.keyboard.press("Enter")
    expect(page.locator(f'[data-trace="{MINUS}"] .high')).to_be_attached()
    expect(page.locator('[data-command="16.му"] [data-status="done"]')).to_be_attached()

    plot, between = page.locator("#plot"), page.locator("#between")
    width = plot.bounding_box()["width"]
    for moment, lane in ((lost, 45), (gained, 85)):
        plot.click(position={"x": width * ((moment - start) / span) + 5, "y": lane})
    expect(between).to_have_text(f"{seconds:.3f} s")
    expect(page).to_have_url(re.compile("&b="))
    page.reload()
    expect(between).to_have_text(f"{seconds:.3f} s")

    expect(page.locator(f'[data-trace="{MINUS}"] .high')).to_be_attached()
    page.keyboard.press("ArrowRight")
    expect(between).to_have_text("0.000 s")
    page.keyboard.press("ArrowLeft")
    expect(between).to_have_text(f"{seconds:.3f} s")

    for _ in range(5):
        page.keyboard.press("-")
    expect(page.locator(".trace .gaps")).to_have_count(2)  # Before the server started.
    page.click("#to-player")
    expect(page.locator("#moment")).to_contain_text(lost.time().isoformat("milliseconds"))


def test_nothing_stays_lit_without_the_server(demo, visit):
    page = visit(demo, "maintainer", address("impulses"))
    lit = page.locator('.panes [data-impulse]:not([data-value="unknown"])')
    expect(lit.first).to_be_visible()
    demo.stop()
    expect(lit).to_have_count(0)
    demo.start()
    expect(lit.first).to_be_visible()


def test_the_table_is_drawn_anew_when_playback_crosses_a_version(tmp_path, visit):
    with Server(tmp_path) as server:
        server.show("v")
        earlier = server.state("v")["at"]
        old = server.store.versions.get(1).files
        rows = "".join(f"{bit},вход{bit},\n" for bit in range(1, MAX_INPUTS))
        files = {path: text for path, text in old.items() if not path.startswith("stations/v/")}
        files["stations/v/ts.csv"] = f"bit,name,flashing\n0,1/3.пк,\n{rows}"
        files["stations/v/tu.csv"] = "code,name\n"
        server.stop()
        server.store.versions.publish(files, "test", time.time())
        server.model.stations.update(load_project(files).stations)
        server.start()
        server.show("v", "вход1919")

        site = SimpleNamespace(url=server.url, passwords={"maintainer": PASSWORD})
        page = visit(site, "maintainer", address("archive", station="v", at=earlier))
        expect(page.locator("caption b").first).to_have_text("13ТС")
        expect(cell(page, "1/3.пк")).to_have_attribute("data-value", "on")
        page.click("[name=play]")
        expect(cell(page, "вход1919")).to_have_attribute("data-value", "on")
        expect(page.locator("caption b").first).to_have_text("bits 0–31")
        expect(page.locator("#blocks .impulse")).to_have_count(MAX_INPUTS)
        page.close()
