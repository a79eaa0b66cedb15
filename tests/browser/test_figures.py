from contextlib import closing
from datetime import datetime

from playwright.sync_api import expect

from app.storage.database import sqlite_url
from app.storage.store import Store
from tests.web.threads import record_train

EVENING = datetime.fromisoformat("2025-03-02T21:00+03:00").timestamp()


def test_a_past_shift_is_found_printed_and_saved(demo, visit):
    with closing(Store(sqlite_url(demo.data))) as store:
        stop = ("lipki", "arrival", EVENING), ("lipki", "departure", EVENING + 450)
        record_train(store, "2001", *stop)
    page = visit(demo, "dispatcher", "/graph/figures")
    page.fill("[name=day]", "2025-03-03")
    page.select_option("[name=shift]", "day")
    page.click("text=Show the shift")
    expect(page.locator("h1")).to_contain_text("03.03.2025 08:00 — 03.03.2025 20:00")
    expect(page.locator("#dwell .empty")).to_be_visible()
    page.click("[rel=prev]")
    expect(page.locator("h1")).to_contain_text("Night shift")
    expect(page.locator('#dwell [data-row="lipki"] [data-column="mean"]')).to_have_text("7.5")
    with page.expect_download() as saved:
        page.click("text=↓ CSV")
    assert "Липки,1,7.5,7.5,7.5" in saved.value.path().read_text("utf-8-sig")
    page.emulate_media(media="print")
    expect(page.locator("#shift")).to_be_hidden()
    expect(page.locator("#notes")).to_contain_text("Indications were missing")
    expect(page.locator("#outages")).to_be_visible()
