"""The time and the nodes that a computation may spend, and its reports of progress."""

import time
from collections.abc import Callable

from zos_web.i18n import N_

Progress = Callable[[str, float], None]
_REPORT_EVERY = 0.2  # seconds


class OverBudget(Exception):
    """The time or the nodes ran out."""


class Budget:
    def __init__(self, seconds: float, nodes: int, progress: Progress | None = None) -> None:
        self._start = time.monotonic()
        self.deadline = self._start + seconds
        self.nodes = nodes
        self._whole = self
        self._progress = progress
        self._next_report = 0.0
        self._stage, self._share = N_("Reading the model"), 0.0

    @property
    def left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def spent(self) -> float:
        """Seconds since the whole computation began."""
        return time.monotonic() - self._whole._start

    def part(self, share: float) -> "Budget":
        """A share of the time that is left."""
        part = Budget(min(self.left, self.left * share), self.nodes)
        part._whole = self._whole
        return part

    def begin(self, stage: str, share: float) -> None:
        self._whole._stage, self._whole._share = stage, share
        self.report()

    def report(self) -> None:
        """The caller's function may raise here to cancel, so only the calling thread may come here."""
        whole = self._whole
        if whole._progress and time.monotonic() >= whole._next_report:
            whole._next_report = time.monotonic() + _REPORT_EVERY
            whole._progress(whole._stage, whole._share)

    def check(self) -> None:
        self.report()
        if self.left < 0:
            raise OverBudget
