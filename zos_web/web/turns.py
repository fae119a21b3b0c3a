"""Shares a web process between its users, so that one who sends many requests delays only their own.

A request that is signed in holds a light turn. Before work that can take seconds or much memory it calls `heavy()`,
and before it waits for a worker, `idle()`. It holds one turn at a time, until it ends.
"""

import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

from django.conf import settings
from django.db import connection

from zos_web.i18n import N_
from zos_web.web.actor import Actor
from zos_web.web.errors import TooMany

LARGE_TEXT = 2**20  # reading a model or a body of this size is heavy work
_PATIENCE, _CROWDED_PATIENCE = 60, 2  # seconds that a request waits, with a seat and without one


class Limits(NamedTuple):
    """How many requests run at once in one process."""

    user: int
    organisation: int
    total: int


LIGHT = Limits(user=3, organisation=5, total=settings.ZOS_WEB_THREADS)
HEAVY = Limits(user=1, organisation=2, total=3)


@dataclass(eq=False)
class Ticket:
    user: Any
    organisation: Any
    limits: Limits | None  # None while it waits for a worker
    since: float = field(default_factory=time.monotonic)
    called: threading.Event = field(default_factory=threading.Event)


class Turns:
    """A request that waits holds a thread, so it needs one of the `seats`. An organisation gets half of those free."""

    def __init__(self, seats: int) -> None:
        self._seats = seats
        self._lock = threading.Lock()
        self._waiting: list[Ticket] = []
        self._running: list[Ticket] = []
        self._last_called: dict[Any, int] = {}
        self._calls = count(1)

    def take(self, ticket: Ticket) -> bool:
        """Waits for the ticket's turn; False if it does not come in time."""
        with self._lock:
            patience = self._patience(ticket)
            self._waiting.append(ticket)
            self._call_next()
        if ticket.called.is_set():
            return True
        release_connection()
        ticket.called.wait(max(0, patience))
        with self._lock:
            if not ticket.called.is_set():
                self._waiting.remove(ticket)
            return ticket.called.is_set()

    def sit(self, ticket: Ticket) -> bool:
        with self._lock:
            if seated := self._has_seat(ticket):
                self._waiting.append(ticket)
            return seated

    def give_back(self, ticket: Ticket) -> None:
        with self._lock:
            (self._running if ticket.called.is_set() else self._waiting).remove(ticket)
            self._call_next()

    def _has_seat(self, ticket: Ticket) -> bool:
        own = sum(other.organisation == ticket.organisation for other in self._waiting)
        return own < self._seats - len(self._waiting)

    def _patience(self, ticket: Ticket) -> float:
        """With no seat it may still stand in a line that moves fast, as that of many light requests does."""
        if self._has_seat(ticket):
            return _PATIENCE
        line = (other.since for other in self._waiting if (other.user, other.limits) == (ticket.user, ticket.limits))
        return _CROWDED_PATIENCE - (ticket.since - min(line, default=ticket.since))

    def _call_next(self) -> None:
        while ready := self._ready():
            last = self._last_called
            ticket = min(ready, key=lambda one: (last.get(one.organisation, 0), last.get(one.user, 0)))
            last[ticket.organisation] = last[ticket.user] = next(self._calls)
            self._waiting.remove(ticket)
            self._running.append(ticket)
            ticket.called.set()

    def _ready(self) -> list[Ticket]:
        held = Counter((one.limits, key) for one in self._running for key in (one.user, one.organisation, None))
        return [
            one
            for one in self._waiting
            if (limits := one.limits)
            and held[limits, one.user] < limits.user
            and held[limits, one.organisation] < limits.organisation
            and held[limits, None] < limits.total
        ]


@dataclass
class _Visit:
    actor: Actor | None = None
    ticket: Ticket | None = None

    def leave(self) -> None:
        if self.ticket:
            _turns.give_back(self.ticket)
            self.ticket = None

    def change_to(self, limits: Limits | None) -> bool:
        assert self.actor
        self.leave()
        ticket = Ticket(self.actor.user_id, self.actor.organisation_id, limits)
        if _turns.take(ticket) if limits else _turns.sit(ticket):
            self.ticket = ticket
        return self.ticket is not None


_turns = Turns(seats=settings.ZOS_WEB_THREADS - 8)
_visit: ContextVar[_Visit | None] = ContextVar("visit", default=None)


@contextmanager
def visit() -> Iterator[None]:
    """Around a whole request."""
    current = _Visit()
    previous = _visit.set(current)
    try:
        yield
    finally:
        current.leave()
        _visit.reset(previous)


def enter(actor: Actor) -> None:
    if current := _visit.get():
        current.actor = actor
        _require(LIGHT)


def heavy() -> None:
    """Does nothing outside a request, or inside a transaction, whose locks must not wait in a line."""
    if not connection.in_atomic_block:
        _require(HEAVY)


def idle() -> bool:
    """False if there is no seat, and the request should answer without waiting."""
    current = _visit.get()
    return not (current and current.actor) or current.change_to(None)


def release_connection() -> None:
    """Lends the thread's connection back to the pool, if there is one. The next query takes another."""
    if getattr(connection, "pool", None) and not connection.in_atomic_block:
        connection.close()


def _require(limits: Limits) -> None:
    current = _visit.get()
    if not current or not current.actor or (current.ticket and current.ticket.limits == limits):
        return
    if not current.change_to(limits):
        raise TooMany.of(N_("Too many requests are being worked on at once. Try again shortly."))
