from playwright.sync_api import expect

from tests.browser.demo import click_object, confirm, drawn

TU, PLAN = "stations/lipki/tu.csv", "stations/lipki/plan.toml"


def edit(demo, path, old, new):
    api = demo.api("admin")
    file = api.get(f"/draft/files/{path}").json()
    assert old in file["text"]
    body = {"text": file["text"].replace(old, new, 1), "seen": file["seen"]}
    api.put(f"/draft/files/{path}", json=body).raise_for_status()


def test_a_change_is_checked_tried_published_and_rolled_back(demo, visit):
    edit(demo, TU, "2102,", "2101,")
    page = visit(demo, "admin", "/admin/checks")
    expect(page.locator("#verdict")).to_contain_text("Errors: 1.")
    page.locator("tr", has_text="code 2101 is already used").get_by_role("link").click()
    expect(page).to_have_url(f"{demo.url}/admin/tables?station=lipki&file=tu.csv&line=3")
    page.goto(f"{demo.url}/admin/versions")
    expect(page.get_by_role("button", name="Publish…")).to_be_disabled()

    edit(demo, TU, "2101,1.му", "2999,1.му")
    edit(demo, PLAN, "platforms", 'labels = [{ text = "<Склад>", at = [23, 7] }]\nplatforms')
    page.reload()
    expect(page.locator(".weighty td")).to_have_text(["⚠ Command’s code", "1.му", "2102", "2999"])

    page.get_by_role("link", name="Try in the simulator").click()
    page.get_by_role("button", name="Start the trial").click()
    page.select_option("#place", "lipki")
    expect(page.locator("#route")).to_be_visible()
    expect(page.locator(".sheet")).to_contain_text("<Склад>")
    expect(drawn(page, "point:1")).to_have_attribute("data-state", "plus")
    expect(page.locator("body:not([data-offline])")).to_be_visible()
    click_object(page, "signal:Н")
    page.locator("dialog").get_by_role("button", name="Н → Н2").click()
    expect(drawn(page, "point:1")).to_have_attribute("data-state", "minus")
    page.get_by_role("button", name="Put a train on").click()
    expect(drawn(page, "line:Н")).to_have_attribute("data-state", "occupied")
    page.route("**/api/v1/draft/trial?*", lambda route: route.abort())
    expect(drawn(page, "point:1")).to_have_attribute("data-state", "unknown")
    page.unroute_all()
    page.get_by_role("button", name="End the trial").click()
    expect(page.get_by_role("button", name="Start the trial")).to_be_visible()

    screen = visit(demo, "dispatcher", "/dispatcher/lipki")
    expect(screen.locator("main")).not_to_contain_text("<Склад>")
    page.goto(f"{demo.url}/admin/versions")
    page.get_by_role("button", name="Publish…").click()
    expect(page.locator("dialog")).to_contain_text("Publishing interrupts: Липки.")
    page.fill("[name=note]", "A store at Липки")
    confirm(page)
    expect(page.locator('[data-version="2"]')).to_contain_text("A store at Липки")
    expect(screen.locator("main")).to_contain_text("<Склад>")
    expect(drawn(screen, "point:1")).not_to_have_attribute("data-state", "unknown")

    page.get_by_role("link", name="Roll back…").click()
    expect(page.locator(".weighty td")).to_have_text(["⚠ Command’s code", "1.му", "2999", "2102"])
    page.get_by_role("button", name="Roll back to this version…").click()
    confirm(page)
    expect(page.locator('[data-version="3"]')).to_contain_text("return to 1")
    expect(screen.locator("main")).not_to_contain_text("<Склад>")

    with page.expect_download() as download:
        page.locator('[data-version="2"]').get_by_role("link", name="Download ZIP").click()
    page.get_by_role("button", name="Upload ZIP…").click()
    page.set_input_files("[name=zip]", download.value.path())
    confirm(page)
    expect(page.locator("[data-file]")).to_have_count(2)
    page.locator(f'[data-file="{TU}"]').get_by_role("button").click()
    confirm(page)
    expect(page.locator("[data-file]")).to_have_count(1)
    page.get_by_role("button", name="Discard the draft").click()
    confirm(page)
    expect(page.locator("main")).to_contain_text("The draft has no changes.")
