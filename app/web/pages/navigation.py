"""The workstations, who sees each, and the views within them."""

from typing import NamedTuple

from app.control.access import Role, User
from app.railway.phrases import N_


class View(NamedTuple):
    path: str
    title: str
    key: str
    leads_to: tuple[str, ...] = ()
    """Pages with no place in the line, on which this view stays marked."""


class Workstation(NamedTuple):
    path: str
    title: str
    views: tuple[View, ...] = ()
    roles: frozenset[Role] = frozenset(Role)
    """Who may open it."""
    home_of: Role | None = None
    """Whom sign-in leads to it."""
    demo_only: bool = False


_ALARMS = View("/alarms", N_("Alarms"), "F3")
_ORDERS = View("/orders", N_("Orders"), "F4")

DISPATCHER = Workstation(
    "/dispatcher",
    N_("Dispatcher"),
    (
        View("/dispatcher", N_("Whole section"), "F2"),
        _ALARMS,
        _ORDERS,
        View("/shift", N_("Shift"), "F6"),
    ),
    home_of=Role.DISPATCHER,
)
GRAPH = Workstation(
    "/graph",
    N_("Graph"),
    (
        View("/graph", N_("Train graph"), "F2"),
        View("/graph/figures", N_("Shift figures"), "F6"),
    ),
)
ENERGY = Workstation("/energy", N_("Power supply"), (_ALARMS, _ORDERS), home_of=Role.ENERGY)
MAINTAINER = Workstation(
    "/maintainer",
    N_("Maintainer"),
    (
        View("/maintainer", N_("Reception"), "F1", ("/maintainer/equipment",)),
        View("/maintainer/impulses", N_("Live TS"), "F2"),
        View("/maintainer/picture", N_("Train picture"), "F3"),
        View("/maintainer/archive", N_("TS archive"), "F4", ("/maintainer/diagram",)),
        View("/maintainer/player", N_("Player"), "F5"),
        View("/maintainer/oscilloscope", N_("Oscilloscope"), "F6"),
        View("/maintainer/journals", N_("TU archive, journals"), "F7", ("/maintainer/storage",)),
        View(
            "/maintainer/network",
            N_("Network"),
            "F8",
            ("/maintainer/monitor", "/maintainer/servers"),
        ),
        View("/maintainer/help", N_("Help"), "F9"),
        View("/maintainer/measurements", N_("Measurements"), "F10"),
    ),
    home_of=Role.MAINTAINER,
)
ADMIN = Workstation(
    "/admin",
    N_("Administrator"),
    (
        View("/admin", N_("Stations and links"), "F2"),
        View("/admin/import", N_("Import"), "F3"),
        View("/admin/tables", N_("Tables"), "F4"),
        View("/admin/plan", N_("Plan editor"), "F6"),
        View("/admin/checks", N_("Checks"), "F7"),
        View("/admin/versions", N_("Versions"), "F8", ("/admin/trial",)),
        View("/admin/users", N_("Users"), "F9"),
        View("/admin/audit", N_("Audit"), "F10"),
    ),
    roles=frozenset({Role.ADMIN}),
    home_of=Role.ADMIN,
)
TRAINING = Workstation(
    "/training", N_("Training"), (_ALARMS,), roles=frozenset(Role) - {Role.VIEWER}, demo_only=True
)

WORKSTATIONS = [
    DISPATCHER,
    GRAPH,
    ENERGY,
    MAINTAINER,
    ADMIN,
    TRAINING,
]


def open_to(user: User, demo: bool) -> list[Workstation]:
    return [w for w in WORKSTATIONS if w.roles & user.roles and (demo or not w.demo_only)]


def home_of(user: User) -> str:
    otherwise = "/operator" if Role.STATION_OPERATOR in user.roles else DISPATCHER.path
    return next((w.path for w in WORKSTATIONS if w.home_of in user.roles), otherwise)
