"""The FastAPI application, put together."""

from functools import cache
from importlib.metadata import version

from fastapi import FastAPI
from fastapi.routing import iter_route_contexts
from starlette.routing import BaseRoute
from starlette.staticfiles import StaticFiles

from app.live.system import LiveSystem
from app.resources import STATIC
from app.web import api, operations, pages, problems
from app.web.forwarding import gate
from app.web.guard import Guard
from app.web.services import Services
from app.web.setup import Setup
from app.web.static_files import KeptFiles
from app.web.watching import watching_only


def create_app(system: LiveSystem, setup: Setup | None = None) -> FastAPI:
    app = FastAPI(title="trakt-arm", version=version("trakt-arm"), docs_url=None, redoc_url=None)
    app.state.services = Services(system, setup=setup or Setup())
    app.add_middleware(Guard)
    problems.install(app)
    gate.install(app, system)
    # First, so that no file waits to be compared with every route.
    for folder in ("js", "css"):
        app.mount(f"/static/{folder}", KeptFiles(STATIC / folder))
    app.router.routes += routes(system.reach.acts)
    # Control rooms are offline, so this comes from an installed package and not from a CDN.
    app.mount("/static/swagger", StaticFiles(packages=[("fastapi_offline", "static")]))
    app.mount("/static", StaticFiles(directory=STATIC))
    return app


@cache
def routes(acting: bool) -> tuple[BaseRoute, ...]:
    """Taken as they are, since `include_router` would work out every dependency once more."""
    routers = api.router, operations.router, pages.router
    chosen = [route for r in routers for route in (r if acting else watching_only(r)).routes]
    # FastAPI prepares a route when a request first passes it, and the loop would stand meanwhile.
    list(iter_route_contexts(chosen))
    return tuple(chosen)
