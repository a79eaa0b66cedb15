"""The server's account of itself: starts and stops, its links, and whether it can write."""

from collections.abc import Iterable, Mapping
from enum import StrEnum
from typing import ClassVar

from app.control.records import Book, Record
from app.link import LinkState, LinkStatus
from app.monitoring.alarms import Alarms, Source
from app.monitoring.kinds import AlarmKind
from app.railway.clock import Instant
from app.railway.phrases import N_, Phrase, phrase

LINK_GRACE = 8.0
"""Seconds after the start in which a link that has heard nothing yet is no news."""
RECOVERED_AFTER = 3.0
"""Seconds of good writes that end a failure: a full disk still takes one now and then."""

_STORAGE = Source(AlarmKind.STORAGE, "")
_STREAMS = {
    "main": N_("Link {link}, on the main stream."),
    "reserve": N_("Link {link}, on the reserve stream."),
}


class NodeStatus(StrEnum):
    STARTED = "started"
    STARTED_UNCLEAN = "started_unclean"
    STOPPED = "stopped"
    PUBLISHED = "published"
    LINK_UP = "link_up"
    LINK_DEGRADED = "link_degraded"
    LINK_DOWN = "link_down"
    ARCHIVE_FAILED = "archive_failed"
    ARCHIVE_RECOVERED = "archive_recovered"
    JOURNAL_FAILED = "journal_failed"
    JOURNAL_RECOVERED = "journal_recovered"
    TRIMMED = "trimmed"
    TOOK_OVER = "took_over"
    STOOD_DOWN = "stood_down"
    SWITCHED = "switched"
    LEASE_LAPSED = "lease_lapsed"
    LEASE_RENEWED = "lease_renewed"
    SOLE = "sole"


class NodeEvent(Record):
    """A start stays open until the server stops in good order. No other event is ever open."""

    kind: ClassVar[str] = "node"

    node: str
    text: Phrase | None = None


class NodeWatch:
    def __init__(self, name: str, book: Book, alarms: Alarms) -> None:
        self.name = name
        self._book = book
        self._alarms = alarms
        self._running: list[NodeEvent] = []
        self._started = 0.0
        self._links: dict[str, tuple[LinkState, str | None]] = {}
        self._failed_at: dict[str, float] = {}

    def recover(self, records: Iterable[Record]) -> None:
        """`records` are the journal's open ones."""
        self._running = [record for record in records if isinstance(record, NodeEvent)]

    def start(self, version: int, now: Instant, status: NodeStatus | None = None) -> None:
        status = status or (NodeStatus.STARTED_UNCLEAN if self._running else NodeStatus.STARTED)
        self._close_starts(now)
        event = NodeEvent(node=self.name, text=version_text(version))
        self._running = [self._book.add(event, status, now)]
        self._started = now.steady

    def stop(self, now: Instant, status: NodeStatus | None = None) -> None:
        self._close_starts(now)
        self.note(status or NodeStatus.STOPPED, now)

    def note(
        self, status: NodeStatus, now: Instant, text: Phrase | None = None, user: str = ""
    ) -> None:
        self._book.add(NodeEvent(node=self.name, user=user, text=text, open=False), status, now)

    def see_links(self, links: Mapping[str, LinkStatus], now: Instant) -> None:
        for name, link in links.items():
            waking = name not in self._links and now.steady - self._started < LINK_GRACE
            if waking and link.state is LinkState.DOWN:
                continue
            if self._links.get(name) != (link.state, link.active):
                self._links[name] = link.state, link.active
                text = phrase(_STREAMS.get(link.active or "", N_("Link {link}.")), link=name)
                self.note(NodeStatus(f"link_{link.state}"), now, text)

    def reopen_links(self, names: Iterable[str], now: Instant) -> None:
        self._started = now.steady
        for name in names:
            self._links.pop(name, None)

    def see_writing(self, now: Instant, *, archive: str | None, journal: str | None) -> None:
        """Each is the cause of that part's failure, if it fails. Both share one alarm."""
        for part, cause in (("archive", archive), ("journal", journal)):
            if cause:
                if part not in self._failed_at:
                    text = phrase("The database cannot be written: {cause}.", cause=cause)
                    self.note(NodeStatus(f"{part}_failed"), now, text)
                    self._alarms.rise(_STORAGE, text, now)
                self._failed_at[part] = now.steady
            elif now.steady - self._failed_at.get(part, now.steady) >= RECOVERED_AFTER:
                del self._failed_at[part]
                self.note(NodeStatus(f"{part}_recovered"), now)
        if not self._failed_at:
            self._alarms.clear(_STORAGE, now)

    def _close_starts(self, now: Instant) -> None:
        for start in self._running:
            start.open = False
            self._book.touch(start, now)


def version_text(number: int) -> Phrase:
    return phrase("Project version {number}.", number=number)
