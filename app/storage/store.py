"""Everything kept in one database, under one name."""

from app.storage.archive import ArchiveReader
from app.storage.database import Database
from app.storage.drafts import Drafts
from app.storage.journal import Journal
from app.storage.sessions import Sessions
from app.storage.users import Users
from app.storage.versions import Versions


class Store:
    """Every call on its parts blocks, so the event loop makes them in a thread."""

    def __init__(self, url: str) -> None:
        self.db = Database.open(url)
        self.versions = Versions(self.db)
        self.drafts = Drafts(self.db)
        self.users = Users(self.db)
        self.sessions = Sessions(self.db)
        self.journal = Journal(self.db)
        self.archive = ArchiveReader(self.db)

    def close(self) -> None:
        self.db.close()
