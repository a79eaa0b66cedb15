"""What a server may conclude from the lease. It has no I/O, and uses only its own steady clock.

The holder trusts a renewal for `TRUSTED` from the moment before it asked. Another claims the lease
only when it has itself seen no renewal for `LEASE`. So the holder has stopped before that.
"""

from math import inf

from app.storage.leases import Lease

LEASE = 2.0
TRUSTED = 1.7


class Standing:
    def __init__(self, node: str, *, paired: bool) -> None:
        self.term: int | None = None
        """The one that it holds, or as a sole server is yet to claim."""
        self.sole = False
        self.seen: Lease | None = None
        self._node = node
        self._paired = paired
        self._trusted_until = self._waits_until = self._beat_at = -inf
        self._unchanged_since = inf

    def sends_until(self) -> float:
        if self.term is None:
            return -inf
        return inf if self.sole or not self._paired else self._trusted_until

    def is_renewed_by_another(self, now: float) -> bool:
        return now - self._beat_at < LEASE

    def see(self, lease: Lease, now: float) -> None:
        """`now` is taken after the reading."""
        if lease != self.seen and self.seen and lease.holder is not None:
            self._beat_at = now
        if lease != self.seen or self._unchanged_since == inf:
            self.seen, self._unchanged_since = lease, now

    def cannot_see(self) -> None:
        """The count begins anew, so that after an outage the holder has the first turn."""
        self._unchanged_since = inf

    def silent_single(self, now: float) -> str | None:
        """Another server, of no pair, that has the lease and does not renew it."""
        lease = self.seen
        silent = now - self._unchanged_since >= LEASE
        return lease.holder if lease and silent and self._is_anothers_alone(lease) else None

    def may_claim(self, now: float) -> bool:
        lease = self.seen
        if lease is None or self._unchanged_since == inf or now < self._waits_until:
            return False
        if lease.holder is None:
            return True
        return not self._is_anothers_alone(lease) and now - self._unchanged_since >= LEASE

    def granted(self, term: int, asked_at: float) -> None:
        self.term, self.sole, self._trusted_until = term, False, asked_at + TRUSTED

    def declare_sole(self) -> None:
        assert self.seen is not None
        self.sole = True
        if self.term is None:
            self.term = self.seen.term + 1

    def give_up(self, now: float) -> None:
        """It leaves the other server the next turn."""
        self.term, self.sole, self._trusted_until = None, False, -inf
        self._unchanged_since, self._waits_until = inf, now + LEASE

    def _is_anothers_alone(self, lease: Lease) -> bool:
        """A single server may be paused, or cut off from the database, and still command."""
        return lease.alone and lease.holder not in (None, self._node)
