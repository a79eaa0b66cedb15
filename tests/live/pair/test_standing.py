"""The lease's rules in virtual time, with every call to the database as slow as chance has it."""

import heapq
from itertools import count
from random import Random

import pytest

from app.live.pair import standing
from app.live.pair.standing import LEASE, Standing
from app.storage.leases import Lease

FREE = Lease(0, 0, None, False, 0, 0)
HELD = Lease(1, 7, "a", False, 1, 0)


class Pair:
    """Each server is a generator that yields how long it stands still."""

    def __init__(self, seed):
        self.now, self.lease, self.chance = 0.0, FREE, Random(seed)
        self.servers = {name: Standing(name, paired=True) for name in "ab"}

    def delay(self):
        return self.chance.uniform(0, 4) if self.chance.random() < 0.05 else 0.01

    def serve(self, name):
        own = self.servers[name]
        while True:
            asked, term = self.now, own.term
            yield self.delay()
            if term is not None:
                held = (self.lease.term, self.lease.holder) == (term, name)
                self.lease = self.lease._replace(beat=self.lease.beat + held)
                yield self.delay()
                own.granted(term, asked) if held else own.give_up(self.now)
            else:
                seen = self.lease
                yield self.delay()
                own.see(seen, self.now)
                if own.may_claim(asked):
                    yield self.delay()
                    if self.lease == seen:
                        self.lease = Lease(seen.term + 1, 0, name, False, 0, 0)
                        yield self.delay()
                        own.granted(seen.term + 1, asked)
            yield 0.2

    def overlaps(self, seconds):
        """The moments at which a server might send though the lease is another's."""
        order = count()
        due = [(0.0, next(order), self.serve(name)) for name in self.servers]
        while self.now < seconds:
            self.now, _, server = heapq.heappop(due)
            heapq.heappush(due, (self.now + next(server), next(order), server))
            for name, own in self.servers.items():
                if self.now < own.sends_until() and self.lease.holder != name:
                    yield self.now


@pytest.mark.parametrize("seed", range(10))
def test_only_the_holder_may_ever_send(seed):
    pair = Pair(seed)
    assert list(pair.overlaps(2000)) == []
    assert pair.lease.term > 20


def test_trusting_a_renewal_for_too_long_would_be_seen(monkeypatch):
    monkeypatch.setattr(standing, "TRUSTED", LEASE + 0.5)
    assert list(Pair(0).overlaps(2000))


def watching(lease, node="b", *, paired=True):
    own = Standing(node, paired=paired)
    own.see(lease, 0)
    return own


def test_a_lease_is_claimed_once_it_has_stood_still_and_a_free_one_at_once():
    assert watching(FREE).may_claim(0)
    own = watching(HELD)
    assert (own.may_claim(LEASE - 0.01), own.may_claim(LEASE)) == (False, True)
    own.see(HELD._replace(beat=8), 1)
    assert own.is_renewed_by_another(LEASE) and not own.may_claim(LEASE)


def test_after_an_outage_the_holder_has_the_first_turn():
    own = watching(HELD)
    own.cannot_see()
    own.see(HELD, 60)
    assert (own.may_claim(60), own.may_claim(60 + LEASE)) == (False, True)


def test_no_other_server_takes_from_a_single_server_which_commands_without_the_database():
    alone = HELD._replace(alone=True)
    assert not watching(alone).may_claim(1000)
    assert not watching(alone, paired=False).may_claim(1000)
    assert watching(alone, "a", paired=False).may_claim(LEASE)
    assert watching(alone, "a").may_claim(LEASE), "it is the same server, restarted"
    single = watching(FREE, paired=False)
    single.granted(1, 0)
    assert single.sends_until() > 1e9


def test_a_sole_server_sends_until_the_database_returns_and_then_by_the_lease():
    own = watching(HELD)
    own.declare_sole()
    assert (own.term, own.sends_until() > 1e9) == (2, True)
    own.granted(2, 100)
    assert 100 < own.sends_until() < 100 + LEASE


def test_a_server_that_hands_over_leaves_the_other_the_turn():
    own = watching(FREE)
    own.granted(1, 0)
    own.give_up(1)
    own.see(HELD._replace(holder=None), 1)
    assert own.sends_until() < 0
    assert (own.may_claim(2), own.may_claim(1 + LEASE)) == (False, True)
