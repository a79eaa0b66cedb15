"""The protocol monitor."""

from fastapi import APIRouter
from starlette.responses import Response

from app.plugins import find_backend
from app.web.api.monitor import OpenTap
from app.web.forwarding.passing import zones_behind
from app.web.i18n import translator
from app.web.pages.navigation import MAINTAINER
from app.web.pages.screen import OnScreen

router = APIRouter()


@router.get("/maintainer/monitor")
async def protocol_monitor(_tap: OpenTap, screen: OnScreen) -> Response:
    # By the project: a web node has none of the links, and asks one zone for packets at a time.
    links, _ = screen.system.model.project.links, translator(screen.language)
    decoders = filter(None, (find_backend(link.backend).decoder_type for link in links.values()))
    kinds = {kind: _(title) for decoder in decoders for kind, title in decoder.kinds.items()}
    one_link = len(zones_behind(screen.system)) > 1
    settings = {"kinds": kinds, "links": list(links), "oneLink": one_link}
    return screen.render(MAINTAINER, "maintainer/monitor.html", settings=settings)
