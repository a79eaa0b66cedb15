"""The protocol monitor."""

from fastapi import APIRouter
from starlette.responses import Response

from app.web.api.monitor import OpenTap
from app.web.i18n import translator
from app.web.pages.navigation import MAINTAINER
from app.web.pages.screen import OnScreen

router = APIRouter()


@router.get("/maintainer/monitor")
async def protocol_monitor(_tap: OpenTap, screen: OnScreen) -> Response:
    links, _ = screen.system.links, translator(screen.language)
    decoders = [link.decoder_type for link in links.values() if link.decoder_type]
    kinds = {kind: _(title) for decoder in decoders for kind, title in decoder.kinds.items()}
    settings = {"kinds": kinds, "links": list(links)}
    return screen.render(MAINTAINER, "maintainer/monitor.html", settings=settings)
