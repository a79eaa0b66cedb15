"""For whoever runs the server: the health check and Prometheus metrics."""

from fastapi import APIRouter, Response

from app.live.frames import Json
from app.web.auth import SignedIn
from app.web.services import System

router = APIRouter(tags=["operations"])


@router.get("/healthz")
async def health(system: System) -> Json:
    """Needs no sign-in, and so says nothing about stations."""
    report = system.health()
    told = {key: report[key] for key in ("archive", "journal", "node", "part", "term", "database")}
    sound = told["archive"] and told["journal"] and told["database"] and told["part"] != "lapsed"
    return {"status": "ok" if sound else "degraded", **told}


@router.get("/metrics", response_class=Response)
async def metrics(session: SignedIn, system: System) -> Response:
    # Imported here: a server that nobody scrapes need not hold the library.
    from app.web.metrics import exposition

    return exposition(system)
