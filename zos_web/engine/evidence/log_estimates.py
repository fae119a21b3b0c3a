"""What a statistics log says: the estimate of each kind, from the sums of its entries."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from zos_web.engine.evidence.confidence_bounds import clopper_pearson
from zos_web.engine.problems import Problem, refuse
from zos_web.i18n import N_

# The figures of an entry. A briefing is a compliance entry with nothing planned: the plan is given for the whole log.
FIGURES = {
    "observations": ("trials", "events"),
    "compliance": ("planned", "held"),
    "incidents": ("days_lost",),
    "failures": ("hours", "failures"),
    "measurements": ("value",),
}
OPTIONAL = frozenset({"planned", "days_lost"})
FRACTIONAL = frozenset({"hours", "value"})
# A million entries of this size still sum exactly.
MAX_COUNT = 10**9
MAX_VALUE = 1e100

Figures = Sequence[Any]


@dataclass(frozen=True)
class Totals:
    rows: int = 0
    trials: int = 0
    events: int = 0
    planned: int = 0
    held: int = 0
    # Those held in entries that have no plan of their own; None when there is no such entry.
    briefings: int | None = None
    days_lost: int = 0
    hours: float = 0
    failures: int = 0
    mean: float = 0
    # The sum of squared deviations from the mean.
    squares: float = 0


def figure_fault(name: str, value: float) -> str | None:
    """Why `value` cannot be the figure `name`: a template with the field `{text}`."""
    if not abs(value) <= (MAX_VALUE if name == "value" else MAX_COUNT):
        return N_("{text} is too large for a log")
    if name != "value" and value < 0:
        return N_("{text} is negative")
    if name == "hours" and 0 < value < 1e-9:
        return N_("{text} is too small for a log")
    if name not in FRACTIONAL and value != int(value):
        return N_("{text} is not a whole number")
    return None


def entry_fault(kind: str, figures: Figures) -> Problem | None:
    """Why figures that are each sound cannot stand in one entry."""
    if kind == "observations" and figures[1] > figures[0]:
        template = N_("More events ({part}) than trials ({whole})")
    elif kind == "compliance" and figures[0] is not None and figures[1] > figures[0]:
        template = N_("More held ({part}) than planned ({whole}). Count only those that were in the plan")
    elif kind == "failures" and figures[1] and not figures[0]:
        template = N_("Failures ({part}) with no operating hours")
    else:
        return None
    return Problem(template, {"whole": figures[0], "part": figures[1]}, (FIGURES[kind][1],))


def add_up(kind: str, entries: Sequence[Figures]) -> Totals:
    """The totals of entries, each a date followed by the kind's figures."""
    rows = len(entries)
    first = [entry[1] for entry in entries if entry[1] is not None]
    if kind == "incidents":
        return Totals(rows, days_lost=sum(first))
    if kind == "measurements":
        mean = math.fsum(first) / rows if rows else 0
        return Totals(rows, mean=mean, squares=math.fsum((value - mean) ** 2 for value in first))
    second = sum(entry[2] for entry in entries if entry[1] is not None)
    if kind == "observations":
        return Totals(rows, trials=sum(first), events=second)
    if kind == "failures":
        return Totals(rows, hours=math.fsum(first), failures=second)
    briefings = [entry[2] for entry in entries if entry[1] is None]
    return Totals(rows, planned=sum(first), held=second, briefings=sum(briefings) if briefings else None)


def needs_trials(kind: str, totals: Totals) -> bool:
    """Whether the entries are set against a number given apart: the plan, or the person-years."""
    return kind == "incidents" or totals.briefings is not None


def estimate(kind: str, totals: Totals, trials: float | None = None) -> dict[str, Any]:
    """The estimate with its two-sided 95 % bounds. Refuses when the entries do not give one."""
    if kind == "incidents":
        return {**_incidents(totals, trials), "days_lost": totals.days_lost}
    if not totals.rows:
        raise refuse(N_("There are no entries to estimate from"))
    if kind == "measurements":
        if totals.rows < 2:
            raise refuse(N_("A spread needs at least two measurements"))
        return {"core": totals.mean, "spread": 3 * math.sqrt(totals.squares / (totals.rows - 1))}
    if kind == "failures":
        return _failure_rate(totals.failures, totals.hours)
    if kind == "observations":
        return _counts(totals.events, totals.trials)
    plan = _plan(totals.briefings, trials) if totals.briefings is not None else 0
    return _counts(totals.planned + plan - totals.held - (totals.briefings or 0), totals.planned + plan)


def _plan(briefings: int, trials: float | None) -> int:
    if trials is None:
        raise refuse(N_("Each row is a briefing that was held. Give the number that were planned"), "trials")
    if trials != int(trials):
        raise refuse(N_("The plan must be a whole number"), "trials")
    if briefings > trials:
        template = N_("More briefings were held ({held}) than the plan of {plan}")
        raise refuse(template, "trials", held=briefings, plan=int(trials))
    return int(trials)


def _incidents(totals: Totals, trials: float | None) -> dict[str, Any]:
    if trials is None:
        raise refuse(N_("Each row is an incident. Give the person-years in which they happened"), "trials")
    if totals.rows > trials:
        template = N_("There are more incidents ({rows}) than person-years ({trials})")
        raise refuse(template, "trials", rows=totals.rows, trials=f"{trials:g}")
    return _counts(totals.rows, int(trials) if trials == int(trials) else trials)


def _counts(events: int, trials: Any) -> dict[str, Any]:
    if not trials:
        raise refuse(N_("The entries hold no trials, so there is no estimate"))
    bounds = list(clopper_pearson(events, trials))
    return {"events": events, "trials": trials, "probability": events / trials, "bounds": bounds}


def _failure_rate(failures: int, hours: float) -> dict[str, Any]:
    """n/T, within χ²(0.025; 2n)/2T and χ²(0.975; 2n + 2)/2T. Half of χ²(q; 2n) is the gamma quantile of shape n."""
    from scipy.special import gammaincinv

    if not hours:
        raise refuse(N_("The entries hold no operating hours, so there is no estimate"))
    low = float(gammaincinv(failures, 0.025)) if failures else 0.0
    high = float(gammaincinv(failures + 1, 0.975))
    return {"events": failures, "hours": hours, "rate": failures / hours, "bounds": [low / hours, high / hours]}
