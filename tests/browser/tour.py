"""Looks at every screen as a reader would: `python -m tests.browser.tour FOLDER [NAME…]`.

It saves a picture of each, in both sizes, languages and themes, and lists what is amiss.
"""

import re
import sys
from contextlib import ExitStack
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import httpx2
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import Error, expect, sync_playwright

from app.web.auth import COOKIE
from app.web.i18n import LANGUAGES
from tests.browser import chromium
from tests.browser.demo import Demo, Process, wait_until_ready
from tests.browser.tour_stops import DETAILS, Stop, every_page
from tests.browser.tour_words import untranslated

SIZES = ((1920, 1080), (1366, 768))
THEMES = ("light", "dark")
BLEMISHES = Path(__file__).with_name("blemishes.js").read_text("utf-8")
GRAVE_FINDINGS = """async (rules) => {
  const { violations } = await axe.run(
    document.querySelector("dialog[open]") ?? document,
    { resultTypes: ["violations"], ...(rules && { runOnly: rules }) },
  );
  return violations.filter(({ impact }) => ["serious", "critical"].includes(impact))
    .map(({ id, nodes }) => `axe ${id} × ${nodes.length}: ${nodes[0].html.slice(0, 160)}`);
}"""
TRIES = 4
PAINTED = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


class Look(NamedTuple):
    size: tuple[int, int]
    theme: str


LOOKS = [Look(*each) for each in product(SIZES, THEMES)]


class Tour:
    """One tab, which goes from stop to stop on one server and notes the faults."""

    def __init__(self, browser, url, token_of, folder=None):
        self.faults = []
        self._url, self._token_of, self._folder = url, token_of, folder
        self._place, self._pending = "", set()
        page = self._page = browser.new_page()
        page.on("pageerror", lambda error: self._note(f"script error: {error}"))
        page.on("console", lambda line: line.type == "error" and self._note(line.text))
        page.on("request", self._sent)
        page.on("requestfinished", lambda request: self._pending.discard(request))
        page.on("requestfailed", self._failed)

    def close(self):
        self._page.close()

    def visit(self, stop, language, looks):
        """The page is loaded once: a theme is only its colours, unless it paints a canvas."""
        self._place = f"{stop.name}.{language}"
        try:
            self._open(stop, language, looks[0])
            for look in looks:
                if look.theme != self._theme and self._page.locator("canvas").count():
                    self._open(stop, language, look)
                self._inspect(look, thorough=look == looks[0])
        except (Error, AssertionError) as error:
            self._note(f"could not be shown: {str(error)[:300]}")

    def _open(self, stop, language, look):
        page, cookies = self._page, {"lang": language, "theme": look.theme}
        page.goto("about:blank")  # The last page must not see the next user's cookie.
        self._pending.clear()
        page.context.clear_cookies()
        cookies |= {COOKIE: self._token_of(stop.user)} if stop.user else {}
        page.context.add_cookies(
            [{"name": name, "value": value, "url": self._url} for name, value in cookies.items()]
        )
        page.set_viewport_size(dict(zip(("width", "height"), look.size, strict=True)))
        page.goto(self._url + stop.path)
        self._theme = look.theme
        self._settle()
        page.mouse.move(-1, -1)
        page.keyboard.press("Pause")  # Any key lets the alarms sound, and takes that notice away.
        for step in stop.steps:
            step(page, language)
            self._settle()
        page.evaluate(AXE_SCRIPT)

    def _settle(self):
        if self._page.locator("body.screen").count():
            wait_until_ready(self._page)
        for _ in range(600):
            self._page.evaluate(PAINTED)
            if not self._pending:
                return

    def _inspect(self, look, thorough):
        page, (width, height) = self._page, look.size
        page.set_viewport_size({"width": width, "height": height})
        page.evaluate("(theme) => (document.documentElement.dataset.theme = theme)", look.theme)
        self._theme = look.theme
        # A page is dimmed while it waits for a review or for its socket. A blemish stays.
        for _ in range(TRIES):
            self._settle()
            faults = list(self._faults(f"{width}.{look.theme}", thorough))
            if not faults:
                return
            page.wait_for_timeout(1000)
        for fault in faults:
            self._note(fault)

    def _faults(self, where, thorough):
        page = self._page
        if self._folder:
            page.screenshot(path=self._folder / f"{self._place}.{where}.png")
        seen = page.evaluate(BLEMISHES)
        for fault in seen["faults"]:
            yield f"at {where}: {fault}"
        # The API's description is in English alone, and says so.
        for text in untranslated(seen["texts"], page.get_attribute("html", "lang")):
            yield f"untranslated: {text}"
        # These two alone depend on the theme or the size.
        rules = None if thorough else ["color-contrast", "scrollable-region-focusable"]
        for finding in page.evaluate(GRAVE_FINDINGS, rules):
            yield f"at {where}: {finding}"

    def _sent(self, request):
        self._pending.add(request)
        if not request.url.startswith((f"{self._url}/", "data:", "blob:")):
            self._note(f"a request to another host: {request.url}")

    def _failed(self, request):
        """One that the server refuses is an error on the console. Leaving a page aborts its own."""
        self._pending.discard(request)
        if request.failure != "net::ERR_ABORTED":
            self._note(f"{request.url} failed: {request.failure}")

    def _note(self, fault):
        if (line := f"{self._place}: {fault}") not in self.faults:
            self.faults.append(line)


