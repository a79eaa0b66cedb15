"""What a link counts, and what each count means to a maintainer."""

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


class SerialCount(StrEnum):
    PORT_ERRORS = "port_errors"
    STALLS = "stalls"


Counters = Counter[str]
"""A backend may add counts of its own. Losses are named `dropped_…`."""

MEANINGS: dict[str, str] = {
    Count.RECEIVED: "Datagrams read, good or bad.",
    Count.SENT: "Composites sent. The copies for the two gateways count as one.",
    Count.UNDELIVERED: "Commands that never left this server.",
    Count.SOCKET_ERRORS: "Sends that failed, or that the network turned back.",
    Count.RESTARTS: "Restarts of a KP or steps of its clock, one for each type of message.",
    Count.UNUSED: "Sound messages of a type that their sender has no reason to send.",
    Count.BACKLOG: "Datagrams that grew old while the server stood still.",
    Count.FOREIGN_HOST: "Datagrams from a host that is not the gateway.",
    Count.LENGTH: "A wrong length. If nothing else arrives, check byte_order.",
    Count.CRC: "A wrong checksum: noise on the line or, if nothing else arrives, the crc option.",
    Count.CONTENT: "Messages that contradict themselves.",
    Count.WRONG_RECEIVER: "Messages for another server. Check the address option.",
    Count.UNKNOWN_SENDER: "Messages from a KP that is not in the project.",
    Count.UNKNOWN_TYPE: "Messages of an unknown type or layout.",
    Count.REPEAT: "Messages heard before. With two gateways, every answer to a command adds one.",
    Count.OLD: "Messages that came after newer ones, or too late to show.",
    Count.FOREIGN_REACTION: "Answers to commands that this server did not send.",
}

SERIAL_MEANINGS: dict[str, str] = {
    Count.RECEIVED: "Packets and runs of noise read.",
    Count.BACKLOG: "Bytes that grew old before they could be read, one for each run.",
    SerialCount.PORT_ERRORS: "Times that a serial port was missing or vanished.",
    SerialCount.STALLS: "Packets thrown away because a serial port would not send them in time.",
}
