"""A session's second token, with which a browser moves to the other server of a pair.

Cookies stay with their host, so a page must carry something over. The first token cannot be
worked out from the second. Both name the same session.
"""

import hmac

from app.storage.credentials import digest

_MARK = "~"
"""No other token holds it."""


def is_second(token: str) -> bool:
    return _MARK in token


def second_of(token: str) -> str:
    """The same from either of a session's tokens."""
    if is_second(token):
        return token
    secret = hmac.new(token.encode(errors="surrogatepass"), b"second", "sha256").hexdigest()
    return f"{digest(token)}{_MARK}{secret}"


def session_id(token: str) -> str:
    """The first token's hash, from either token. It proves nothing until the token is found."""
    return token.partition(_MARK)[0] if is_second(token) else digest(token)
