"""What goes with a request to the keeper, and what is said when it does not get there."""

from datetime import UTC, datetime
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import urlencode

from starlette.applications import Starlette
from starlette.requests import HTTPConnection

from app.control.flights import SEND_WITHIN
from app.control.refusals import Invalid, Refusal, Unavailable
from app.live.actions import TOO_LATE
from app.live.duty import Part
from app.live.system import LiveSystem
from app.railway.clock import Instant
from app.railway.phrases import phrase
from app.web.auth import CSRF_HEADER, SAFE_METHODS, SEEN_HEADER

if TYPE_CHECKING:
    from app.web.forwarding.keepers import Keepers

PASSED_HEADER = "X-Passed-At"
"""When the first server got the request. One that bears it is never passed on again."""
# Origin is not among them: it was checked here, and names this server and not the keeper.
_KEPT = {
    name.lower().encode()
    for name in (
        *("Authorization", "Cookie", "Content-Type"),
        *(CSRF_HEADER, SEEN_HEADER, "X-Seen-Version"),
    )
}

Headers = list[tuple[bytes, bytes]]


class Errand(NamedTuple):
    url: str | None
    """The keeper's; None while none is known."""
    target: bytes
    headers: Headers
    method: str = "GET"
    body: bytes = b""


def keepers_of(app: Starlette) -> "Keepers":
    if not hasattr(app.state, "keepers"):
        # Imported here: one machine has no need of httpx2, and may not have it.
        from app.web.forwarding.keepers import Keepers

        app.state.keepers = Keepers()
    keepers: Keepers = app.state.keepers
    return keepers


def no_keeper(method: str = "GET") -> Refusal:
    """After a mere reading, "nothing was done" would be taken for the fate of a command."""
    if method in SAFE_METHODS:
        text = phrase("The server that keeps the desk does not answer.")
    else:
        text = phrase("The server that keeps the desk does not answer. Nothing was done.")
    return Unavailable("no_keeper", text)


def outcome_unknown() -> Refusal:
    text = phrase(
        "The server that keeps the desk was sent the request and did not answer, "
        "so the outcome is unknown. Look before you repeat it."
    )
    return Unavailable("outcome_unknown", text)


def zones_behind(system: LiveSystem) -> tuple[str, ...]:
    """Those whose desks this server speaks for."""
    return system.model.project.zones if system.duty.part is Part.VIEW else (system.duty.zone,)


def headers_of(connection: HTTPConnection, arrived: Instant) -> Headers:
    """The user's own credentials: a server has none by which it could act for them."""
    kept = [(name, value) for name, value in connection.headers.raw if name in _KEPT]
    stamp = datetime.fromtimestamp(arrived.wall, UTC).isoformat().encode()
    unseen = [] if SEEN_HEADER in connection.headers else [(SEEN_HEADER.encode(), stamp)]
    return [*kept, *unseen, (PASSED_HEADER.encode(), stamp)]


def target_of(connection: HTTPConnection, **changed: object) -> bytes:
    """The path as it was sent, so that the keeper finds the same route in it."""
    given = connection.query_params.multi_items()
    kept = [(name, value) for name, value in given if name != "zone" and name not in changed]
    query = urlencode([*kept, *changed.items()]).encode()
    path: bytes = connection.scope["raw_path"]
    return path + b"?" + query if query else path


def require_prompt(connection: HTTPConnection, now: Instant) -> None:
    """At the keeper. The time at the first server, on the way and in our own socket all counts."""
    try:
        passed = datetime.fromisoformat(connection.headers[PASSED_HEADER])
        age = datetime.fromtimestamp(now.wall, UTC) - passed
    except (ValueError, TypeError):
        text = phrase("{name} is not an ISO 8601 time with an offset.", name=PASSED_HEADER)
        raise Invalid("malformed", text) from None
    if age.total_seconds() > SEND_WITHIN:
        raise Refusal(*TOO_LATE)
