"""What the link counts. docs/gateway-link.md explains each counter."""

from collections import Counter
from enum import StrEnum


class Count(StrEnum):
    RECEIVED = "received"
    SENT = "sent"
    UNDELIVERED = "undelivered"
    SOCKET_ERRORS = "socket_errors"
    RESTARTS = "restarts"
    UNUSED = "unused"

    BACKLOG = "dropped_backlog"
    FOREIGN_HOST = "dropped_foreign_host"
    LENGTH = "dropped_length"
    CRC = "dropped_crc"
    CONTENT = "dropped_content"
    WRONG_RECEIVER = "dropped_wrong_receiver"
    UNKNOWN_SENDER = "dropped_unknown_sender"
    UNKNOWN_TYPE = "dropped_unknown_type"
    REPEAT = "dropped_repeat"
    OLD = "dropped_old"
    FOREIGN_REACTION = "dropped_foreign_reaction"


Counters = Counter[Count]
