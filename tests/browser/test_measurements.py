"""The maintainer's measurements."""

import csv
from pathlib import Path

from playwright.sync_api import expect

PAGE = "/maintainer/measurements?station=dubrava&group=Питание"


def test_a_group_is_measured_stopped_plotted_and_exported(demo, visit):
    page = visit(demo, "maintainer", PAGE)
    row = page.locator('[data-id="circuit:Фидер 1"]')
    expect(row).to_contain_text("not measured lately")
    page.get_by_label("Whole group: Питание").click()
    expect(row.locator("[data-turn=now]")).to_be_visible()
    expect(page.get_by_label("Whole group: Изоляция")).to_be_disabled()
    expect(page.get_by_label("Whole group: Путевые реле")).to_be_enabled()

    expect(row.locator("[data-verdict=within]")).to_be_visible()
    page.click("#jobs [name=stop]")
    expect(page.locator("#jobs [data-status=cancelled]")).to_be_visible()
    plot = page.locator('[data-circuit="Фидер 1"]')
    expect(plot.locator(".reading")).to_have_count(1)
    expect(plot.locator(".limit")).to_have_count(2)

    with page.expect_download() as download:
        page.click("[data-format=csv]")
    lines = Path(download.value.path()).read_text(encoding="utf-8-sig").splitlines()
    [reading] = [line for line in csv.DictReader(lines) if line["circuit"] == "Фидер 1"]
    expect(row.locator(".value")).to_have_text(f"{float(reading['value']):g} В")

    api, query = demo.api("maintainer"), {"circuit": "Фидер 1", "limit": 1}
    first = api.get("/stations/dubrava/readings", params=query).json()
    second = api.get("/stations/dubrava/readings", params=query | {"cursor": first["next"]}).json()
    assert (len(first["gaps"]), first["items"], second["next"]) == (1, [], None)
    assert [item["value"] for item in second["items"]] == [float(reading["value"])]

    demo.mishap("kp", "dubrava")
    expect(row).to_have_attribute("data-old", "")
    expect(page.locator("#circuits button:enabled")).to_have_count(0)
    demo.stop()
    expect(page.locator("#circuits tr, .trend")).to_have_count(0)
