import json
import tomllib

from playwright.sync_api import expect

from app.railway.findings import Findings
from app.railway.plan import Plan
from app.railway.track import TrackGraph
from tests.browser.drawing import click, create_station, drag, draw_loop, names, rename, save


def text_of(demo, station):
    return demo.api("admin").get(f"/draft/files/stations/{station}/plan.toml").json()["text"]


def plan_of(demo, station):
    return tomllib.loads(text_of(demo, station))


def write(demo, station, text):
    admin, file = demo.api("admin"), f"/draft/files/stations/{station}/plan.toml"
    seen = admin.get(file).json().get("seen", {})
    admin.put(file, json={"text": text, "seen": seen}).raise_for_status()


def opened(visit, demo, station, query=""):
    page = visit(demo, "admin", f"/admin/plan?station={station}{query}")
    expect(page.locator("#findings[aria-busy=false]")).to_be_attached()
    return page


def test_edits_are_named_reviewed_undone_and_redone(demo, visit):
    page = visit(demo, "admin", "/admin/plan")
    create_station(page, "edits", "Правки")
    draw_loop(page)
    assert names(page, "signal") == ["Н", "Н1", "Н2", "Ч", "Ч1", "Ч2"]
    assert names(page, "track") == ["1П", "1СП", "2П", "2СП", "Н", "Ч"]
    expect(page.locator("#routes tbody tr")).to_have_count(8)
    expect(page.locator("#routes tr", has_text="Н-Н2")).to_contain_text("−11СП, 2П")
    expect(page.locator("#conflicts tbody tr", has_text="Н-Н2")).to_contain_text("✕")
    page.click("#routes [data-route='Н-Н2']")
    expect(page.locator("#canvas .lit")).to_have_count(3)

    click(page, (10, 3.5), tool="shunt")
    assert "М1" in names(page, "signal") and "НП" in names(page, "track")
    click(page, (12, 3), tool="select")
    page.get_by_text("Swap plus and minus").click()
    expect(page.locator("#routes tr", has_text="Н-Н2")).to_contain_text("+1")
    page.keyboard.press("Control+Z")
    drag(page, (12, 3), (13, 3))
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Delete")
    assert "1" not in names(page, "node")
    page.keyboard.press("Control+Z")
    page.keyboard.press("Control+Z")
    page.keyboard.press("Control+Y")
    save(page)
    plan = plan_of(demo, "edits")
    assert {"id": "1", "at": [14, 3], "kind": "point"} in plan["nodes"]
    assert next(t["via"] for t in plan["tracks"] if t["from"] == "1:minus") == [[17, 0]]


def test_crossovers_crossings_and_a_frame(demo, visit):
    page = visit(demo, "admin", "/admin/plan")
    create_station(page, "cross", "Съезды")
    click(page, (0, 0), (48, 0), (0, 4), (48, 4), (4, 0), (8, 4), (30, 0), (38, 8))
    click(page, (34, 4), tool="diamond")
    page.locator("#properties select").select_option("double_slip")
    click(page, (20, 0), tool="fixture")
    click(page, (4, 0), tool="select")
    page.keyboard.down("Shift")
    click(page, (8, 4))
    page.keyboard.up("Shift")
    page.get_by_text("Couple the points").click()
    click(page, (20, 7))
    page.keyboard.down("Shift")
    drag(page, (2, -2), (10, 6))
    page.keyboard.up("Shift")
    page.keyboard.press("ArrowRight")
    save(page, "#generate")
    expect(page.locator("#findings")).to_contain_text("The plan has no problems")
    nodes = {tuple(node["at"]): node for node in plan_of(demo, "cross")["nodes"]}
    assert nodes[5, 0]["points"] == nodes[9, 4]["points"] == ["1/3"]
    assert (nodes[34, 4]["points"], nodes[38, 8]["kind"]) == (["2", "4"], "buffer")
    click(page, (34, 4))
    page.keyboard.press("Delete")
    save(page)
    expect(page.locator("#undrawn")).to_contain_text("2")
    expect(page.locator("#problems")).to_have_count(0)


