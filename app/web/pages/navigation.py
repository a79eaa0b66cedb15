"""The workstations, who sees each, and the views within them."""

from typing import NamedTuple

from app.control.access import Role, User
from app.railway.phrases import N_


class View(NamedTuple):
    path: str
    title: str
    key: str


class Workstation(NamedTuple):
    path: str
    title: str
    views: tuple[View, ...] = ()
    roles: frozenset[Role] = frozenset(Role)
    """Who may open it."""
    home_of: Role | None = None
    """Whom sign-in leads to it."""
    demo_only: bool = False


DISPATCHER = Workstation(
    "/dispatcher",
    N_("Dispatcher"),
    (View("/dispatcher", N_("Whole section"), "F2"),),
    home_of=Role.DISPATCHER,
)

WORKSTATIONS = [
    DISPATCHER,
]


def open_to(user: User, demo: bool) -> list[Workstation]:
    return [w for w in WORKSTATIONS if w.roles & user.roles and (demo or not w.demo_only)]


def home_of(user: User) -> str:
    return next((w for w in WORKSTATIONS if w.home_of in user.roles), DISPATCHER).path
