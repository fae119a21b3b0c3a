"""The action plan: every protection of every system, with who does it and by when."""

import json
from dataclasses import dataclass
from datetime import date
from typing import Any
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext

from zos_web.engine.model.records import PROTECTION_STATUSES
from zos_web.engine.schema.fields import read_constant
from zos_web.engine.syntax.money import match_sum, parse_money
from zos_web.i18n import N_
from zos_web.register.bands import Bands
from zos_web.register.digests import Found, last_two
from zos_web.register.rows import Listed, active_systems, is_estimate, listed
from zos_web.register.selection import Selection
from zos_web.systems.models import Protection
from zos_web.web.actor import Actor

PROGRESS = {"overdue": N_("Overdue"), **PROTECTION_STATUSES}
DONE_CHANGES_NOTHING = N_(
    "Marking a protection as carried out does not change the model or any figure. To count it, put its figures "
    "into the model's evidence, and compute again."
)
_CLOSED = ("done", "dropped")


@dataclass(slots=True)
class Action:
    id: UUID
    system: Listed
    name: str
    label: str
    owner: str
    due: date | None
    status: str
    overdue: bool
    cost: float
    currency: str
    saving: float | None

    @property
    def title(self) -> str:
        return self.label or self.name

    @property
    def status_title(self) -> str:
        return gettext(PROTECTION_STATUSES[self.status])


def actions_of(actor: Actor, bands: Bands) -> list[Action]:
    """Open ones first, by their due dates, so the overdue lead."""
    active, today = active_systems(actor), timezone.localdate()
    systems = {system.id: system for system in listed(active)}
    savings = {key: _savings(systems[key], found[0]) for key, found in last_two(active).items() if key in systems}
    actions = []
    for key, system_id, name, text in Protection.objects.filter(system__in=active).values_list(
        "id", "system_id", "name", "text"
    ):
        if not (system := systems.get(system_id)):
            continue  # it was made between the queries
        record = json.loads(text)
        due, status = date.fromisoformat(record["due"]) if record.get("due") else None, record.get("status", "proposed")
        actions.append(
            Action(
                key,
                system,
                name,
                record.get("label", ""),
                record.get("owner", ""),
                due,
                status,
                due is not None and due < today and status not in _CLOSED,
                _sum_of(record["cost"]),
                system.currency or bands.currency,
                savings.get(system_id, {}).get(name),
            )
        )
    return sorted(actions, key=_urgency)


def _sum_of(written: float | str) -> float:
    """As the model holds it, which may be `1,5 млн руб.`. Its currency was checked when it was saved."""
    return float(parse_money(written)) if isinstance(written, str) and match_sum(written) else read_constant(written)


def _urgency(action: Action) -> tuple[Any, ...]:
    unplanned = action.status == "proposed"
    return action.status in _CLOSED, action.due or date.max, unplanned, action.system.name, action.system.id.int


def _savings(system: Listed, result: Found) -> dict[str, float]:
    """Only of the current model, and only where every loss in it has a real yearly figure."""
    real = all(is_estimate(one) for one in result.content["outcomes"].values() if one["loss"])
    priced = any(one["loss"] for one in result.content["outcomes"].values())
    return result.content["savings"] if real and priced and result.figures_hash == system.figures_hash else {}


def chosen_actions(actions: list[Action], selection: Selection, progress: str = "") -> list[Action]:
    return [
        one
        for one in actions
        if selection.has_place(one.system)
        and selection.has_words(one.system.name, one.name, one.label, one.owner)
        and (one.overdue if progress == "overdue" else progress in ("", one.status))
    ]
