"""Dragging a point in the plan editor, on a passing loop and on a plan of 250 points.

python -m tests.benchmarks.dragging
"""

import json
import statistics
import tempfile

from playwright.sync_api import expect, sync_playwright

from app.exchange.editing.plan_editing import read_plan
from tests.browser import chromium
from tests.browser.demo import Demo, sign_in
from tests.browser.drawing import on_screen
from tests.exchange.layouts.ts2_files import imported, loops

FRAMES = 120
TARGET = 1.5
"""The most that a frame may lengthen by."""
# One step of the pointer in each frame, each to another grid spot.
_DRAG = """async ([x, y, frames]) => {
  const canvas = document.getElementById("canvas");
  const unit = canvas.getScreenCTM().a * 20;
  const times = [];
  for (let i = 0; i < frames; i++) {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    const at = { clientX: x + unit * (1 + (i % 3)), clientY: y + unit * (i % 2) };
    canvas.dispatchEvent(new PointerEvent("pointermove", at));
    times.push([start, performance.now() - start]);
  }
  return times;
}"""


def plan_of(count):
    """Passing loops in a row, with two points each."""
    return read_plan(imported(json.dumps(loops(count)).encode()).files, "a")


def measure(page, demo, count):
    admin, plan, station = demo.api("admin"), plan_of(count), f"loops{count}"
    body = {"id": station, "name": station, "seen": admin.get("/draft/plans").json()["seen"]}
    seen = admin.post("/draft/plans", json=body).json()["seen"]
    body = {"plan": plan.model_dump(mode="json", by_alias=True), "seen": seen, "generate": True}
    admin.put(f"/draft/plans/{station}", json=body).raise_for_status()
    points = [n for n, node in enumerate(plan.nodes) if node.kind == "point"]
    index = points[len(points) // 2]
    # The nodes come first in the file, one to a line. The link zooms in on this one.
    page.goto(f"{demo.url}/admin/plan?station={station}&line={index + 2}")
    expect(page.locator("#findings[aria-busy=false]")).to_be_attached(timeout=60_000)
    spot = on_screen(page, *plan.nodes[index].at)
    page.mouse.move(*spot)
    page.mouse.down()
    times = page.evaluate(_DRAG, [*spot, FRAMES])
    page.mouse.up()
    expect(page.locator("#undo")).to_be_enabled()
    page.click("#undo")
    frame = (times[-1][0] - times[0][0]) / (FRAMES - 1)
    script = statistics.mean(spent for _, spent in times)
    print(f"{len(points)} points: {frame:.1f} ms a frame, of which {script:.2f} ms in script")
    return frame


def main():
    with tempfile.TemporaryDirectory() as data, sync_playwright() as playwright:
        path = chromium.find(playwright)
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        demo = Demo(data)
        try:
            page = browser.new_page(viewport={"width": 1920, "height": 1080})
            sign_in(page, demo, "admin", "/admin/plan")
            small, large = (measure(page, demo, count) for count in (1, 125))
        finally:
            demo.stop()
    verdict = "met" if large / small <= TARGET else "MISSED"
    print(f"a frame takes {large / small:.2f} times as long; target {TARGET} {verdict}")


if __name__ == "__main__":
    main()
