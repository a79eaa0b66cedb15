"""The routes of a node that only watches. What could act on the railway is not there at all."""

from fastapi import APIRouter
from fastapi.routing import APIRoute, iter_route_contexts

_LEFT_OUT = ("/api/v1/draft/trial", "/api/v1/training", "/training")
_OWN_AFFAIRS = (
    *("/login", "/setup", "/password"),
    *(f"/api/v1/{name}" for name in ("session", "sessions", "account", "tokens", "users")),
    *(f"/api/v1/{name}" for name in ("alarms", "draft", "versions")),
)
"""Where alone anything may be changed. A new route that changes something is left out."""


def watching_only(router: APIRouter) -> APIRouter:
    kept = APIRouter(include_in_schema=router.include_in_schema)
    for route in iter_route_contexts(router.routes):
        path, methods = route.path or "", route.methods or set()
        changes = not methods <= {"GET", "HEAD"}
        if _under(path, _LEFT_OUT) or (changes and not _under(path, _OWN_AFFAIRS)):
            continue
        assert route.endpoint
        if isinstance(route.route, APIRoute):
            kept.add_api_route(
                path,
                route.endpoint,
                methods=methods,
                dependencies=route.dependencies,
                status_code=route.status_code,
                response_class=route.response_class,
                response_model=route.response_model,
                tags=route.tags,
            )
        else:
            kept.add_api_websocket_route(path, route.endpoint, dependencies=route.dependencies)
    return kept


def _under(path: str, roots: tuple[str, ...]) -> bool:
    return any(f"{path}/".startswith(f"{root}/") for root in roots)
