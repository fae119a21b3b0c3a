"""Checking the chain of hashes."""

import re
from dataclasses import dataclass, field
from typing import Self

from zos_web.audit import triggers
from zos_web.audit.models import FIRST_LINK, Record
from zos_web.engine.problems import Problem, refuse
from zos_web.i18n import N_

UNPROTECTED = N_(
    "The database's triggers that keep the history from being changed are disabled, altered or gone. "
    "Find out who did that, then run `zos audit protect`"
)
_BATCH = 2000


@dataclass(frozen=True)
class Head:
    """A record's number and hash. Noted outside the database, it shows a tail that was cut off or rewritten."""

    number: int
    hash: str

    def __str__(self) -> str:
        return f"{self.number}:{self.hash}"

    @classmethod
    def parse(cls, text: str) -> Self:
        found = re.fullmatch(r"([1-9][0-9]{0,17}):([0-9a-f]{64})", text.strip().lower())
        if not found:
            raise refuse(N_("A noted head is a record's number, a colon, and its hash of 64 characters"), "head")
        return cls(int(found[1]), found[2])


@dataclass(frozen=True)
class Verdict:
    head: Head | None  # of the part that is sound
    fault: Problem | None = None  # the first one
    is_protected: bool = field(default_factory=triggers.are_in_force)


def current_head() -> Head | None:
    last = Record.objects.order_by("-number").values_list("number", "hash").first()
    return Head(*last) if last else None


def verify(noted: Head | None = None) -> Verdict:
    """Walks the whole chain in batches, so it holds no transaction open and needs little memory."""
    head = None
    rest = Record.objects.order_by("number")
    while batch := list((rest.filter(number__gt=head.number) if head else rest)[:_BATCH]):
        for entry in batch:
            if fault := _fault(entry, head, noted):
                return Verdict(head, fault)
            head = Head(entry.number, entry.hash)
    if noted and noted.number > (last := head.number if head else 0):
        message = N_("Records {first} to {last} are missing: the history ends before the noted head")
        return Verdict(head, Problem(message, {"first": last + 1, "last": noted.number}))
    return Verdict(head)


def _fault(entry: Record, head: Head | None, noted: Head | None) -> Problem | None:
    number, link = (head.number + 1, head.hash) if head else (1, FIRST_LINK)
    if entry.number > number:
        return Problem(N_("Record {number} is missing"), {"number": number})
    if entry.number < number or entry.hash != entry.computed_hash():
        return Problem(N_("Record {number} was altered"), {"number": entry.number})
    if entry.previous_hash != link:
        # Each is sound by itself, so one of the two was rewritten along with its hash.
        message = N_("Record {previous} or {number} was altered: they no longer join")
        return Problem(message, {"previous": number - 1, "number": number})
    if noted and noted.number == number and noted.hash != entry.hash:
        message = N_("Record {number} differs from the noted head: the history up to it was rewritten")
        return Problem(message, {"number": number})
    return None
