"""The one-time code by which an installation with no administrator gets its first."""

import hmac

from app.storage.credentials import readable_secret
from app.storage.users import Users


class Setup:
    """The code lives in memory alone, so each start has its own."""

    def __init__(self) -> None:
        self._code: str | None = None

    def begin(self, users: Users) -> str | None:
        """The code to print, if one is needed."""
        self._code = None if users.has_administrator() else readable_secret()
        return self._code

    def is_open(self, users: Users) -> bool:
        """An administrator who comes by any way, `user add` included, closes it for good."""
        if self._code and users.has_administrator():
            self._code = None
        return self._code is not None

    def accepts(self, typed: str) -> bool:
        code = self._code
        return code is not None and hmac.compare_digest(_bare(typed), _bare(code))


def _bare(code: str) -> bytes:
    return "".join(code.casefold().replace("-", " ").split()).encode(errors="replace")
