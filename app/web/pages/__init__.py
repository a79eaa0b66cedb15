"""The screens: one module or package for each workstation."""

from fastapi import APIRouter, Depends

from app.web.forwarding.gate import signed_in_here
from app.web.pages import (
    admin_import,
    admin_plan,
    admin_project,
    admin_users,
    admin_versions,
    alarms,
    dispatcher,
    energy,
    entrance,
    equipment,
    figures,
    graph,
    guides,
    impulses,
    journals,
    measurements,
    monitor,
    moving,
    orders,
    passwords,
    player,
    reference,
    training,
)

router = APIRouter(include_in_schema=False)
router.include_router(entrance.router)
router.include_router(moving.router)
router.include_router(passwords.router)
# Closed by default, like the API.
for _module in (
    admin_plan,
    admin_project,
    dispatcher,
    alarms,
    orders,
    energy,
    equipment,
    measurements,
    training,
    player,
    graph,
    figures,
    guides,
    impulses,
    monitor,
    journals,
    admin_import,
    admin_users,
    admin_versions,
    reference,
):
    router.include_router(_module.router, dependencies=[Depends(signed_in_here)])
