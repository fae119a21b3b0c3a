"""Keeps the payout laws of a cluster's risks from one run to the next, in lots.

A lot is found by digests of all that went into it, so no change has to remember to discard it. If one of its risks
changes or goes, the lot is computed again.
"""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from zos_web import engine
from zos_web.engine.cluster.contracts import Portfolio
from zos_web.engine.cluster.packing import pack, unpack
from zos_web.insurance.models import Cluster, KeptLaws

LOT = 1000  # risks
_DIGEST = 16  # bytes


def digest(*inputs: Any) -> bytes:
    return hashlib.blake2b(repr(inputs).encode(), digest_size=_DIGEST).digest()


@cache
def code_digest() -> bytes:
    """The engine's version alone would miss a new warning or refusal, and a change of the packing."""
    folders = (Path(engine.__file__).parent, Path(__file__).parent)
    sources = (path.read_bytes() for folder in folders for path in sorted(folder.rglob("*.py")))
    return digest(engine.VERSION, hashlib.blake2b(b"".join(sources)).digest())


class Shelf:
    """`digests` are those of the cluster's risks. `settings` are what else their laws rest on."""

    def __init__(self, cluster: Cluster, digests: Sequence[bytes], points: int, settings: Any) -> None:
        self._lots, self._digests, self._points = KeptLaws.objects.filter(cluster=cluster), digests, points
        self._cluster, self._context = cluster, digest(code_digest(), settings).hex()
        self._lacking = {one: row for row, one in enumerate(digests)}

    def take(self) -> Iterator[tuple[Portfolio, np.ndarray]]:
        """Each lot that still holds, with the rows of its risks. The others are deleted."""
        self._lots.exclude(context=self._context).delete()
        for key in list(self._lots.order_by("id").values_list("id", flat=True)):
            lot = self._lots.filter(id=key, context=self._context)
            if (stored := lot.values_list("risks", "packed").first()) and (found := self._read(*map(bytes, stored))):
                yield found
            else:
                lot.delete()

    @property
    def lacking(self) -> list[int]:
        """The rows that no lot taken so far has."""
        return list(self._lacking.values())

    def put(self, part: Portfolio, rows: Sequence[int]) -> None:
        risks = b"".join(self._digests[row] for row in rows)
        KeptLaws.objects.create(cluster=self._cluster, context=self._context, risks=risks, packed=pack(part))

    def _read(self, risks: bytes, packed: bytes) -> tuple[Portfolio, np.ndarray] | None:
        digests = [risks[at : at + _DIGEST] for at in range(0, len(risks), _DIGEST)]
        if all(one in self._lacking for one in digests):
            with suppress(BadZipFile, ValueError, EOFError):
                part = unpack(packed)
                if part.points == self._points or not part.uses_points:
                    return part, np.array([self._lacking.pop(one) for one in digests])
        return None
