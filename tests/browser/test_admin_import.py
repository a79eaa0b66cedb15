import json

from playwright.sync_api import expect

from tests.browser.demo import wait_until_ready
from tests.exchange.layouts.ts2_files import loops
from tests.exchange.table_import.saving import EXPECTED_V, STATION_V


def give(page, name, data):
    page.set_input_files("#picker", {"name": name, "mimeType": "text/plain", "buffer": data})


def test_tables_are_previewed_saved_and_exported(demo, visit):
    page, api = visit(demo, "admin", "/admin/import"), demo.api("admin")
    page.fill("[name=key]", "v")
    page.set_input_files("#picker", [STATION_V / "ts-matrix.csv", STATION_V / "tu-list.csv"])
    expect(page.locator("#status")).to_contain_text("A station has this id already")
    page.fill("[name=key]", "twin")
    for words in ("windows-1251", "a printed matrix", "Points (16)", "Н.КПраз", "C82"):
        expect(page.locator("#preview")).to_contain_text(words)
    assert api.get("/draft").json()["changes"] == []
    page.click("#save")
    expect(page.locator("#preview a[href='/admin/plan?station=twin']")).to_be_visible()
    saved = api.get("/draft/files/stations/twin/tu.csv").json()["text"]
    assert saved == (EXPECTED_V / "tu.csv").read_text("utf-8")
    page.select_option("#export [name=form]", "matrix")
    with page.expect_download() as download:
        page.click("#export [value=ts]")
    give(page, "back.xlsx", download.value.path().read_bytes())
    expect(page.locator("#preview")).to_contain_text("The draft already has these tables.")
    expect(page.locator("#save")).to_be_disabled()


def test_an_encoding_is_asked_for_and_another_editor_is_not_overwritten(demo, visit):
    page, api = visit(demo, "admin", "/admin/import?station=lipki"), demo.api("admin")
    give(page, "ts.csv", "bit,name\n0,<b>ЛАМПА".encode("cp866"))
    expect(page.locator("#preview")).to_contain_text("the encoding is in doubt")
    page.select_option("#files select", "cp866")
    expect(page.locator("#preview")).to_contain_text("<b>ЛАМПА")
    expect(page.locator("#preview")).to_contain_text("Drawn objects that lose their impulses")
    path = "/draft/files/stations/lipki/ts.csv"
    theirs = api.get(path).json() | {"text": "bit,name\n"}
    api.put(path, json=theirs).raise_for_status()
    page.click("#save")
    expect(page.locator("#again")).to_be_visible()
    expect(page.locator("#files")).to_contain_text("ts.csv")
    assert api.get(path).json()["text"] == "bit,name\n"


def test_a_layout_is_drawn_before_it_is_saved(demo, visit):
    page = visit(demo, "admin", "/admin/import")
    page.fill("[name=key]", "loops")
    give(page, "loops.json", json.dumps(loops()).encode())
    expect(page.locator("#preview svg.plan")).to_be_visible()
    page.click("#save")
    expect(page.locator("#status")).to_contain_text("Saved to the draft")
    assert demo.api("admin").get("/draft/files/stations/loops/plan.toml").is_success


def test_a_timetables_stops_are_mapped_in_the_preview(demo, visit):
    page, api = visit(demo, "admin", "/admin/import"), demo.api("admin")
    page.click("a[href$='what=timetable']")
    page.wait_for_url("**what=timetable")
    wait_until_ready(page)
    expect(page.locator("#status")).to_contain_text("Choose a timetable")
    give(page, "t.csv", "Поезд;Станция;Отпр.\n77;Липки;23:58\n;<b>Лужки;0:04".encode())
    expect(page.locator("#preview")).to_contain_text("no single station answers to '<b>Лужки'")
    expect(page.locator("#save")).to_be_disabled()
    page.select_option("#stops [name='<b>Лужки']", "ozerki")
    expect(page.locator("#preview")).to_contain_text("lipki 23:58; ozerki 24:04")
    page.click("#save")
    expect(page.locator("#status")).to_contain_text("Saved to the draft")
    assert "77,ozerki,24:04" in api.get("/draft/files/timetable.csv").json()["text"]
