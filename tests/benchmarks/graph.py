"""A day's train graph of 50 stations and 400 trains: opening it, and panning it, in Chromium."""

import secrets
import statistics
import tempfile
import time
from collections import defaultdict
from contextlib import ExitStack, closing
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace
from zoneinfo import ZoneInfo

from playwright.sync_api import Page, sync_playwright

from app.control.access import Role
from app.exchange.timetable import timetable_text
from app.railway.timetable import DAY, Call, Service, Timetable
from app.storage.database import sqlite_url
from app.storage.store import Store
from tests.benchmarks.big_project import project_files, station_id
from tests.benchmarks.servers import TRAKT_ARM, Server, free_udp_ports
from tests.browser import chromium
from tests.browser.demo import sign_in
from tests.web.threads import record_train

STATIONS, TRAINS, ROUNDS = 50, 400, 3
TARGET = 2.0
# Both are looked for once a frame, so each time ends on a frame that shows it.
STATION_SHOWN = "document.querySelector('body:not([data-offline]) [data-object]')"
GRAPH_SHOWN = "document.querySelector('body:not([data-offline]) #plot')?.dataset.legs > 0"
OPENED = """async () => {
  await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
  return performance.now();
}"""
PAN = """async () => {
  const { view } = await import("/static/js/graph/view.js");
  const frame = () => new Promise(requestAnimationFrame);
  const times = [];
  for (let step = 0, last = await frame(); step < 160; step++) {
    view.pan((step < 80 ? -1 : 1) * view.span / 400);
    const now = await frame();
    times.push(now - last);
    last = now;
  }
  return times;
}"""


def timetable() -> Timetable:
    """Every train runs the whole line, and stops at each fifth station."""
    services = []
    for index in range(TRAINS):
        at, calls = index * DAY // TRAINS, []
        for place in range(STATIONS)[:: -1 if index % 2 else 1]:
            stop = 120 if place % 5 == index % 5 else 0
            calls.append(Call(station_id(place), at, at + stop, "1П"))
            at += stop + 240 + index % 3 * 30
        services.append(Service(str((1, 2001, 6001)[index % 3] + index), tuple(calls)))
    return Timetable(tuple(services))


def prepare(data: Path, listen: list[int], start: float, password: str) -> None:
    """The project, and every train of the day as it ran, some of them late."""
    planned = timetable()
    files = project_files(STATIONS, listen, free_udp_ports())
    with closing(Store(sqlite_url(data))) as store:
        store.versions.publish(files | {"timetable.csv": timetable_text(planned)}, "bench", start)
        store.users.add("bench", password, [Role.VIEWER])
        runs = planned.runs(start, start + DAY, ZoneInfo("Europe/Minsk"))
        for run in (run for run in runs if run.start >= start):
            late, events = int(run.number) % 7 * 40, []
            for station, arrival, departure, track in run.stops:
                kinds = {"arrival": arrival, "departure": departure}
                kinds = {"pass": arrival} if arrival == departure else kinds
                events += [(station, kind, at + late, track) for kind, at in kinds.items()]
            record_train(store, run.number, *events, day=run.day)


def opening(page: Page, url: str, shown: str) -> float:
    page.goto("about:blank")
    page.goto(url, wait_until="commit")
    page.wait_for_function(f"() => {shown}")
    return page.evaluate(OPENED)


def main() -> None:
    start, password, listen = time.time() - 2 * DAY, secrets.token_hex(12), free_udp_ports()
    day = f"/graph?from={datetime.fromtimestamp(start, UTC):%Y-%m-%dT%H:%M:%SZ}"
    with ExitStack() as stack:
        data = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        prepare(data, listen, start, password)
        server = Server(stack, [TRAKT_ARM, "--data", data, "serve", "--port", 0], listen)
        url = f"http://127.0.0.1:{server.port}"
        playwright = stack.enter_context(sync_playwright())
        path = chromium.find(playwright)
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        stack.callback(browser.close)
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        sign_in(page, SimpleNamespace(url=url, passwords={"bench": password}), "bench", "/alarms")
        pages = {
            "station page": (f"/dispatcher/{station_id(0)}", STATION_SHOWN),
            "graph of a day": (f"{day}&hours=24", GRAPH_SHOWN),
        }
        times = defaultdict(list)
        for _ in range(ROUNDS + 1):
            for name, (address, shown) in pages.items():
                times[name].append(opening(page, url + address, shown))
        print(f"{STATIONS} stations, {TRAINS} trains a day, planned and executed")
        for name, (first, *later) in times.items():
            print(f"{name}: opens in {statistics.median(later):.0f} ms (at first {first:.0f} ms)")
        station, graph = (statistics.median(each[1:]) for each in times.values())
        verdict = "met" if graph / station <= TARGET else "MISSED"
        print(f"ratio {graph / station:.2f}; the target of at most {TARGET} is {verdict}")
        for hours in (24, 2):
            opening(page, f"{url}{day}&hours={hours}", GRAPH_SHOWN)
            legs, frames = page.get_attribute("#plot", "data-legs"), sorted(page.evaluate(PAN))
            median, high = frames[len(frames) // 2], frames[len(frames) * 95 // 100]
            print(
                f"panning {hours} h ({legs} legs in view): frames of {median:.1f} ms, "
                f"95% within {high:.1f} ms, the longest {frames[-1]:.0f} ms"
            )
