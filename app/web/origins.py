"""The other servers of the pair, as a browser names them."""

import re
from urllib.parse import urlsplit

from app.live.duty import Duty

MOVE_PATH = "/move"
_USUAL_PORTS = {"http": 80, "https": 443}
_HOST = re.compile(r"[a-z0-9._:-]+")
"""Nothing else may get into the content policy."""


def origin_of(url: str) -> str | None:
    try:
        parts = urlsplit(url)
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
    except ValueError:
        return None
    if parts.scheme not in _USUAL_PORTS or not _HOST.fullmatch(host):
        return None
    origin = f"{parts.scheme}://[{host}]" if ":" in host else f"{parts.scheme}://{host}"
    return origin if port in (None, _USUAL_PORTS[parts.scheme]) else f"{origin}:{port}"


def peer_origins(duty: Duty) -> list[str]:
    return [origin for peer in duty.peers() if (origin := origin_of(peer.url))]
