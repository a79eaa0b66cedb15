"""`trakt-arm` as real processes, and what a person does in front of it."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx2
from playwright.sync_api import expect

from tests.forked import Command
from tests.web.server import until

START_WITHIN, STOP_WITHIN = 240, 15


class Process:
    """One run of the command line, which has started once it prints `ready`."""

    def __init__(self, *arguments, ready):
        self._folder = TemporaryDirectory()
        self._printed = Path(self._folder.name, "out")
        self._command = Command(arguments, out=self._printed)
        try:
            until(lambda: self._has_said(ready) or not self._command.runs, START_WITHIN)
            assert self._has_said(ready), f"trakt-arm {arguments[0]} did not start:\n{self.output}"
        except BaseException:
            self.stop()
            raise

    def stop(self):
        with self._folder:
            self._command.stop(STOP_WITHIN)

    def _has_said(self, words):
        self.output = self._printed.read_bytes().rpartition(b"\n")[0].decode()
        return words in self.output


class Demo:
    def __init__(self, data, *options):
        self.data, self._options, self.port = data, options, 0
        self._clients = {}
        self.start()

    def start(self, *more):
        """Started again, it keeps its port, data and sign-ins."""
        arguments = "demo", "--data", self.data, "--port", self.port
        arguments += "--history", 0, *self._options, *more
        self.server = Process(*arguments, ready="Ctrl+C")
        self.url, self.port = re.search(r"(http://\S+:(\d+))", self.server.output).groups()
        self.passwords = dict(re.findall(r"^  (\w+) +([0-9a-f]{12})  ", self.server.output, re.M))

    def stop(self):
        while self._clients:
            self._clients.popitem()[1].close()
        self.server.stop()

    def api(self, user):
        """A script's client, to set a scene or to check what the server holds."""
        if user not in self._clients:
            client = self._clients[user] = httpx2.Client(
                base_url=f"{self.url}/api/v1", timeout=30, verify=False, trust_env=False
            )
            credentials = {"username": user, "password": self.passwords[user]}
            token = client.post("/session", json=credentials).json()["token"]
            client.headers["Authorization"] = f"Bearer {token}"
        return self._clients[user]

    def clear_the_line(self):
        """Takes off every train and route, so that a test has the section to itself."""
        self.api("dispatcher").put("/training/traffic", json={"running": False}).raise_for_status()

    def settle(self):
        """Waits until every station is heard, and closes the alarms that a slow start raised."""
        api, silences = self.api("dispatcher"), ("link_lost", "reserve_lost")

        def settled():
            heard = all(station["fresh"] for station in api.get("/stations").json()["items"])
            alarms = [a for a in api.get("/alarms").json()["items"] if a["kind"] in silences]
            for alarm in alarms:
                api.post(f"/alarms/{alarm['id']}/acknowledge").raise_for_status()
            return heard and not alarms

        until(settled, patience=60)

    def mishap(self, kind, place, subject="", active=True):
        change = {"kind": kind, "place": place, "subject": subject, "active": active}
        self.api("dispatcher").post("/training/mishaps", json=change).raise_for_status()


def sign_in(page, demo, user, path):
    page.goto(demo.url + path)
    page.fill("[name=username]", user)
    page.fill("[name=password]", demo.passwords[user])
    page.click("button[type=submit]")
    wait_until_ready(page)


def wait_until_ready(page):
    """A screen's modules run some time after its `load`, and each in its own time."""
    expect(page.locator("body.screen:not([data-offline])")).to_be_visible()
    page.evaluate(
        """async () => {
          for (const { src } of document.querySelectorAll("script[type=module]")) await import(src);
        }"""
    )


def drawn(page, object_id, station=None):
    within = f'[data-station="{station}"] ' if station else ""
    return page.locator(f'{within}[data-object="{object_id}"]').first


def click_object(page, object_id, station=None, button="left"):
    """Clicks where the object really is: the middle of a bent rail's box is empty ground."""
    drawn(page, object_id, station).scroll_into_view_if_needed()
    spot = drawn(page, object_id, station).evaluate(
        """(element) => {
          const { x, y, width, height } = element.getBoundingClientRect();
          const steps = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9];
          return steps.flatMap((a) => steps.map((b) => [x + a * width, y + b * height]))
            .find((spot) => element.contains(document.elementFromPoint(...spot)));
        }"""
    )
    assert spot, f"{object_id} cannot be clicked"
    page.mouse.click(*spot, button=button)


def type_command(page, text):
    page.keyboard.press("F8")
    page.keyboard.type(text)
    expect(page.locator("#completions")).to_be_visible()
    page.keyboard.press("Enter")


def confirm(page):
    page.locator("dialog[open] [data-acts]").click()
    expect(page.locator("dialog")).to_have_count(0)
