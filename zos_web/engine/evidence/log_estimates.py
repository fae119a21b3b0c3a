"""What a statistics log says: the estimate of each kind, from the sums of its entries."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from zos_web.engine.evidence.confidence_bounds import clopper_pearson, poisson_bounds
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
# Figures that may follow those. An incident with no `events` is one incident.
EXTRAS = {"incidents": ("events", "deaths"), "observations": ("days_lost", "deaths")}
OPTIONAL = frozenset({"planned", "days_lost", "deaths"})
# The units in which trials may measure work done, and how many of each make a person-year unless that is set.
EXPOSURES = {"person_hours": 2000, "person_days": 250, "person_months": 12, "person_quarters": 4, "person_years": 1}
FRACTIONAL = frozenset({"hours", "value"})
# A million entries of this size still sum exactly.
MAX_COUNT = 10**9
MAX_VALUE = 1e100

Figures = Sequence[Any]


@dataclass(frozen=True)
class Totals:
    rows: int = 0
    trials: float = 0
    events: int = 0
    # The incidents' entries that give their number of events.
    summaries: int = 0
    deaths: int = 0
    planned: int = 0
    held: int = 0
    # Those held in entries that have no plan of their own; None when there is no such entry.
    briefings: int | None = None
    days_lost: int = 0
    hours: float = 0
    failures: int = 0
    # The failures' entries that have no hours of their own.
    unclocked: int = 0
    mean: float = 0
    # The sum of squared deviations from the mean.
    squares: float = 0
    # How many values are above 0, and the same two figures of their logarithms.
    positives: int = 0
    log_mean: float = 0
    log_squares: float = 0

    @property
    def incidents(self) -> int:
        return self.rows - self.summaries + self.events


def figure_fault(name: str, value: float, *, worked: bool = False) -> str | None:
    """Why `value` cannot be the figure `name`: a template with the field `{text}`. `worked`: trials are work done."""
    if not abs(value) <= (MAX_VALUE if name == "value" else MAX_COUNT):
        return N_("{text} is too large for a log")
    if name != "value" and value < 0:
        return N_("{text} is negative")
    if name in ("hours", "trials") and 0 < value < 1e-9:
        return N_("{text} is too small for a log")
    if is_whole(name, worked=worked) and value != int(value):
        return N_("{text} is not a whole number")
    return None


def is_whole(name: str, *, worked: bool = False) -> bool:
    return name not in FRACTIONAL and not (worked and name == "trials")


def entry_fault(kind: str, figures: Figures, *, worked: bool = False) -> Problem | None:
    """Why figures that are each sound cannot stand in one entry."""
    if kind == "observations" and figures[1] > figures[0] and not (worked and figures[0]):
        template = N_("More events ({part}) than trials ({whole})")
    elif kind == "compliance" and figures[0] is not None and figures[1] > figures[0]:
        template = N_("More held ({part}) than planned ({whole}). Count only those that were in the plan")
    elif kind == "failures" and figures[1] and figures[0] == 0:
        template = N_("Failures ({part}) with no operating hours")
    else:
        return None
    return Problem(template, {"whole": figures[0], "part": figures[1]}, (FIGURES[kind][1],))


def add_up(kind: str, entries: Sequence[Figures]) -> Totals:
    """The totals of entries, each a date followed by the kind's figures, and perhaps by its extras."""
    rows = len(entries)
    first = [entry[1] for entry in entries if entry[1] is not None]

    def given(name: str) -> list[int]:
        at = 1 + len(FIGURES[kind]) + EXTRAS[kind].index(name)
        return [entry[at] for entry in entries if len(entry) > at and entry[at] is not None]

    if kind == "incidents":
        events = given("events")
        return Totals(
            rows, events=sum(events), summaries=len(events), deaths=sum(given("deaths")), days_lost=sum(first)
        )
    if kind == "measurements":
        mean, squares = _mean_and_squares(first)
        logarithms = [math.log(value) for value in first if value > 0]
        log_mean, log_squares = _mean_and_squares(logarithms)
        return Totals(
            rows, mean=mean, squares=squares, positives=len(logarithms), log_mean=log_mean, log_squares=log_squares
        )
    if kind == "failures":
        failures = sum(entry[2] for entry in entries)
        return Totals(rows, hours=math.fsum(first), failures=failures, unclocked=rows - len(first))
    second = sum(entry[2] for entry in entries if entry[1] is not None)
    if kind == "observations":
        days_lost, deaths = sum(given("days_lost")), sum(given("deaths"))
        return Totals(rows, trials=math.fsum(first), events=second, days_lost=days_lost, deaths=deaths)
    briefings = [entry[2] for entry in entries if entry[1] is None]
    return Totals(rows, planned=sum(first), held=second, briefings=sum(briefings) if briefings else None)


