"""The screens: one module or package for each workstation."""

from fastapi import APIRouter, Depends

from app.web.auth import require_session
from app.web.pages import (
    alarms,
    dispatcher,
    energy,
    entrance,
    equipment,
    guides,
    impulses,
    journals,
    measurements,
    monitor,
    orders,
    player,
    reference,
    training,
)

router = APIRouter()
router.include_router(entrance.router)
# Closed by default, like the API.
for _module in (
    dispatcher,
    alarms,
    orders,
    energy,
    equipment,
    measurements,
    training,
    player,
    guides,
    impulses,
    monitor,
    journals,
    reference,
):
    router.include_router(_module.router, dependencies=[Depends(require_session)])
