"""Which routes a server with no desk answers itself. Any that is not named here is the keeper's."""

from enum import Enum, auto
from functools import cache

from starlette.routing import compile_path

API = "/api/v1"


class Way(Enum):
    LOCAL = auto()
    """It needs only pictures, the project and the database."""
    KEEPER = auto()
    GATHERED = auto()
    """A list of the whole railway, of which each zone's keeper has a part."""


_LOCAL_API = """
    /session /servers /servers/{rest:path}
    /stations/{station}/state /stations/{station}/objects /stations/{station}/wiring
    /stations/{station}/history /stations/{station}/traces /stations/{station}/readings
    /replay /replay/step /replay/timeline /replay/report /protocols
    /journal/{kind} /journals /figures /train-events /graph/planned
    /draft /draft/{rest:path} /versions /versions/difference /versions/folder
    /users /users/{rest:path} /account/password /sessions /sessions/{id} /tokens /tokens/{id}
"""
_LOCAL_PAGES = """
    / /login /setup /password /move /healthz /metrics /docs /openapi.json /static/{rest:path}
    /dispatcher /dispatcher/{station} /operator /shift /alarms /orders /energy /help
    /graph /graph/figures /account /admin /admin/{rest:path}
    /maintainer /maintainer/equipment /maintainer/network /maintainer/oscilloscope
    /maintainer/measurements /maintainer/picture /maintainer/player /maintainer/help
    /maintainer/impulses /maintainer/archive /maintainer/diagram /maintainer/journals
    /maintainer/monitor /maintainer/servers
"""
_GATHERED = """
    /stations /desk /alarms /links /trains /onboard /forecast /auto-routing /equipment
    /oscilloscope /graph /graph/executed
"""
PUBLISHING = f"{API}/draft/publish", f"{API}/versions/rollback"
"""Only the keeper knows whether a responsible command stands in their way."""

# The first that fits counts. No method stands for all.
_RULES = (
    *(("", path, Way.KEEPER) for path in PUBLISHING),
    *(("GET", API + path, Way.GATHERED) for path in _GATHERED.split()),
    ("GET", API + "/stations/{station}/commands", Way.LOCAL),
    *(("", API + path, Way.LOCAL) for path in _LOCAL_API.split()),
    *(("", path, Way.LOCAL) for path in _LOCAL_PAGES.split()),
)
_compiled = cache(compile_path)


def way_of(method: str, path: str) -> Way:
    for only, template, way in _RULES:
        if only in ("", method) and _compiled(template)[0].fullmatch(path):
            return way
    return Way.KEEPER
