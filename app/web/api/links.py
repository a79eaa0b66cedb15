from fastapi import APIRouter

from app.live.frames import Json
from app.web.present import listing
from app.web.services import System

router = APIRouter(tags=["links"])


@router.get("/links")
async def list_links(system: System) -> Json:
    statuses = {name: link.status() for name, link in system.links.items()}
    return listing(
        {
            "name": name,
            "backend": system.model.project.links[name].backend,
            "state": status.state,
            "active": status.active,
            "counters": dict(status.counters),
        }
        for name, status in statuses.items()
    )
