"""Where the tour goes: every page that the application routes, and then its dialogs and menus."""

from typing import NamedTuple

from fastapi.routing import iter_route_contexts

from app.web import pages
from app.web.i18n import translator
from tests.browser.demo import click_object, type_command

NO_SCREENS = {"/", "/static/messages/{language}.json"}
FIRST_START = {"/setup", "/password"}
"""The demo has neither, so the tour meets them on a new installation."""
STATION = "/dispatcher/ozerki"
_USERS = {
    "/login": None,
    "/admin": "admin",
    "/docs": "admin",
    "/maintainer": "maintainer",
    "/energy": "energy",
    "/operator": "operator",
}


class Stop(NamedTuple):
    name: str
    path: str
    user: str | None
    steps: tuple = ()
    """Each is called with the page and its language."""


def stop(name, path, *steps):
    user = next((user for start, user in _USERS.items() if path.startswith(start)), "dispatcher")
    return Stop(name, path, user, steps)


def every_page():
    routes = iter_route_contexts(pages.router.routes)
    paths = {route.path_format for route in routes if "GET" in route.methods}
    return [
        stop(path[1:].replace("/", "-").replace("{station}", "station"), address)
        for path in sorted(paths - NO_SCREENS - FIRST_START)
        for address in [path.format(station="ozerki")]
    ]


def click(selector):
    return lambda page, _: page.locator(selector).first.click()


def press(words):
    def step(page, language):
        page.get_by_role("button", name=translator(language)(words)).first.click()

    return step


def key(name):
    return lambda page, _: page.keyboard.press(name)


def shows(selector):
    return lambda page, _: page.locator(selector).first.wait_for()


def typed(command):
    return lambda page, language: type_command(
        page, translator(language)(command).format(name="1П")
    )


def point_at(object_id, button="right"):
    return lambda page, _: click_object(page, object_id, button=button)


DIALOG = shows("dialog[open]")
DETAILS = [
    stop("keys", STATION, key("F1"), DIALOG),
    stop("point-menu", STATION, point_at("point:1"), shows("#object-menu button")),
    stop("signal-menu", STATION, point_at("signal:Н"), shows("#object-menu button")),
    stop("completions", STATION, key("F8"), key("1"), shows("#completions li")),
    stop("command", STATION, typed("1.му"), DIALOG),
    stop("route", STATION, typed("Н-Н1"), DIALOG),
    stop("responsible", STATION, typed("Н.СА"), shows(".subjects b")),
    stop("block", STATION, typed("block {name}"), DIALOG),
    stop("restriction", STATION, typed("limit {name}"), DIALOG),
    stop("control", STATION, press("Control…"), DIALOG),
    stop("train", "/dispatcher", click("g.train"), DIALOG),
    stop("no-plan", "/dispatcher/v"),
    stop("hand-over", "/shift", click("#hand-over"), DIALOG),
    stop("order", "/orders", key("Alt+n"), DIALOG),
    stop("shelving", "/alarms", click("[name=shelve]"), DIALOG),
    stop("tracks-graph", "/graph", click("#tracks")),
    stop("token", "/account", press("New token"), DIALOG),
    stop(
        "inspector",
        "/maintainer/picture?station=ozerki",
        point_at("point:1", "left"),
        shows(".inspector"),
    ),
    stop("station-player", "/maintainer/player?station=ozerki"),
    stop("export", "/maintainer/archive", click("#export"), DIALOG),
    stop("diagram", "/maintainer/diagram?station=lipki&name=1.пк&name=1.мк&name=Н.ВС"),
    stop("tums", "/maintainer/equipment?station=borovaya"),
    stop("packet", "/maintainer/monitor", click("tbody tr")),
    stop("alarm-journal", "/maintainer/journals?journal=alarms"),
    stop("station-settings", "/admin", click("nav.parts :text('Озерки')")),
    stop("link-settings", "/admin", click("nav.parts :text('main')")),
    stop("project-text", "/admin?view=text"),
    stop("timetable-import", "/admin/import?what=timetable"),
    stop("first-version", "/admin/versions?from=0&to=1"),
    stop("adding-a-user", "/admin/users", press("Add a user"), DIALOG),
    Stop("timetable-editor", "/graph?edit=1", "admin", (click("#add-train"), DIALOG)),
]