def needs_trials(kind: str, totals: Totals) -> bool:
    """Whether the entries are set against a number given apart: the plan, the person-years or the operating hours."""
    return kind == "incidents" or totals.briefings is not None or totals.unclocked > 0


def estimate(kind: str, totals: Totals, trials: float | None = None, per_year: float | None = None) -> dict[str, Any]:
    """The estimate with its two-sided 95 % bounds. Refuses when the entries do not give one.

    `per_year` is how many trials make a person-year, where they measure work done.
    """
    if kind == "incidents":
        if trials is None:
            raise refuse(N_("The entries are incidents. Give the person-years in which they happened"), "trials")
        return _against_work(totals.incidents, trials, 1, totals)
    if not totals.rows:
        raise refuse(N_("There are no entries to estimate from"))
    if kind == "measurements":
        return _measured(totals)
    if kind == "failures":
        if totals.unclocked and trials is None:
            raise refuse(N_("The entries are failures. Give the operating hours in which they happened"), "hours")
        return _failure_rate(totals.failures, totals.hours + (trials if trials and totals.unclocked else 0))
    if kind == "observations" and per_year:
        return _against_work(totals.events, totals.trials, per_year, totals)
    if kind == "observations":
        return _counts(totals.events, totals.trials)
    plan = _plan(totals.briefings, trials) if totals.briefings is not None else 0
    return _counts(totals.planned + plan - totals.held - (totals.briefings or 0), totals.planned + plan)


def exceedances(found: dict[str, Any], limit: float) -> dict[str, Any] | None:
    """The chance that a measured value is above `limit`, by the normal and by the lognormal fit."""
    if not (fit := found.get("lognormal")) or limit <= 0 or not found["spread"]:
        return None
    normal = math.erfc((limit - found["core"]) / (found["spread"] / 3) / math.sqrt(2)) / 2
    lognormal = math.erfc(math.log(limit / fit["median"]) / fit["sigma"] / math.sqrt(2)) / 2
    return {"limit": limit, "normal": normal, "lognormal": lognormal}


def is_much_higher(chances: dict[str, Any] | None) -> bool:
    """Whether the lognormal fit gives three times the normal one's exceedance, and enough to matter."""
    return bool(chances and chances["lognormal"] > max(3 * chances["normal"], 1e-6))


def _mean_and_squares(values: Sequence[float]) -> tuple[float, float]:
    mean = math.fsum(values) / len(values) if values else 0
    return mean, math.fsum((value - mean) ** 2 for value in values)


def _measured(totals: Totals) -> dict[str, Any]:
    if totals.rows < 2:
        raise refuse(N_("A spread needs at least two measurements"))
    found: dict[str, Any] = {"core": totals.mean, "spread": 3 * math.sqrt(totals.squares / (totals.rows - 1))}
    sigma = math.sqrt(totals.log_squares / (totals.rows - 1))
    # Where the values hardly differ, the two laws are one.
    if totals.positives == totals.rows and sigma > 1e-6:
        found["lognormal"] = {"median": math.exp(totals.log_mean), "sigma": sigma}
    return found


def _plan(briefings: int, trials: float | None) -> int:
    if trials is None:
        raise refuse(N_("Each row is a briefing that was held. Give the number that were planned"), "trials")
    if trials != int(trials):
        raise refuse(N_("The plan must be a whole number"), "trials")
    if briefings > trials:
        template = N_("More briefings were held ({held}) than the plan of {plan}")
        raise refuse(template, "trials", held=briefings, plan=int(trials))
    return int(trials)


def _against_work(events: int, trials: float, per_year: float, totals: Totals) -> dict[str, Any]:
    counts = _counts(events, trials)
    years = trials / per_year
    frequency = {"frequency": events / years, "frequency_bounds": [end / years for end in poisson_bounds(events)]}
    return {
        **counts,
        "person_years": _plain(years),
        **frequency,
        "days_lost": totals.days_lost,
        "deaths": totals.deaths,
    }


def _counts(events: int, trials: float) -> dict[str, Any]:
    if not trials:
        raise refuse(N_("The entries hold no trials, so there is no estimate"))
    if events > trials:
        return {"events": events, "trials": _plain(trials), "probability": None, "bounds": None}
    bounds = list(clopper_pearson(events, trials))
    return {"events": events, "trials": _plain(trials), "probability": events / trials, "bounds": bounds}


def _failure_rate(failures: int, hours: float) -> dict[str, Any]:
    if not hours:
        raise refuse(N_("The entries hold no operating hours, so there is no estimate"))
    bounds = [end / hours for end in poisson_bounds(failures)]
    return {"events": failures, "hours": hours, "rate": failures / hours, "bounds": bounds}


def _plain(value: float) -> float:
    return int(value) if value == int(value) else value
