"""The overview of 50 stations in Chromium under load: long tasks, and an hour's memory.

python -m tests.benchmarks.overview [--only cards|plans] [--minutes 60] [--picture FOLDER]
"""

import argparse
import sys
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from unittest.mock import patch

from playwright.sync_api import Browser, Page, sync_playwright

from app.web.auth import COOKIE
from tests.benchmarks import big_project
from tests.benchmarks.load import Load
from tests.benchmarks.servers import Server, start_product, udp_socket
from tests.benchmarks.tab import FEED, LONG_MS, TAP, Task, held, traced
from tests.browser import chromium

STATIONS, CHANGES, SECONDS, SAMPLES = 50, 500, 10, 6
FLAT = 1.1
"""The last sample against the first."""
LOOPS = {"cards": big_project.LOOPS, "plans": 1}
"""In each station's plan, and so how the overview draws it."""
ALL_LIVE = """async () => {
  const { config } = await import("/static/js/core/config.js");
  const { live } = await import("/static/js/core/live.js");
  const { desk } = await import("/static/js/core/desk.js");
  return desk.state.known && config.follow.every((id) => live.station(id)?.fresh);
}"""
RECORD = """async () => {
  const { config } = await import("/static/js/core/config.js");
  const { live } = await import("/static/js/core/live.js");
  Object.assign(window, { recording: [], first: tapped });
  window.mover = setInterval(() => live.online && moveTrain(config.follow), 40);
}"""
DROP = "tapped.dispatchEvent(new CloseEvent('close'))"
KEEP_TAPE = """() => {
  window.tape = recording.filter((data) => /^{"type":"(change|trains|desk)"/.test(data));
  window.recording = null;
  clearInterval(window.mover);
  return ["change", "trains", "desk"].map((type) =>
    tape.filter((data) => data.startsWith(`{"type":"${type}"`)).length);
}"""


def come_live(page: Page, load: Load) -> None:
    for _ in range(90):
        load.play(1, 0)
        if page.evaluate(ALL_LIVE):
            return
    raise TimeoutError("The stations did not all come live")


def report(name: str, tasks: list[Task]) -> None:
    wall, cpu, _ = zip(*tasks, strict=True)
    long_wall, long_cpu = (sum(time > LONG_MS for time in times) for times in (wall, cpu))
    verdict = "MISSED" if long_cpu else "met by processor time only" if long_wall else "met"
    print(
        f"  {name}: {sum(cpu):.0f} ms of processor; longest task {max(cpu):.0f} ms of it, "
        f"{max(wall):.0f} ms by the clock; over {LONG_MS} ms: {long_cpu} and {long_wall}: {verdict}"
    )
    for task in [task for task in tasks if task.parts][:5]:
        print(f"    {task.cpu:.0f} ms: {task.parts}")


def time_tasks(browser: Browser, page: Page, url: str, load: Load, picture: Path | None) -> None:
    with traced(browser, page) as tasks:
        page.goto(f"{url}/dispatcher")
        come_live(page, load)
        page.wait_for_timeout(1000)
    report("opening", tasks)
    load.play(2, CHANGES)
    page.evaluate(RECORD)
    with traced(browser, page, parts=False) as tasks:  # With them the trace is huge.
        load.play(SECONDS, CHANGES)
    report(f"{SECONDS} s of load", tasks)
    changes, trains, notices = page.evaluate(KEEP_TAPE)
    kept = "kept" if page.evaluate("first === tapped") else "LOST"
    print(f"    {changes} changes, {trains} of trains, {notices} desk notices; socket {kept}")
    if picture:
        page.screenshot(path=picture)
    with traced(browser, page) as tasks:
        page.evaluate(DROP)
        come_live(page, load)
        page.wait_for_timeout(500)
    report(f"greying out, then {STATIONS} snapshots", tasks)
    page.evaluate("window.recording = []")
    with traced(browser, page) as tasks:
        load.invert_all()
        load.invert_all()
    report("every input changes, twice", tasks)
    whole = page.evaluate("recording.filter((data) => data.length > 10000).length")
    page.evaluate("window.recording = null")
    print(f"    {whole} whole stations arrived, of {2 * STATIONS}")


