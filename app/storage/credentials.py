"""The rules for names and passwords, and the making and hashing of secrets."""

import hashlib
import re
import secrets
import threading
import unicodedata

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from app.railway.phrases import Phrase, phrase
from app.storage.database import StorageError

MAX_NAME = 64
MIN_PASSWORD = 8
MAX_PASSWORD = 256

_NAME = re.compile(rf"\w[\w.@-]{{0,{MAX_NAME - 1}}}")
# Argon2id at OWASP's 19 MiB profile.
_HASHER = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)
# A burst of sign-ins must not take 19 MiB each.
_HASHING = threading.BoundedSemaphore(2)
_UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"
_MAX_TEXT = 100


class UserError(StorageError):
    """A refusal to do with users. `reason` is a stable code for programs."""

    reason: str

    def __init__(self, text: Phrase) -> None:
        super().__init__(text.say())
        self.text = text


class BadName(UserError):
    reason = "bad_name"


class BadPassword(UserError):
    reason = "bad_password"


def normal_name(name: str) -> str | None:
    """The name as it is stored, or None if nobody can have it."""
    name = _normal(name, MAX_NAME)
    return name if _NAME.fullmatch(name) else None


def checked_name(name: str) -> str:
    if normal := normal_name(name):
        return normal
    raise BadName(
        phrase(
            "A user name is 1 to {most} letters, digits and _ . @ -, not starting with . @ or -.",
            most=MAX_NAME,
        )
    )


def printable(text: str) -> str:
    """Anyone can type anything into the sign-in form, and databases refuse some of it."""
    return "".join(c if c.isprintable() else "\N{REPLACEMENT CHARACTER}" for c in text[:_MAX_TEXT])


def readable_secret() -> str:
    """79 random bits that can be read out over the telephone."""
    return "-".join("".join(secrets.choice(_UNMISTAKABLE) for _ in range(4)) for _ in range(4))


def digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="surrogatepass")).hexdigest()


def hash_password(password: str) -> str:
    if not MIN_PASSWORD <= len(_normal(password, MAX_PASSWORD)) <= MAX_PASSWORD:
        raise BadPassword(
            phrase(
                "A password is {least} to {most} characters long.",
                least=MIN_PASSWORD,
                most=MAX_PASSWORD,
            )
        )
    with _HASHING:
        return _HASHER.hash(_secret(password))


def password_matches(password_hash: str | None, password: str) -> bool:
    """Takes as long without a hash as with one, so that timing does not tell which names exist."""
    with _HASHING:
        if password_hash is None:
            _HASHER.hash(_secret(password))
            return False
        try:
            return _HASHER.verify(password_hash, _secret(password))
        except (VerificationError, InvalidHashError):
            return False


def _secret(password: str) -> bytes:
    return _normal(password, MAX_PASSWORD).encode(errors="surrogatepass")


def _normal(text: str, limit: int) -> str:
    # NFC joins at most four characters into one, so text that is cut here stays over the limit.
    return unicodedata.normalize("NFC", text[: 4 * (limit + 1)])
