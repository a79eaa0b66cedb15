"""What a ТУМС link counts."""

from backends.common import counters
from backends.common.counters import Count
from backends.tums.sender import REPEATED

UNPROVEN = "unproven"

_AS_ELSEWHERE = Count.UNDELIVERED, Count.SOCKET_ERRORS, Count.UNUSED, Count.FOREIGN_HOST
MEANINGS: dict[str, str] = {
    Count.SENT: "Commands sent. Copies and repeats count as one.",
    REPEATED: "Repeats of a command that was not acknowledged.",
    UNPROVEN: "Reports after which the picture was incomplete, and was not shown.",
    Count.RESTARTS: "Restarts of the station's equipment.",
    Count.LENGTH: "Noise, and frames that were cut short.",
    Count.CRC: "A wrong checksum: noise or, if nothing else arrives, the station's address.",
    Count.CONTENT: "Frames that do not fit the station's tables.",
    Count.REPEAT: "Frames heard before. With two channels, every frame adds one.",
} | {name: counters.MEANINGS[name] for name in (*_AS_ELSEWHERE, Count.OLD, Count.FOREIGN_REACTION)}
