"""A log's estimate: as a whole, between two dates, and as it grew. The database does the adding up."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby
from typing import Any

from django.db.models import Avg, Count, F, Max, Min, Q, QuerySet, Sum
from django.db.models.functions import Ln

from zos_web.engine.evidence.log_estimates import EXTRAS, FIGURES, Totals, estimate, needs_trials
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.i18n import N_
from zos_web.logs.models import Entry, Log

_MAX_PERIODS = 60


@dataclass(frozen=True)
class Summary:
    kind: str
    totals: Totals
    first: date | None
    last: date | None
    trials: float | None
    per_year: float | None = None

    def estimate(self) -> dict[str, Any]:
        return estimate(self.kind, self.totals, self.trials, self.per_year)

    def outcome(self) -> tuple[dict[str, Any] | None, Problem | None]:
        """The estimate, or else why there is none."""
        try:
            return self.estimate(), None
        except InputError as error:
            return None, error.problems[0]


def stored_summary(log: Log) -> Summary:
    return Summary(log.kind, log.totals, log.first, log.last, log.trials, log.per_year)


def summarise(log: Log, first: date | None = None, last: date | None = None, trials: float | None = None) -> Summary:
    """The log's own person-years or plan are for all of it, so a range of dates needs its own."""
    if first and last and first > last:
        raise refuse(N_("The range ends before it begins"), "last")
    if not first and not last:
        return Summary(log.kind, log.totals, log.first, log.last, trials or log.trials, log.per_year)
    entries = log.entries.filter(date__range=(first or date.min, last or date.max))
    return replace(add_up(log.kind, entries, trials), per_year=log.per_year)


def add_up(kind: str, entries: QuerySet[Entry], trials: float | None) -> Summary:
    centre = _centre(kind, entries)
    sums = entries.aggregate(first=Min("date"), last=Max("date"), **_sums(kind, centre), **_log_sums(centre))
    first, last = sums.pop("first"), sums.pop("last")
    return Summary(kind, _totals(sums, centre), first, last, trials)


def history(log: Log) -> list[tuple[date, Totals, Totals]]:
    """For each day, month or year: its last date with entries, its own totals, and the totals up to then."""
    entries = log.entries.exclude(date=None)
    centre = log.totals.mean
    days: list[Any] = list(entries.values("date").annotate(**_sums(log.kind, centre)).order_by("date"))
    depth = next((n for n in (3, 2) if len({day["date"].timetuple()[:n] for day in days}) <= _MAX_PERIODS), 1)
    periods = []
    running: dict[str, Any] = defaultdict(int)
    for _, group in groupby(days, lambda day: day["date"].timetuple()[:depth]):
        own: dict[str, Any] = defaultdict(int)
        for day in group:
            for name, value in day.items():
                if name != "date" and value is not None:
                    own[name] += value
                    running[name] += value
        periods.append((day["date"], _totals(own, centre), _totals(running, centre)))
    return periods


def counts_rows(log: Log) -> bool:
    return needs_trials(log.kind, log.totals)


def _centre(kind: str, entries: QuerySet[Entry]) -> float:
    """Squares are summed about the mean: about zero they would lose a small spread."""
    if kind != "measurements":
        return 0
    found = entries.aggregate(mean=Avg("value"), low=Min("value"), high=Max("value"))
    return (found["low"] if found["low"] == found["high"] else found["mean"]) or 0.0


def _sums(kind: str, centre: float) -> dict[str, Any]:
    sums: dict[str, Any] = {name: Sum(name) for name in FIGURES[kind] + EXTRAS.get(kind, ())}
    if kind == "measurements":
        offset = F("value") - float(centre)
        sums = {"offset": Sum(offset), "squares": Sum(offset * offset)}
    elif kind == "incidents":
        sums["summaries"] = Count("events")
    elif kind == "failures":
        sums["unclocked"] = Count("id", filter=Q(hours=None))
    elif kind == "compliance":
        sums["held"], sums["briefings"] = (Sum("held", filter=Q(planned__isnull=loose)) for loose in (False, True))
    return {f"sum_{name}": total for name, total in {**sums, "rows": Count("*")}.items()}


def _log_sums(centre: float) -> dict[str, Any]:
    if centre <= 0:
        return {}
    offset, positive = Ln("value") - math.log(centre), Q(value__gt=0)
    sums = {"positives": Count("id", filter=positive), "log_offset": Sum(offset, filter=positive)}
    return {
        f"sum_{name}": total for name, total in (sums | {"log_squares": Sum(offset * offset, filter=positive)}).items()
    }


def _totals(sums: dict[str, Any], centre: float) -> Totals:
    known = {name.removeprefix("sum_"): value for name, value in sums.items() if value is not None}
    if "offset" in known:
        shift = known.pop("offset") / known["rows"]
        known |= {"mean": centre + shift, "squares": max(0.0, known["squares"] - known["rows"] * shift**2)}
    if "log_offset" in known:
        shift = known.pop("log_offset") / known["positives"]
        squares = max(0.0, known["log_squares"] - known["positives"] * shift**2)
        known |= {"log_mean": math.log(centre) + shift, "log_squares": squares}
    if "trials" in known and known["trials"] % 1 == 0:
        known["trials"] = int(known["trials"])
    return Totals(**known)