def test_what_is_not_edited_survives_and_follows_a_rename(demo, visit):
    extra = """
    routes = [{ entry = "Н", exit = "Н2", points = { "1" = "minus" } }]
    objects = [{ id = "point:1", roles = { plus = "1.пк", minus = "1.мк" } }]
    """
    text = text_of(demo, "lipki").replace('name = "Н2",', 'name = "Н2", source_id = "s7",')
    write(demo, "lipki", text + extra)
    before = plan_of(demo, "lipki")
    line = next(n for n, row in enumerate(text.splitlines(), 1) if 'id = "1",' in row)
    page = opened(visit, demo, "lipki", f"&line={line}")
    expect(page.locator("#properties input")).to_have_value("1")
    rename(page, "7")
    save(page)
    before["nodes"][4]["points"] = ["7"]
    before["routes"][0]["points"], before["objects"][0]["id"] = {"7": "minus"}, "point:7"
    assert plan_of(demo, "lipki") == before
    assert text_of(demo, "lipki").startswith("# Липки.")

    click(page, (29.8, 0.9))
    rename(page, "Н9")
    expect(page.locator("#unbound button")).to_have_text("Н9")
    expect(page.locator("#routes")).to_contain_text("Н-Н9")
    page.click("#undrawn [title='signal:Н2']")
    expect(page.locator("#findings")).to_contain_text("The plan has no problems")


def test_a_problem_leads_to_its_element_and_an_unreadable_plan_to_its_text(demo, visit):
    write(demo, "karyernaya", "nodes = [")
    page = visit(demo, "admin", "/admin/plan?station=karyernaya")
    page.fill("#notice textarea", 'tracks = [{ from = "a", to = "b" }]')
    page.click("#notice button")
    page.click("#problems button")
    expect(page.locator("#properties")).to_contain_text("Entry at a missing node")
    page.get_by_text("Delete from the plan").click()
    expect(page.locator("#problems button")).to_have_count(0)
    expect(page.locator("#problems")).to_contain_text("which the plan no longer has")


def test_the_second_editor_keeps_the_work_and_names_stay_text(demo, visit):
    markup = "<img src=x onerror=alert(1)>"
    first, second = (opened(visit, demo, "ozerki") for _ in range(2))
    for page, text in ((first, "first"), (second, markup)):
        click(page, (20, -3), tool="label")
        rename(page, text)
    save(first)
    second.click("#save")
    expect(second.locator("#notice")).to_contain_text("admin has changed")
    assert markup not in text_of(demo, "ozerki")
    second.get_by_text("Open their plan").click()
    expect(second.locator("#canvas")).to_contain_text("first")
    second.click("#undo")
    second.click("#show-preview")
    expect(second.locator("#preview")).to_contain_text(markup)
    assert markup in names(second, "label") and second.locator("main img").count() == 0
    save(second)
    assert markup in text_of(demo, "ozerki")


def test_track_is_drawn_by_keyboard(demo, visit):
    page = visit(demo, "admin", "/admin/plan")
    create_station(page, "keys", "Клавиши")
    for key in ["Enter", *["ArrowRight"] * 4, "Enter", "s", "ArrowLeft", "ArrowLeft", "Enter"]:
        page.keyboard.press(key)
    assert (names(page, "node"), names(page, "signal")) == (["П1", "П2"], ["Н"])


RANDOM_EDITS = """async (file) => {
  const load = (name) => import(`/static/js/admin/plan/model/${name}.js`);
  const modules = await Promise.all(["edits", "file", "history", "moving", "plan"].map(load));
  const m = Object.assign({}, ...modules);
  const history = new m.History(m.fromFile(file).plan);
  const files = [m.toFile(history.plan).file];
  let seed = 1;
  const below = (n) => (seed = (seed * 48271) % 2147483647) % n;
  const spot = () => [below(30), below(4) * 3];
  const some = (plan) => Object.keys(plan.items).filter(() => below(25) === 0);
  const edits = [
    (plan) => m.drawTrack(plan, spot(), spot()),
    (plan) => m.drawTrack(plan, spot(), spot()),
    (plan) => m.placePoint(plan, spot(), 1),
    (plan) => m.placeCrossing(plan, spot()),
    (plan) => m.placeJoint(plan, spot()),
    (plan) => m.placeSignal(plan, spot(), below(2) * 2 - 1, below(2) > 0),
    (plan) => m.move(plan, some(plan), [below(3) - 1, below(2) * 3]),
    (plan) => m.remove(plan, some(plan)),
  ];
  for (let i = 0; i < 600; i++) {
    try {
      history.apply(edits[below(edits.length)]);
      files.push(m.toFile(history.plan).file);
    } catch (error) {
      if (!(error instanceof m.Refused)) throw error;
    }
  }
  return JSON.stringify(files);
}"""


def test_no_run_of_edits_leaves_a_loose_end_or_a_name_used_twice(demo, visit):
    original = plan_of(demo, "yasenets")
    files = json.loads(opened(visit, demo, "yasenets").evaluate(RANDOM_EDITS, original))
    assert Plan(**files[0]) == Plan(**original) and len(files) > 200
    for file in files:
        TrackGraph(Plan(**file), findings := Findings())
        assert findings == []
