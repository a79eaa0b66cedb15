from datetime import datetime
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from tests.web.server import until

NOTE = "<b>Работают люди</b>"


def test_a_filter_lives_in_the_url_and_goes_into_the_file_and_onto_paper(demo, visit):
    page = visit(demo, "maintainer", "/maintainer/journals?journal=node")
    expect(page.locator("tr[data-status=started]")).to_contain_text("Project version 1.")
    api = demo.api("dispatcher")
    api.post("/stations/lipki/control").raise_for_status()
    for name, note in (("Н", NOTE), ("Ч", "other")):
        block = {"object": f"signal:{name}", "note": note, "request_id": name}
        placed = api.post("/stations/lipki/blocks", json=block).json()
    page.get_by_role("link", name="Blocks and speed restrictions").click()
    rows = page.locator(".journal tbody tr")
    expect(rows).to_have_count(2)
    player = urlsplit(rows.first.get_by_role("link").get_attribute("href"))
    assert player.path == "/maintainer/player"
    assert parse_qs(player.query) == {"station": ["lipki"], "at": [placed["at"]]}

    expect(page.locator("#print")).to_be_enabled()
    page.select_option("[name=station]", "lipki")
    page.fill("[name=text]", "ЛЮДИ")
    page.keyboard.press("Enter")
    expect(rows).to_have_count(1)
    expect(rows).to_contain_text(NOTE)
    wanted = {"journal": ["protection"], "station": ["lipki"], "text": ["ЛЮДИ"]}
    assert parse_qs(urlsplit(page.url).query, keep_blank_values=True) == wanted
    with page.expect_download() as saved:
        page.get_by_role("link", name="CSV").click()
    text = Path(saved.value.path()).read_text("utf-8-sig")
    assert NOTE in text and "other" not in text
    page.emulate_media(media="print")
    expect(page.locator("#scope")).to_have_text("· Station: Липки · Words to find: ЛЮДИ")
    expect(page.locator("#filters")).to_be_hidden()


def test_an_alarm_opens_the_player_ten_seconds_before(demo, visit):
    page = visit(demo, "maintainer", "/alarms")
    demo.mishap("kp", "lipki")
    expect(page.locator("tr.alarm", has_text="Липки").first).to_be_visible()
    page.goto(f"{demo.url}/maintainer/journals?journal=alarms&station=lipki")
    link = page.locator(".journal tbody a").first.get_attribute("href")
    alarm = demo.api("maintainer").get("/journal/alarm?station=lipki").json()["items"][0]
    opens = datetime.fromisoformat(parse_qs(urlsplit(link).query)["at"][0])
    assert (datetime.fromisoformat(alarm["raised_at"]) - opens).total_seconds() == 10


def test_the_storage_page_shows_the_limits_and_gives_this_hour(demo, visit):
    def fail_a_feeder(active):
        demo.mishap("feeder", "lipki", "feeder:1", active)
        until(lambda: (feeder()["state"] == "dead") is active, patience=30)

    def feeder():
        return demo.api("maintainer").get("/stations/lipki/state").json()["objects"]["feeder:1"]

    demo.mishap("kp", "lipki", active=False)
    demo.settle()
    # Should the hour strike meanwhile, one of the two changes still falls in the page's hour.
    fail_a_feeder(True)
    page = visit(demo, "maintainer", "/maintainer/storage")
    fail_a_feeder(False)
    expect(page.locator("#limits")).to_contain_text("90 days")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Download the protocols").click()
    assert "\tЛипки\tTS\t" in Path(saved.value.path()).read_text("utf-8-sig")
    page.fill("[name=to]", "2020-01-01T00:00")
    complaint = page.locator("[name=to]").evaluate("field => field.validationMessage")
    assert complaint == "The interval ends before it starts."
