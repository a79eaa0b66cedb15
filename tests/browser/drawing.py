"""A person at the plan editor. Spots are in grid units."""

from playwright.sync_api import expect


def on_screen(page, x, y):
    return page.evaluate(
        """([x, y]) => {
          const matrix = document.getElementById("canvas").getScreenCTM();
          const at = new DOMPoint(x * 20, y * 20).matrixTransform(matrix);
          return [at.x, at.y];
        }""",
        [x, y],
    )


def click(page, *spots, tool=None):
    if tool:
        page.click(f"#tools [data-tool={tool}]")
    for spot in spots:
        page.mouse.click(*on_screen(page, *spot))


def drag(page, start, end):
    page.mouse.move(*on_screen(page, *start))
    page.mouse.down()
    page.mouse.move(*on_screen(page, *end), steps=3)
    page.mouse.up()


def create_station(page, station, name):
    page.click("#new-station")
    page.fill("dialog [name=name]", name)
    page.fill("dialog [name=id]", station)
    page.click("dialog [data-acts]")
    page.wait_for_url(f"**/admin/plan?station={station}")
    expect(page.locator("body:not([data-offline]) #canvas[data-tool=track]")).to_be_visible()


def draw_loop(page, columns=(0, 6, 12, 18, 30, 36, 42, 48)):
    """Ten clicks on the sheet."""
    west, odd_entry, first, even_exit, odd_exit, second, even_entry, east = columns
    click(page, (west, 3), (east, 3), (first, 3), (second, 3), tool="track")
    click(page, (odd_entry, 3.5), (even_entry, 2.5), tool="signal")
    click(page, (even_exit, 2.5), (odd_exit, 3.5), (even_exit, -0.5), (odd_exit, 0.5))


def names(page, kind):
    return sorted(page.locator(f"#canvas [data-type={kind}] text:not(.sign)").all_text_contents())


def rename(page, name):
    page.locator("#properties input").first.fill(name)
    page.keyboard.press("Enter")


def save(page, button="#save"):
    with page.expect_response(lambda answer: answer.request.method == "PUT") as saved:
        page.click(button)
    assert saved.value.ok, saved.value.text()
    expect(page.locator("#generate")).to_be_enabled()
