"""Everything kept in one database, under one name."""

from collections.abc import Collection

from app.storage.archive import ArchiveReader
from app.storage.database import Database
from app.storage.drafts import Drafts
from app.storage.feed import Feed
from app.storage.graph import Graph
from app.storage.journal import Journal
from app.storage.sessions import Sessions
from app.storage.spools import Spools
from app.storage.tokens import Tokens
from app.storage.trains import Trains
from app.storage.users import Users
from app.storage.versions import Versions


class Store:
    """Every call on its parts blocks, so the event loop makes them in a thread."""

    def __init__(self, url: str, name: str = "trakt-arm") -> None:
        self.db = Database.open(url, name)
        self.versions = Versions(self.db)
        self.drafts = Drafts(self.db)
        self.users = Users(self.db)
        self.sessions = Sessions(self.db)
        self.tokens = Tokens(self.db)
        self.feed = Feed(self.db)
        self.journal = Journal(self.db)
        self.trains = Trains(self.db)
        self.graph = Graph(self.db)
        self.archive = ArchiveReader(self.db)
        self.spools: Spools | None = None

    def write_through(self, spools: Spools, zone: str) -> None:
        """From now on a server's records pass through its spools, as those of its zone."""
        self.spools = spools
        self.journal.spool, self.trains.spool = spools.journal, spools.trains
        self.journal.zone = self.trains.zone = zone

    def keep_alive(self, tokens: Collection[str], at: float) -> set[str]:
        """Which of these sessions' tokens and API tokens are still good."""
        return self.sessions.keep_alive(tokens, at) | self.tokens.keep_alive(tokens, at)

    def close(self) -> None:
        self.db.close()
