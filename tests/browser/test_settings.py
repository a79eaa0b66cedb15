import re
import tomllib

import pytest
from playwright.sync_api import expect

from tests.browser.demo import Demo, confirm

HTML = "<img src=x><b>Б</b>"
TS = "stations/v/ts.csv"
BACKEND = """
from typing import Literal
from pydantic import BaseModel, Field
from app.link import LinkOptions

class Unit(BaseModel):
    number: int = Field(le=9)

class Options(LinkOptions, frozen=True):
    parity: Literal["even", "odd"] = Field(default="even", description="Of the wire")
    units: tuple[Unit, ...] = ()

class Backend:
    options_type = Options
"""


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """With a third party's backend installed."""
    site = tmp_path_factory.mktemp("site")
    (site / "other.py").write_text(BACKEND)
    (about := site / "other-1.dist-info").mkdir()
    (about / "METADATA").write_text("Name: other\nVersion: 1\n")
    (about / "entry_points.txt").write_text("[trakt_arm.backends]\nother = other:Backend\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(site)
        running = Demo(tmp_path_factory.mktemp("demo"))
    yield running
    running.stop()


def text_of(demo, file):
    return demo.api("admin").get(f"/draft/files/{file}").json().get("text")


def put(demo, file, text):
    body = {"text": text, "seen": demo.api("admin").get("/draft").json()["seen"]}
    demo.api("admin").put(f"/draft/files/{file}", json=body).raise_for_status()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def field(page, label):
    return page.get_by_label(label, exact=True)


def save(page):
    page.keyboard.press("Control+S")
    expect(page.locator("#unsaved")).to_be_hidden()


def test_stations_are_added_moved_and_removed_and_names_stay_text(demo, visit):
    page = visit(demo, "admin", "/admin?station=karyernaya")
    press(page, "Remove the station")
    confirm(page)
    press(page, "Add a station")
    page.fill("dialog [name=id]", "new")
    page.fill("dialog [name=name]", HTML)
    confirm(page)
    press(page, "Move up")
    field(page, "KP address").fill("0x0310")
    expect(field(page, "KP address")).to_have_accessible_description(re.compile("already used"))
    field(page, "KP address").fill("0x0390")
    expect(page.locator(".section-preview")).to_contain_text(HTML)
    expect(page.locator("main img, main b:text-is('Б')")).to_have_count(0)
    save(page)
    expect(page.locator("#draft-state")).to_contain_text("project.toml")
    text = text_of(demo, "project.toml")
    assert [s["id"] for s in tomllib.loads(text)["stations"]][-2:] == ["new", "v"]
    assert "address = 0x0390\n\n# A real station's" in text and "karyernaya" not in text
    assert text_of(demo, "stations/karyernaya/ts.csv") is None
    page.goto(f"{demo.url}/admin?line={text.splitlines().index('km = 16.9') + 1}")
    expect(field(page, "Kilometre")).to_be_focused()
    expect(field(page, "Kilometre")).to_have_value("16.9")


def test_any_backend_gets_a_form(demo, visit):
    page = visit(demo, "admin", "/admin?link=main")
    page.locator(".setting", has_text="statuses").get_by_role("button").click()
    press(page, "Add a link")
    page.fill("dialog [name=id]", "spare")
    page.select_option("dialog [name=backend]", "other")
    confirm(page)
    expect(page.locator(".pane")).to_contain_text("Of the wire")
    field(page, "parity").select_option("odd")
    press(page, "Add an entry")
    page.keyboard.type("12")
    expect(field(page, "number")).to_have_accessible_description(re.compile("or equal to 9"))
    page.keyboard.press("Backspace")
    save(page)
    links = tomllib.loads(text_of(demo, "project.toml"))["links"]
    assert links["spare"] == {"backend": "other", "parity": "odd", "units": [{"number": 1}]}
    assert links["main"]["statuses"]["4"] == {"text": "done", "verdict": "done"}


def test_a_full_table_is_edited_pasted_into_searched_and_undone(demo, visit):
    rows = [f"{bit},{bit}.П" for bit in range(1920)]
    put(demo, TS, "\n".join(["bit,name", *rows, ""]))
    page = visit(demo, "admin", "/admin/tables?station=v&file=ts.csv&line=1502")
    current = page.locator(".row:focus-within")
    expect(field(page, "Name in the table, 1502")).to_be_focused()
    expect(current).to_contain_text("section:1500П")
    assert page.locator(".row").count() < 60
    page.keyboard.type("7.П")
    expect(current.locator(".wrong")).to_contain_text("already used on line 9")
    page.keyboard.press("Control+Z")
    expect(field(page, "Name in the table, 1502")).to_have_value("1500.П")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", f"1.пк\t{HTML}\r\n1.мк\t\r\n")
    page.keyboard.press("Control+V")
    expect(current).to_contain_text(f"lamp:{HTML}")
    expect(page.locator("main img")).to_have_count(0)
    for key in ("Control+End", "Shift+ArrowUp", "Alt+Delete", "Alt+Insert"):
        page.keyboard.press(key)
    page.keyboard.type("9.СП")
    page.get_by_role("searchbox").fill("point:1")
    expect(page.locator(".row")).to_have_count(2)
    save(page)
    rows[1500:1502] = [f"1500,1.пк,{HTML}", "1501,1.мк,"]
    assert text_of(demo, TS).splitlines() == ["bit,name,flashing", *rows[:-2], "1918,9.СП,"]


def test_the_second_editor_is_told_and_keeps_their_work(demo, visit):
    path, file = "/admin/tables?station=lipki&file=tu.csv&line=2", "stations/lipki/tu.csv"
    first, second = visit(demo, "admin", path), visit(demo, "admin", path)
    field(first, "In block, 2").fill("first")
    field(second, "In block, 2").fill("second")
    save(first)
    press(second, "Save to the draft")
    expect(second.locator("#refused")).to_contain_text(f"admin has changed {file}")
    assert ",first," in text_of(demo, file)
    with second.expect_event("dialog") as asked:
        second.once("dialog", lambda dialog: dialog.dismiss())
        second.select_option("#station", "v")
    assert asked.value.type == "beforeunload"
    press(second, "Save mine over it")
    confirm(second)
    expect(second.locator("#unsaved")).to_be_hidden()
    assert ",second," in text_of(demo, file)


def test_an_expression_is_completed_and_checked(demo, visit):
    page = visit(demo, "admin", "/admin/tables?station=lipki&file=plan.toml")
    press(page, "Add an object")
    page.keyboard.type("lamp:both")
    field(page, "A new key in Its roles").fill("on")
    page.keyboard.press("Enter")
    page.keyboard.type("1.пк & )")
    expect(field(page, "on")).to_have_accessible_description(re.compile("at character 8"))
    field(page, "on").fill("1.пк & !2.м")
    expect(page.locator("#suggestions option").first).to_have_attribute("value", "1.пк & !2.мк")
    field(page, "on").fill("1.пк & !2.мк")
    save(page)
    objects = tomllib.loads(text_of(demo, "stations/lipki/plan.toml"))["objects"]
    assert objects == [{"id": "lamp:both", "roles": {"on": "1.пк & !2.мк"}}]


def test_a_broken_file_is_mended_as_text_and_no_project_leads_to_a_first_one(demo, visit):
    put(demo, "project.toml", "format = 1\nname = ")
    page = visit(demo, "admin", "/admin")
    expect(page.locator(".remarks .wrong")).to_contain_text("not valid TOML")
    field(page, "project.toml").fill("format = 1\n")
    save(page)
    assert text_of(demo, "project.toml") == "format = 1\n"
    put(demo, "project.toml", None)
    page.reload()
    page.click("#draw-first")
    page.fill("dialog [name=id]", "first")
    page.fill("dialog [name=name]", "Первая")
    page.keyboard.press("Enter")
    page.wait_for_url("**/admin/plan?station=first")
    assert tomllib.loads(text_of(demo, "project.toml"))["stations"][0]["name"] == "Первая"
