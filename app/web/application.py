"""The FastAPI application, put together."""

from importlib.metadata import version

from fastapi import FastAPI
from starlette.staticfiles import StaticFiles

from app.live.system import LiveSystem
from app.resources import STATIC
from app.web import api, operations, pages, problems
from app.web.forwarding import gate
from app.web.guard import Guard
from app.web.services import Services
from app.web.setup import Setup
from app.web.watching import watching_only


def create_app(system: LiveSystem, setup: Setup | None = None) -> FastAPI:
    app = FastAPI(title="trakt-arm", version=version("trakt-arm"), docs_url=None, redoc_url=None)
    app.state.services = Services(system, setup=setup or Setup())
    app.add_middleware(Guard)
    problems.install(app)
    gate.install(app, system)
    for router in (api.router, operations.router, pages.router):
        kept = router if system.reach.acts else watching_only(router)
        app.include_router(kept, include_in_schema=router is not pages.router)
    # Control rooms are offline, so this comes from an installed package and not from a CDN.
    app.mount("/static/swagger", StaticFiles(packages=[("fastapi_offline", "static")]))
    app.mount("/static", StaticFiles(directory=STATIC))
    return app
