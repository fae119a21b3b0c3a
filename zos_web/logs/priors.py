"""A precondition's prior, and the logs that can update it: those whose entries are in its unit."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple, Self

from zos_web.engine.problems import refuse
from zos_web.i18n import N_
from zos_web.logs.models import CHANCE, FREQUENCY, Log
from zos_web.systems.documents import value_at

_NEEDS = {
    "counts": N_(
        "The precondition’s prior is of a chance, and this log does not count the same trials. "
        "Choose another log, or remove the prior"
    ),
    "rate": N_(
        "The precondition’s prior is of a rate per hour, which only a log of failures updates. "
        "Choose another log, or remove the prior"
    ),
    "frequency": N_(
        "The precondition’s prior is of a frequency, and this link would give none. "
        "Choose another log, or remove the prior"
    ),
}


class Prior(NamedTuple):
    kind: str  # of the evidence
    is_proper: bool  # it gives an estimate with no entries
    per: str | None
    hours: float | None  # of operation in a year, by which it became a frequency

    @classmethod
    def of(cls, record: Mapping[str, Any]) -> Self | None:
        for kind in _NEEDS:
            if prior := value_at(record, (kind, "prior")):
                return cls(kind, isinstance(prior, dict), record.get("per"), value_at(record, ("reference", "hours")))
        return None

    def fitted(
        self, log: Log, choices: Collection[str], writes: str | None, hours: float | None
    ) -> tuple[str, float | None]:
        """What a link to the log must write, and its operating hours in a year."""
        needed = FREQUENCY if self.kind == "frequency" else CHANCE
        if needed not in choices or writes not in (None, needed) or not self._counts_as(log):
            raise refuse(_NEEDS[self.kind])
        if self.kind == "rate" and hours is not None:
            raise refuse(N_("A rate with a prior keeps its own working time. Leave this empty"), "hours")
        if self.hours and hours not in (None, self.hours):
            template = N_("The prior was taken for {hours} operating hours a year. Give the same, or take it again")
            raise refuse(template, "hours", hours=self.hours)
        return needed, hours or self.hours

    def _counts_as(self, log: Log) -> bool:
        if self.kind != "counts":
            return self.kind == "frequency" or log.kind == "failures"
        per = "year" if log.kind == "incidents" or log.exposure == "person_years" else "occasion"
        return log.kind != "failures" and self.per in (None, per)