def renew_alarms(page: Page, server: Server) -> None:
    """Each reading of the desk brings the server's alarms under new ids, as time would."""
    state, readings = server.api("GET", "/desk"), count()

    def answer(route):
        reading = next(readings)
        alarms = [alarm | {"id": f"{reading}-{alarm['id']}"} for alarm in state["alarms"]]
        route.fulfill(json=state | {"alarms": alarms})

    page.route("**/api/v1/desk", answer)


def watch_memory(page: Page, load: Load, minutes: int) -> None:
    samples = []
    for minute in range(minutes + 1):  # The first warms up.
        page.evaluate(FEED, 60 * CHANGES)
        if minute % max(minutes // SAMPLES, 1) == 0:
            page.evaluate(DROP)
            come_live(page, load)
            page.wait_for_timeout(1000)
            samples.append(held(page))
        else:
            load.play(minute % 3 == 0, 0)
    print(f"  {minutes} minutes' frames, {minutes * 60 * CHANGES:,} changes:")
    for name, values in zip(samples[0]._fields, zip(*samples, strict=True), strict=True):
        verdict = "flat" if values[-1] <= FLAT * values[0] else "MISSED"
        print(f"    {name}: {', '.join(f'{round(value, 2):g}' for value in values)}: {verdict}")


def measure(kind: str, minutes: int, pictures: Path | None) -> None:
    with ExitStack() as stack:
        loops = big_project._LOOPS[: LOOPS[kind]]
        # Loops that are left off the plan stay in the tables, and must not raise alarms.
        others = {name for loop in big_project._LOOPS[len(loops) :] for name, _ in loop.inputs()}
        at_rest = {name for name in others if name.endswith((".пк", ".ВСко"))}
        resting = sum(1 << row.bit for row in big_project.ROWS if row.name in at_rest)
        sizes = {"_LOOPS": loops, "LOOPS": len(loops)}
        stack.enter_context(
            patch.multiple(big_project, TRAINS=min(big_project.TRAINS, len(loops)), **sizes)
        )
        data = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        gateways = [stack.enter_context(udp_socket()) for _ in range(2)]
        server = start_product(stack, data, STATIONS, [g.getsockname()[1] for g in gateways])
        load = Load(stack, STATIONS, list(zip(gateways, server.listen, strict=True)), str)
        for yard in load.field.yards:
            yard.inputs |= resting
        playwright = stack.enter_context(sync_playwright())
        path = chromium.find(playwright)
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        stack.callback(browser.close)
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        url = f"http://127.0.0.1:{server.port}"
        page.context.add_cookies([{"name": COOKIE, "value": server.token, "url": url}])
        page.add_init_script(TAP)
        page.on("pageerror", lambda error: print(f"  SCRIPT ERROR: {error}"))
        load.play(3, CHANGES)
        print(f"{STATIONS} stations as {kind}, {CHANGES} changes a second")
        time_tasks(browser, page, url, load, pictures and pictures / f"{kind}.png")
        assert page.locator(".digest").count() == (STATIONS if kind == "cards" else 0)
        if minutes:
            renew_alarms(page, server)
            watch_memory(page, load, minutes)


def main(arguments: Sequence[str] = ()) -> None:
    parser = argparse.ArgumentParser("python -m tests.benchmarks.overview")
    parser.add_argument("--only", choices=LOOPS)
    parser.add_argument("--minutes", type=int, default=60, help="of frames, fed at full speed")
    parser.add_argument("--picture", type=Path, metavar="FOLDER", help="save screenshots there")
    options = parser.parse_args(arguments)
    for kind in [options.only] if options.only else LOOPS:
        measure(kind, options.minutes, options.picture)


if __name__ == "__main__":
    main(sys.argv[1:])
