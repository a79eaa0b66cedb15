"""What every signed-in page has: the top line, its views, and the settings that scripts read."""

from collections.abc import Iterable
from typing import Annotated

from fastapi import Depends, Request
from starlette.responses import HTMLResponse

from app.control.situation import require_role
from app.live.duty import Part
from app.live.frames import Json
from app.storage.second_token import second_of
from app.web.auth import SignedIn
from app.web.i18n import language_of
from app.web.origins import origin_of
from app.web.pages.navigation import ADMIN, Workstation, open_to
from app.web.services import System
from app.web.templating import html


class Screen:
    def __init__(self, request: Request, session: SignedIn, system: System) -> None:
        self.user = session.user
        self.language = language_of(request)
        self.system = system
        self.stations = system.situation.visible_to(session.user)
        # Taken now: a drawing begun before a new version must not pass for that version's.
        self._model, self._version = system.model, system.version
        self._request = request
        self._session = session

    def render(
        self,
        workstation: Workstation,
        template: str,
        /,
        *,
        follow: Iterable[str] = (),
        settings: Json | None = None,
        needs_stations: bool = False,
        **context: object,
    ) -> HTMLResponse:
        """The socket brings the stations in `follow`. Scripts find `settings` in `config`."""
        require_role(self.user, "", *workstation.roles)
        if needs_stations and not self.stations:
            template = "no-station.html"
        # A new version reloads every page but the administrator's, which may hold unsaved work.
        own = {"follow": list(follow), "edits": workstation is ADMIN}
        stations = [self._model.stations[key].station for key in self.stations]
        links = self._model.project.links
        return html(
            self._request,
            template,
            workstation=workstation,
            workstations=open_to(self.user, demo=self.system.simulator is not None),
            path=self._request.url.path,
            project=self._model.project,
            stations=stations,
            view_only=[s.name for s in stations if links[s.link].view_only],
            user=self.user,
            config=self._config() | own | (settings or {}),
            **context,
        )

    def _config(self) -> Json:
        model = self._model
        return {
            "user": self.user.name,
            "roles": sorted(self.user.roles),
            "covers": None if self.user.stations is None else sorted(self.user.stations),
            "csrf": self._session.csrf_token,
            "pair": self._pair(),
            "version": self._version,
            "timezone": model.project.timezone,
            "stations": [
                {"id": key, "name": model.stations[key].station.name, "own": self.user.covers(key)}
                for key in self.stations
            ],
        }

    def _pair(self) -> Json | None:
        """What the page needs to go to the other server, when this one can no longer tell it."""
        duty = self.system.duty
        if duty.part in (Part.SINGLE, Part.VIEW):
            return None
        peers = [{"node": p.node, "url": p.url, "origin": origin_of(p.url)} for p in duty.peers()]
        token = second_of(self._session.token)
        return {"origin": origin_of(duty.url), "peers": peers, "token": token}


async def _screen(request: Request, session: SignedIn, system: System) -> Screen:
    return Screen(request, session, system)


OnScreen = Annotated[Screen, Depends(_screen)]
