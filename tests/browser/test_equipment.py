import re

from playwright.sync_api import expect


def test_a_failed_module_shows_at_its_station_and_in_its_place(demo, visit):
    demo.settle()
    page = visit(demo, "maintainer", "/maintainer")
    healthy = page.locator('[data-cell="health"] [data-condition="good"]')
    expect(healthy).to_have_count(9)
    demo.mishap("module", "lipki", "input_main")
    row = page.locator('tr[data-station="lipki"]')
    expect(row.locator('[data-cell="health"]')).to_have_text("✕ Input main")
    expect(row.locator('[data-cell="alarms"]')).to_have_text("△ 1")
    expect(healthy).to_have_count(8)

    row.get_by_role("link", name="KP equipment").click()
    failed = page.locator('.unit[data-condition="failed"]')
    expect(failed).to_have_attribute("data-unit", "input main")
    expect(failed.locator('[data-bus][data-condition="failed"]')).to_have_count(2)
    expect(page.locator("#dumps pre")).to_contain_text("BF")
    demo.mishap("module", "lipki", "input_main", active=False)
    expect(page.locator('.unit[data-condition="good"]')).to_have_count(8)


def test_a_ring_break_shows_between_its_two_stations(demo, visit):
    page = visit(demo, "maintainer", "/maintainer/network")
    whole = page.locator('.span[data-condition="good"]')
    expect(whole).to_have_count(9)
    expect(page.locator('[data-link="main"] [data-counter="dropped_crc"]')).to_contain_text(
        "A wrong checksum"
    )
    demo.mishap("ring", "lipki", "sosnovka")
    expect(page.locator("#breaks")).to_have_text("✕ Ring break: Липки — Сосновка")
    broken = page.locator('.span[data-condition="failed"]')
    expect(broken).to_have_attribute("data-span", "lipki:sosnovka")
    left, mark, right = (
        page.locator(selector).bounding_box()["x"]
        for selector in ('[data-stop="lipki"]', ".span circle", '[data-stop="sosnovka"]')
    )
    assert left < mark < right

    page.goto(f"{demo.url}/training?station=lipki")
    expect(page.locator("#in-force")).to_contain_text("Липки · → Сосновка")
    page.click("#mend-all")
    expect(page.locator("#in-force li")).to_have_count(0)
    page.goto(f"{demo.url}/maintainer/network")
    expect(whole).to_have_count(9)


def test_the_oscilloscope_shows_the_chosen_channel_and_holds_a_frame(demo, visit):
    page = visit(demo, "maintainer", "/maintainer/oscilloscope?channel=main/tu")
    expect(page.locator("#scope polyline")).to_have_attribute("data-trace", "TU tone")
    page.select_option("#channel", "main/ts-lipki")
    expect(page).to_have_url(re.compile("ts-lipki"))
    expect(page.locator("#levels tbody th")).to_have_text(["Passive tone", "Active tone"])
    trace = page.locator("#scope polyline").first
    page.keyboard.press("Alt+H")
    expect(page.locator("#frame-state")).to_contain_text("Held, not live")
    held = trace.get_attribute("points")
    for _ in range(3):
        page.wait_for_event("response", lambda response: "/oscilloscope?" in response.url)
    assert trace.get_attribute("points") == held
    page.keyboard.press("Alt+H")
    expect(trace).not_to_have_attribute("points", held)


def test_a_page_whose_answers_stop_shows_nothing_old(demo, visit):
    page = visit(demo, "maintainer", "/maintainer")
    good = page.locator('#rows [data-condition="good"]')
    expect(good.first).to_be_visible()
    unanswered = []
    page.route("**/api/v1/equipment", lambda route: unanswered.append(route))
    # Well before the request itself gives up.
    expect(good).to_have_count(0, timeout=10_000)
    unknown = page.locator('[data-cell="state"] [data-condition="unknown"]')
    expect(unknown).to_have_count(page.locator("#rows tr").count())
    page.unroute_all()
