"""The orders journal, with each person in a browser of their own."""

from playwright.sync_api import expect

from tests.browser.demo import confirm

HTML = "<img src=x onerror=alert(1)>"


def entry(page, number):
    return page.locator(f'tr[data-number="{number}"]')


def test_an_order_is_issued_accepted_and_corrected(demo, visit):
    operator = visit(demo, "operator", "/dispatcher/yasenets")
    page = visit(demo, "dispatcher", "/orders")
    page.keyboard.press("Alt+n")
    page.select_option("dialog [name=template]", "close_track")
    page.select_option("dialog [name=station]", "yasenets")
    for blank, value in {"track": "3", "time": "10:20", "cause": HTML}.items():
        page.fill(f"[data-blank={blank}]", value)
    confirm(page)
    text = f"Track 3 at Ясенец is closed to traffic from 10:20. Reason: {HTML}."
    expect(entry(page, 1).locator(".order-text")).to_have_text(text)
    expect(entry(page, 1)).to_contain_text("not yet accepted")

    waiting = operator.locator("[data-panel=orders] li")
    expect(waiting.locator(".order-text")).to_have_text(text)
    operator.keyboard.press("Alt+o")
    confirm(operator)
    expect(waiting).to_have_count(0)
    expect(entry(page, 1)).to_have_attribute("data-status", "accepted")

    entry(page, 1).locator("[name=correct]").click()
    page.fill("dialog [name=text]", text.replace("Track 3", "Track 4"))
    confirm(page)
    expect(entry(page, 2)).to_contain_text("Corrects No. 1")
    expect(entry(page, 1)).to_contain_text("Corrected by No. 2")
    expect(entry(page, 1).locator(".order-text")).to_have_text(text)
    expect(waiting).to_contain_text("Corrects No. 1")

    entry(page, 2).locator("[name=accept]").click()
    page.fill("dialog [name=by]", "Петрова")
    confirm(page)
    expect(entry(page, 2)).to_contain_text("Петрова")
    expect(entry(page, 2)).to_contain_text("entered by dispatcher")

    operator.keyboard.press("F4")
    expect(entry(operator, 1)).to_contain_text("Corrected by No. 2")
    expect(operator.locator("img, #new-order, [name=correct]")).to_have_count(0)


def test_the_journal_is_paged_filtered_and_printed(demo, visit):
    def issue(key, **more):
        body = {"text": '"corrects":null', "addressee": "Driver", "station": "lipki"}
        return demo.api("dispatcher").post("/orders", json=body | {"request_id": key} | more).json()

    first = issue("first")
    for index in range(49):
        issue(str(index))
    last = issue("last", corrects=first["number"])
    page = visit(demo, "viewer", "/orders?station=lipki")
    rows = page.locator("#orders tr")
    expect(rows).to_have_count(50)
    page.click("#older")
    expect(rows).to_contain_text([f"Corrected by No. {last['number']}"])
    expect(rows).to_have_count(1)

    page.fill("[name=day]", "2001-01-01")
    expect(page.locator("#note")).to_be_visible()
    page.fill("[name=day]", last["at"][:10])
    expect(entry(page, last["number"])).to_be_visible()

    page.emulate_media(media="print")
    expect(page.locator(".printed")).to_contain_text("Липки")
    expect(page.locator(".printed")).to_contain_text("Simulated data")
    expect(page.locator("button:visible, select:visible, nav:visible")).to_have_count(0)


def test_every_template_has_the_same_known_blanks_in_both_languages(demo, visit):
    read = """async () => {
      const { BLANKS, TEMPLATES, blanksOf } = await import("/static/js/orders/templates.js");
      const used = Object.values(TEMPLATES).map(({ text }) => blanksOf(text).sort());
      return { used, known: ["station", ...Object.keys(BLANKS)] };
    }"""
    english, russian = (
        visit(demo, "viewer", "/orders", tongue).evaluate(read) for tongue in ("en", "ru")
    )
    assert english == russian
    assert {blank for blanks in english["used"] for blank in blanks} == set(english["known"])
