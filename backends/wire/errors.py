"""The one error that decoding raises."""

from enum import StrEnum


class Cause(StrEnum):
    LENGTH = "length"
    CRC = "crc"
    CONTENT = "content"


class ProtocolError(Exception):
    """The peer sent bytes that are no message. Our own mistakes raise `ValueError` instead."""

    def __init__(self, cause: Cause, detail: str) -> None:
        super().__init__(cause, detail)
        self.cause = cause
        self.detail = detail

    def __str__(self) -> str:
        return self.detail
