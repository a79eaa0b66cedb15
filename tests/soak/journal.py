"""A journal that may fail, stall or lose its answer, and shows the oracle each command stored."""

from tests.control.rig import MemoryJournal


class Journal(MemoryJournal):
    def __init__(self, oracle):
        super().__init__()
        self.unanswering = False
        """It stores a batch, and reports that it could not."""
        self._oracle = oracle
        self._requests = {}

    def save(self, entries):
        if not super().save(entries):
            return False
        for entry in entries:
            self._requests[entry["author"], entry["request_id"]] = entry["id"]
            if entry["kind"] == "command":
                self._oracle.stored(self.get(entry["id"]))
        return not self.unanswering

    def requested(self, user, request_id):
        found = self._requests.get((user, request_id))
        return found and self.get(found)
