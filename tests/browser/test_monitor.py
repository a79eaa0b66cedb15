from playwright.sync_api import expect

from tests.cli.shell import call


def test_watch_explain_and_capture(demo, visit):
    page = visit(demo, "maintainer", "/maintainer/monitor?station=lipki&kind=ts")
    rows, flow, detail = page.locator("#packets tr"), page.locator("#flow"), page.locator("#detail")
    expect(flow).to_contain_text("Listening")
    page.get_by_role("button", name="Start a capture").click()
    expect(page.locator("#capture-state")).to_contain_text("Capturing")
    page.select_option("[name=stream]", "reserve")
    assert "stream=reserve" in page.url
    expect(rows.nth(2)).to_contain_text("received · main, reserve")

    page.keyboard.press("Alt+P")
    expect(flow).to_contain_text("Paused")
    rows.first.click()
    expect(detail).to_contain_text("0x0330 Липки")
    expect(detail).to_contain_text("Inputs set in 0–31")
    page.keyboard.press("ArrowDown")
    expect(rows.nth(1)).to_have_attribute("aria-current", "true")
    expect(detail.locator("h2")).to_contain_text(rows.nth(1).locator("time").inner_text())

    top = rows.first.get_attribute("data-number")
    page.get_by_role("button", name="Stop the capture").click()
    expect(page.locator("#capture-state")).to_contain_text("Capture stopped")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download pcap").click()
    status, out, err = call("decode", "--summary", download.value.path())
    assert (status, err) == (0, "")
    assert 'CRC: "crc-ccitt-false", little-endian, certain' in out
    assert rows.first.get_attribute("data-number") == top

    page.keyboard.press("Alt+P")
    expect(rows.first).not_to_have_attribute("data-number", top)
    demo.stop()
    expect(flow).to_contain_text("not live")
    demo.start()
    expect(flow).to_contain_text("Listening")
