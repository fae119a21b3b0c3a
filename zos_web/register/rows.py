"""The register's rows: one for each outcome of each system that is not archived, worst first."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import F, QuerySet
from django.utils.translation import gettext

from zos_web.engine import VERSION
from zos_web.i18n import N_
from zos_web.jobs.models import UNFINISHED, Status
from zos_web.presentation import formatting, verdicts
from zos_web.presentation.assessment import is_unseen
from zos_web.presentation.units import unit_name
from zos_web.register.bands import Bands, Cell
from zos_web.register.digests import Found, last_two
from zos_web.runs.models import Run
from zos_web.systems.models import Outcome, System
from zos_web.systems.selectors import systems_of
from zos_web.web.actor import Actor

DOUBTS = {
    "misread": N_("The model holds a misread figure"),
    "illustrative": N_("Made-up figures"),
    "not_yearly": N_("Not a yearly figure"),
    "bounds_only": N_("Only bounds were computed"),
    "no_probability": N_("No probability is known"),
    "estimate_zero": N_("The estimate is 0, but the data do not rule it out"),
    "understated": N_("The figure is too low: see the result's warnings"),
    "no_losses": N_("No losses are given"),
    "taken_per_occasion": N_("A yearly chance is taken per occasion"),
    "stage_above_norm": N_("Above the norm at some stage"),
    "log_in_doubt": N_("A log's figure is in doubt"),
    "other_currency": N_("Not in the matrix's currency"),
    "earlier_release": N_("Computed by an earlier release"),
}
STATES = {
    "current": "",
    "stale": N_("Out of date"),
    "not_computed": N_("Not computed yet"),
    "draft": N_("The model is a draft"),
}
_UNREAL = frozenset({"misread", "illustrative"})
_NO_ESTIMATE = _UNREAL | {"not_yearly", "bounds_only", "no_probability", "understated"}


class Listed(NamedTuple):
    """What the register needs of a system."""

    id: UUID
    name: str
    site: str
    workshop: str
    describes: str
    currency: str
    figures_hash: str
    missing_count: int

    @property
    def place(self) -> str:
        return ", ".join(filter(None, (self.site, self.workshop)))


def active_systems(actor: Actor) -> QuerySet[System]:
    return systems_of(actor).filter(archived=False).order_by()


def listed(systems: QuerySet[System]) -> list[Listed]:
    columns = (*Listed._fields[:-2], "head__figures_hash", "head__missing_count")
    return list(map(Listed._make, systems.values_list(*columns)))


def is_estimate(figures: dict[str, Any] | None) -> bool:
    """Whether the frequency is a real figure for a year."""
    return figures is not None and _NO_ESTIMATE.isdisjoint(figures["doubts"]) and not is_unseen(figures)


@dataclass(slots=True)
class Row:
    """A system with no outcomes has one row, whose `outcome` is None."""

    system: Listed
    outcome: str | None
    label: str
    success: bool
    job: str | None  # "computing" or "failed", of the current model
    state: str = "not_computed"
    stale: bool = False
    result: Found | None = None
    figures: dict[str, Any] = field(default_factory=dict)
    doubts: tuple[str, ...] = ()
    currency: str = ""
    yearly_loss: float | None = None
    cell: Cell | None = None
    previous: Found | None = None
    standing: str = "unknown"  # above, undecided, met, no_norm; unknown with no result, or none that is real

    def take(self, result: Found, previous: Found | None, bands: Bands) -> None:
        content = result.content
        self.result, self.figures = result, (figures := content["outcomes"][self.outcome])
        self.label, self.success = figures["label"], content["success"]
        self.stale = result.figures_hash != self.system.figures_hash
        self.state = "stale" if self.stale else "current"
        self.currency = content["currency"] or bands.currency
        self.doubts = tuple(figures["doubts"])
        if is_unseen(figures):
            self.doubts += ("estimate_zero",)
        self.standing = _standing(figures)
        if is_estimate(figures):
            if figures["loss"]:
                self.yearly_loss = figures["frequency"] * figures["loss"]
                if self.currency == bands.currency:
                    self.cell = bands.cell(figures["frequency"], figures["loss"])
                else:
                    self.doubts += ("other_currency",)
            self.previous = previous
        if content["engine"] != VERSION:
            self.doubts += ("earlier_release",)

    @property
    def previous_frequency(self) -> float | None:
        if self.previous and is_estimate(before := self.previous.content["outcomes"].get(self.outcome)):
            return before["frequency"]
        return None

    @property
    def needs_run(self) -> bool:
        return self.state != "draft" and (self.state != "current" or "earlier_release" in self.doubts)

    @property
    def title(self) -> str:
        title = self.label or self.outcome or ""
        return gettext("Failure of “{name}”").format(name=title) if self.success and title else title

    @property
    def computed_at(self) -> datetime | None:
        return datetime.fromisoformat(self.result.content["computed_at"]) if self.result else None

    @property
    def frequency(self) -> float | None:
        return None if "bounds_only" in self.doubts else self.figures.get("frequency")

    @property
    def bounds(self) -> str:
        """Where they say more than the figure."""
        low, high = self.figures.get("frequency_bounds", (None, None))
        return "" if low == high == self.frequency else formatting.span(low, high)

    @property
    def unit(self) -> str:
        return unit_name(self.figures["unit"]) if self.figures else ""

    @property
    def verdict(self) -> verdicts.VerdictText | None:
        """Only a current, real result that holds at every stage is coloured as safe."""
        found = verdicts.verdict(self.figures)
        vouched = self.state == "current" and "stage_above_norm" not in self.doubts
        if found and (self.standing == "unknown" or (found.tone == "ok" and not vouched)):
            return found._replace(tone="")
        return found

    @property
    def trend(self) -> tuple[str, str]:
        """The words and their tone."""
        if self.previous_frequency is None:
            return "", ""
        words, tone = formatting.change([self.previous_frequency, self.frequency])
        return words or gettext("unchanged"), tone

    @property
    def state_title(self) -> str:
        return gettext(STATES[self.state]) if STATES[self.state] else ""

    @property
    def notes(self) -> list[str]:
        notes = [gettext(DOUBTS[doubt]) for doubt in self.doubts]
        if self.stale and self.state == "draft":
            notes.insert(0, gettext("The figures are those of an earlier revision"))
        if self.job == "failed" and self.needs_run:
            notes.insert(0, gettext("A run of this model failed"))
        return notes


def _standing(figures: dict[str, Any]) -> str:
    """One made-up figure must not hide an outcome that is above its norm, nor vouch for one that is within it."""
    if verdicts.is_above(figures) and "misread" not in figures["doubts"]:
        return "above"
    return (figures["verdict"] or "no_norm") if _UNREAL.isdisjoint(figures["doubts"]) else "unknown"


def _badness(row: Row) -> tuple[Any, ...]:
    """What is not known comes before what is known to be small."""
    if row.standing in ("above", "undecided"):
        group = int(row.standing == "undecided")
    elif "stage_above_norm" in row.doubts or (row.cell and row.cell.level == "high"):
        group = 2
    else:
        group = 4 if row.state == "current" and is_estimate(row.figures) else 3
    times_norm = (row.figures["times_norm"] or 0) if group < 2 else 0
    if group == 0 and row.figures["norm"] == 0:
        times_norm = float("inf")
    in_matrix = (-row.cell.score, -(row.yearly_loss or 0)) if row.cell else (0, 0)
    return group, -times_norm, in_matrix, -(row.frequency or 0), row.system.name, row.system.id.int


def jobs_of(systems: QuerySet[System], statuses: Iterable[str] = (*UNFINISHED, Status.FAILED)) -> dict[UUID, str]:
    """By system: whether its current model is being computed, or else has failed to be."""
    runs = Run.objects.filter(
        status__in=statuses, what_if=False, system__in=systems, revision__figures_hash=F("system__head__figures_hash")
    )
    jobs: dict[UUID, str] = {}
    for system_id, status, options in runs.order_by().values_list("system_id", "status", "options_text"):
        if not json.loads(options).get("events") and jobs.get(system_id) != "computing":
            jobs[system_id] = "failed" if status == Status.FAILED else "computing"
    return jobs


def rows_of(actor: Actor, bands: Bands) -> list[Row]:
    """Four queries, however many systems there are."""
    systems = active_systems(actor)
    # Jobs first: a run that ends between the queries must not be missed by both.
    jobs, results, outcomes = jobs_of(systems), last_two(systems), defaultdict(list)
    for system_id, *named in Outcome.objects.filter(system__in=systems).values_list("system_id", "name", "label"):
        outcomes[system_id].append(named)
    rows = []
    for system in listed(systems):
        found = results.get(system.id, [])
        for name, label in outcomes.get(system.id) or [[None, ""]]:
            row = Row(system, name, label, system.describes == "success", jobs.get(system.id))
            if found and name in found[0].content["outcomes"]:
                row.take(found[0], found[1] if found[1:] else None, bands)
            if system.missing_count or name is None:
                row.state = "draft"
            rows.append(row)
    return sorted(rows, key=_badness)
