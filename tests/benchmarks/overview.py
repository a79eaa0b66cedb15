"""The overview of 50 stations in Chromium under load: long tasks, and an hour's memory.

python -m tests.benchmarks.overview [--only cards|plans] [--minutes 60] [--picture FOLDER]
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from unittest.mock import patch

from playwright.sync_api import Browser, Page, sync_playwright

from app.railway.tables import MAX_INPUTS
from app.web.auth import COOKIE
from tests.benchmarks import big_project
from tests.benchmarks.load import Load
from tests.benchmarks.servers import Server, start_product, udp_socket
from tests.benchmarks.tab import FEED, LONG_MS, TAP, Held, Task, held, traced
from tests.browser import chromium

STATIONS, CHANGES, SECONDS, SAMPLES = 50, 500, 10, 6
FLAT = 1.1
"""The largest sample against the first."""
REPEAT_EVERY = 15
"""Seconds between the stations' messages while the hour is fed, which keeps them fresh."""
LOOPS = {"cards": big_project.LOOPS, "plans": 1}
"""In each station's plan, and so how the overview draws it."""
ALL_LIVE = """async () => {
  const { config } = await import("/static/js/core/config.js");
  const { live } = await import("/static/js/core/live.js");
  const { desk } = await import("/static/js/core/desk.js");
  if (document.querySelector("[data-pace] [data-station]:not([data-shown])")) return false;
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
  window.tape = recording.filter((data) => /^{"type":"(change|trains|desk|heartbeat)"/.test(data));
  window.recording = null;
  clearInterval(window.mover);
  return ["change", "trains", "desk"].map((type) =>
    tape.filter((data) => data.startsWith(`{"type":"${type}"`)).length);
}"""

CHANGED = """() => recording.filter((data) => data.startsWith('{"type":"change"')).length"""
# Parsing them all here would be a long task of the benchmark's own. A name takes over five letters.
INVERTED = """(inputs) => new Set(recording
  .filter((data) => data.startsWith('{"type":"change"') && data.length > 5 * inputs)
  .map((data) => data.match(/"station":"([^"]*)"/)[1])).size"""
# Plates are put up a few to a frame, and a count must not catch them half-way.
SETTLE = """async () => {
  for (let [same, before, frame] = [0, 0, 0]; same < 10 && frame < 600; frame++) {
    await new Promise(requestAnimationFrame);
    const now = document.querySelectorAll("*").length;
    [same, before] = [now === before ? same + 1 : 0, now];
  }
}"""

Verdicts = Iterator[tuple[str, bool]]
"""What was checked, and whether it held."""


def come_live(page: Page, load: Load) -> None:
    for _ in range(90):
        load.play(1, 0)
        if page.evaluate(ALL_LIVE):
            return
    raise TimeoutError("The stations did not all come live")


def judge(name: str, tasks: list[Task]) -> tuple[str, bool]:
    """By the clock, as a browser counts long tasks."""
    wall, cpu, _ = zip(*tasks, strict=True)
    long_wall, long_cpu = (sum(spent > LONG_MS for spent in times) for times in (wall, cpu))
    verdict = "MISSED" if long_cpu else "MISSED by the clock only" if long_wall else "met"
    print(
        f"  {name}: longest task {max(cpu):.0f} ms of processor, {max(wall):.0f} ms by the clock; "
        f"{long_wall} of {len(tasks)} over {LONG_MS} ms: {verdict}"
    )
    for task in sorted(tasks, reverse=True)[: min(long_wall, 3)]:
        print(f"    {task.wall:.0f} ms, {task.cpu:.0f} of processor. {task.parts}")
    return name, not long_wall


def invert(page: Page, load: Load) -> tuple[int, int]:
    """How many stations' changes the socket brought at once, and how many in the end.

    The server drops datagrams that have waited a second. Such a station's change comes with its
    next message, which must therefore be sent before the inputs change back.
    """
    page.evaluate("window.recording = []")
    load.invert_all()
    at_once = arrived = page.evaluate(INVERTED, MAX_INPUTS)
    for _ in range(30):
        if arrived == STATIONS:
            break
        load.play(1, 0)
        arrived = page.evaluate(INVERTED, MAX_INPUTS)
    page.evaluate("window.recording = null")
    return at_once, arrived


