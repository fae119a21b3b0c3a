"""Does the work of a request once, however often it is sent. `repeated_forms` and `idempotency` are its two users.

A request claims its key by an INSERT, which only one of two can make. The other waits for the first one's outcome.
"""

import hashlib
import json
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.core.files import File
from django.db import Error, IntegrityError, connection, transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.datastructures import MultiValueDict

from zos_web.i18n import N_
from zos_web.web import turns
from zos_web.web.actor import Actor
from zos_web.web.errors import Conflict
from zos_web.web.models import Submission

KEPT_FOR = timedelta(days=7)
PATIENCE = timedelta(seconds=60)  # counted from the first request
_POLL = 0.05  # seconds
_WRITE = re.compile(r"\s*(INSERT|UPDATE|DELETE)\b", re.IGNORECASE)
_UNFINISHED = N_(
    "This was already sent, and is either still being worked on or was interrupted. "
    "Look whether it was saved before you send it anew."
)

Outcome = dict[str, Any]


@dataclass
class Claim:
    """The right to do the work. `earlier` is what the key was last used for, if that was something else."""

    key: str
    earlier: Submission | None = None
    has_written: bool = False
    has_queued: bool = False
    is_settled: bool = False

    def settle(self, outcome: Outcome) -> None:
        if not self.is_settled:
            Submission.objects.filter(key=self.key).update(outcome=json.dumps(outcome))
            self.is_settled = True

    def release(self) -> None:
        """Nothing was done, so the same may be sent again."""
        if self.is_settled:
            return
        self.is_settled = True
        if self.earlier:
            self.earlier.save()
        else:
            Submission.objects.filter(key=self.key).delete()

    @contextmanager
    def working(self, refusals: tuple[type[Exception], ...]) -> Iterator[None]:
        """A refusal changes nothing. Any other fault may have come after a commit, so then the key stays taken."""
        previous = _current.set(self)
        try:
            with connection.execute_wrapper(self._watch):
                yield
        except Exception as error:
            if isinstance(error, refusals) or not self.has_written:
                with suppress(Error):
                    self.release()
            raise
        finally:
            _current.reset(previous)

    def _watch(self, execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        self.has_written = self.has_written or bool(_WRITE.match(sql))
        return execute(sql, *rest)


_current: ContextVar[Claim | None] = ContextVar("claim", default=None)


def current_claim() -> Claim | None:
    return _current.get()


def note_queued() -> None:
    if claim := current_claim():
        claim.has_queued = True


def claim(actor: Actor, scope: list[Any], content: Any, *, changed: Exception | None = None) -> Claim | Outcome:
    """The first outcome, if this is a repeat. Other `content` under a used key raises `changed`, or is new work."""
    key, fingerprint = _digest(scope), _digest(content)
    while True:
        expired = timezone.now() - KEPT_FOR
        first = Submission.objects.filter(key=key, sent_at__gte=expired).first()
        if first is None:
            with suppress(IntegrityError), transaction.atomic():
                Submission.objects.filter(sent_at__lt=expired).delete()
                Submission.objects.create(key=key, fingerprint=fingerprint)
                return Claim(key)
        elif changed and first.fingerprint != fingerprint:
            raise changed
        elif not first.outcome:
            _wait_for(first, actor)
        elif first.fingerprint == fingerprint:
            return json.loads(first.outcome)
        elif Submission.objects.filter(key=key, sent_at=first.sent_at).update(
            fingerprint=fingerprint, outcome="", sent_at=timezone.now()
        ):
            return Claim(key, earlier=first)


def remember(content: Any, outcome: Outcome) -> None:
    """Files an outcome under what was sent, for a repeat that comes under another key."""
    row = Submission(key=_digest(content), outcome=json.dumps(outcome))
    Submission.objects.bulk_create(
        [row], update_conflicts=True, unique_fields=["key"], update_fields=["outcome", "sent_at"]
    )


def recall(content: Any, within: timedelta) -> Outcome | None:
    row = Submission.objects.filter(key=_digest(content), sent_at__gt=timezone.now() - within).first()
    return json.loads(row.outcome) if row else None


def forget(content: Any) -> None:
    Submission.objects.filter(key=_digest(content)).delete()


def _wait_for(first: Submission, actor: Actor) -> None:
    """Gives up its turn meanwhile, since the first request may need it."""
    unfinished = Submission.objects.filter(key=first.key, sent_at=first.sent_at, outcome="")
    is_seated = turns.idle()
    while unfinished.exists():
        if not is_seated or timezone.now() - first.sent_at > PATIENCE:
            raise Conflict.of(_UNFINISHED)
        turns.release_connection()
        time.sleep(_POLL)
    turns.enter(actor)


def _digest(content: Any) -> str:
    return salted_hmac("zos.submission", json.dumps(_plain(content), sort_keys=True), algorithm="sha256").hexdigest()


def _plain(part: Any) -> Any:
    """Neither the order of keys nor 1 against 1.0 makes another request. A file counts by its name and its bytes."""
    match part:
        case MultiValueDict():
            return _plain(dict(part.lists()))
        case dict():
            return {key: _plain(inner) for key, inner in part.items()}
        case list() | tuple():
            return [_plain(inner) for inner in part]
        case File():
            digest = hashlib.sha256()
            for chunk in part.chunks():
                digest.update(chunk)
            part.seek(0)
            return [part.name, digest.hexdigest()]
        case bytes():
            return hashlib.sha256(part).hexdigest()
        case float() if part.is_integer():
            return int(part)
        case None | str() | int() | float():
            return part
    raise TypeError(f"A request cannot be compared by a {type(part).__name__}.")
