"""The HTTP API and the socket, under /api/v1."""

from fastapi import APIRouter, Depends

from app.web.api import (
    account,
    alarms,
    commands,
    control,
    desk,
    draft,
    draft_import,
    draft_plan,
    draft_project,
    draft_tables,
    draft_trial,
    draft_versions,
    equipment,
    history,
    impulses,
    incidents,
    journal,
    links,
    measurements,
    monitor,
    objects,
    orders,
    protection,
    routes,
    session,
    socket,
    stations,
    storage,
    training,
    users,
)
from app.web.auth import require_session

router = APIRouter(prefix="/api/v1")
router.include_router(session.router)
router.include_router(socket.router)
# Closed by default: a handler that forgets to ask who is calling is still not public.
for _module in (
    stations,
    objects,
    control,
    commands,
    routes,
    protection,
    alarms,
    orders,
    desk,
    draft,
    draft_import,
    draft_plan,
    draft_project,
    draft_tables,
    draft_trial,
    draft_versions,
    history,
    incidents,
    impulses,
    journal,
    links,
    measurements,
    monitor,
    storage,
    equipment,
    users,
    account,
    training,
):
    router.include_router(_module.router, dependencies=[Depends(require_session)])