def tour_of(browser, demo, folder=None):
    """With something in the dock and on the lists."""
    demo.api("dispatcher").post("/stations/ozerki/control").raise_for_status()
    demo.mishap("lamp", "yasenets", "signal:Н")

    def token_of(user):
        return demo.api(user).headers["Authorization"].removeprefix("Bearer ")

    return Tour(browser, demo.url, token_of, folder)


def _demo(stack, browser, data, folder):
    demo = Demo(data, "--history", 1)
    stack.callback(demo.stop)
    tour = tour_of(browser, demo, folder)
    for stop in every_page() + DETAILS:
        yield tour, stop


def _new_installation(stack, browser, data, folder):
    """With no project, archive or user; then with its first administrator, who has every role."""
    server = Process("serve", "--data", data, "--port", 0, ready="/setup")
    stack.callback(server.stop)
    url = re.search(r"http://[\d.]+:\d+", server.output)[0]
    tokens = {}
    tour = Tour(browser, url, lambda user: tokens.get(user, tokens["chief"]), folder)
    yield tour, Stop("new-setup", "/setup", None)

    client = stack.enter_context(httpx2.Client(base_url=url, timeout=30))
    password, code = "a long first password", re.search(r"\w{4}(-\w{4}){3}", server.output)[0]
    form = {"code": code, "username": "first", "password": password, "repeated": password}
    first = {"Authorization": f"Bearer {client.post('/setup', data=form).cookies[COOKIE]}"}
    client.cookies.clear()
    user = {"username": "chief", "roles": ["admin", "dispatcher", "maintainer"]}
    made = client.post("/api/v1/users", json=user, headers=first).raise_for_status().json()
    credentials = {"username": "chief", "password": made["password"]}
    tokens["chief"] = client.post("/api/v1/session", json=credentials).json()["token"]
    yield tour, Stop("new-password", "/password", "chief")

    client.cookies.clear()
    change = {"old_password": made["password"], "new_password": password}
    own = {"Authorization": f"Bearer {tokens['chief']}"}
    client.post("/api/v1/account/password", json=change, headers=own).raise_for_status()
    for stop in every_page():
        if stop.name not in NEED_THE_DEMO:
            yield tour, stop._replace(name=f"new-{stop.name}")


NEED_THE_DEMO = {"dispatcher-station", "training"}


def main(folder, *names):
    """`names` keeps the stops that match any of these patterns."""
    folder, faults = Path(folder), 0
    folder.mkdir(parents=True, exist_ok=True)
    expect.set_options(timeout=30_000)
    for itinerary in (_demo, _new_installation):
        with TemporaryDirectory() as data, sync_playwright() as playwright, ExitStack() as stack:
            path = chromium.find(playwright)
            browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
            for tour, stop in itinerary(stack, browser, data, folder):
                if names and not any(re.fullmatch(name, stop.name) for name in names):
                    continue
                for language in LANGUAGES:
                    tour.visit(stop, language, LOOKS)
                print("\n".join(tour.faults) or f"{stop.name}: in order", flush=True)
                faults += len(tour.faults)
                tour.faults.clear()
    print(f"Faults: {faults}. The pictures are in {folder}.")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if sys.argv[1:] else __doc__)
