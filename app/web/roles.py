"""The roles by the railway's titles, and what each may do."""

from typing import NamedTuple

from app.control.access import Role
from app.railway.phrases import N_


class Post(NamedTuple):
    title: str
    rights: str


POSTS = {
    Role.DISPATCHER: Post(N_("Train dispatcher"), N_("controls stations, issues orders")),
    Role.SUPERVISOR: Post(N_("Senior dispatcher"), N_("also approves responsible commands")),
    Role.STATION_OPERATOR: Post(
        N_("Station duty officer"), N_("controls a station that is handed to them")
    ),
    Role.MAINTAINER: Post(N_("Signalling maintainer"), N_("sends maintenance commands")),
    Role.ENERGY: Post(N_("Power dispatcher"), N_("sends power supply commands")),
    Role.ADMIN: Post(N_("Administrator"), N_("edits the project and users, sends no command")),
    Role.VIEWER: Post(N_("Observer"), N_("only watches")),
}