def time_tasks(
    browser: Browser, page: Page, url: str, load: Load, picture: Path | None
) -> Verdicts:
    with traced(browser, page) as tasks:
        page.goto(f"{url}/dispatcher")
        come_live(page, load)
        page.wait_for_timeout(1000)
    yield judge("opening", tasks)

    load.play(2, CHANGES)
    page.evaluate(RECORD)
    with traced(browser, page, parts=False) as tasks:  # With them the trace is huge.
        load.play(SECONDS, CHANGES)
        for _ in range(20):
            if page.evaluate(CHANGED) >= SECONDS * CHANGES:
                break
            page.wait_for_timeout(100)
    yield judge(f"{SECONDS} s of load", tasks)
    changes, trains, notices = page.evaluate(KEEP_TAPE)
    kept = page.evaluate("first === tapped")
    print(
        f"    {changes} changes of {SECONDS * CHANGES}, {trains} frames of trains, "
        f"{notices} desk notices; socket {'kept' if kept else 'LOST'}"
    )
    yield "the whole load arrived", kept and changes >= SECONDS * CHANGES
    if picture:
        page.screenshot(path=picture)

    with traced(browser, page) as tasks:
        page.evaluate(DROP)
        come_live(page, load)
        page.wait_for_timeout(500)
    yield judge(f"greying out, then {STATIONS} snapshots", tasks)

    with traced(browser, page) as tasks:
        at_once, arrived = map(sum, zip(invert(page, load), invert(page, load), strict=True))
    yield judge("every input changes, twice", tasks)
    print(f"    {arrived} whole stations of {2 * STATIONS}, {arrived - at_once} of them late")
    yield "the whole burst arrived", arrived == 2 * STATIONS


def renew_alarms(page: Page, server: Server) -> None:
    """Each reading of the desk brings the server's alarms under new ids, as time would."""
    state, readings = server.api("GET", "/desk"), count()

    def answer(route):
        reading = next(readings)
        alarms = [alarm | {"id": f"{reading}-{alarm['id']}"} for alarm in state["alarms"]]
        route.fulfill(json=state | {"alarms": alarms})

    page.route("**/api/v1/desk", answer)


def watch_memory(page: Page, load: Load, minutes: int) -> Verdicts:
    """On one socket, since a reconnection would clear what grows with it; then reconnections."""

    def sample() -> None:
        page.evaluate(SETTLE)
        samples.append(held(page))

    samples: list[Held] = []
    began = repeated = time.monotonic()
    page.evaluate("window.first = tapped")
    for minute in range(minutes + 1):  # The first warms up.
        page.evaluate(FEED, 60 * CHANGES)
        if minute % max(minutes // SAMPLES, 1) == 0 or minute == minutes:
            sample()
        if time.monotonic() - repeated > REPEAT_EVERY:
            load.play(1, 0)
            repeated = time.monotonic()
    kept = page.evaluate("first === tapped")
    for _ in range(SAMPLES):
        page.evaluate(DROP)
        come_live(page, load)
    page.evaluate(FEED, SECONDS * CHANGES)  # Brings the trains back.
    sample()
    print(
        f"  {minutes} minutes' frames, {minutes * 60 * CHANGES:,} changes, socket "
        f"{'kept' if kept else 'LOST'}; the last count is after {SAMPLES} reconnections "
        f"({time.monotonic() - began:.0f} s):"
    )
    yield "one socket for the hour", kept
    for name, values in zip(Held._fields, zip(*samples, strict=True), strict=True):
        flat = max(values) <= FLAT * values[0]
        counts = ", ".join(f"{round(value, 2):g}" for value in values)
        print(f"    {name}: {counts}: {'flat' if flat else 'MISSED'}")
        yield name, flat


def measure(kind: str, minutes: int, pictures: Path | None) -> Verdicts:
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
        errors: list[str] = []
        page.on("pageerror", lambda error: errors.append(str(error)))
        load.play(3, CHANGES)
        print(f"{STATIONS} stations as {kind}, {CHANGES} changes a second")
        yield from time_tasks(browser, page, url, load, pictures and pictures / f"{kind}.png")
        assert page.locator(".digest").count() == (STATIONS if kind == "cards" else 0)
        if minutes:
            renew_alarms(page, server)
            yield from watch_memory(page, load, minutes)
        yield f"script errors {sorted(set(errors))}", not errors


def main(arguments: Sequence[str] = ()) -> None:
    parser = argparse.ArgumentParser("python -m tests.benchmarks.overview")
    parser.add_argument("--only", choices=LOOPS)
    parser.add_argument("--minutes", type=int, default=60, help="of frames, fed at full speed")
    parser.add_argument("--picture", type=Path, metavar="FOLDER", help="save screenshots there")
    options = parser.parse_args(arguments)
    missed = [
        f"{kind}, {name}"
        for kind in ([options.only] if options.only else LOOPS)
        for name, met in measure(kind, options.minutes, options.picture)
        if not met
    ]
    memory = f"memory flat over {options.minutes} minutes" if options.minutes else "memory not run"
    met = f"met: no task over {LONG_MS} ms; {memory}"
    print(f"Verdict: {'MISSED: ' + '; '.join(missed) if missed else met}")


if __name__ == "__main__":
    main(sys.argv[1:])
