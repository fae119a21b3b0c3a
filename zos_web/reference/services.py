"""An organisation adds, changes and deletes its own entries. Models keep the copies that they took."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.shortcuts import get_object_or_404

from zos_web.audit.services import Target, action, record
from zos_web.engine.problems import refuse
from zos_web.engine.schema.fields import NOT_A_SHARE, NOT_POSITIVE
from zos_web.engine.syntax.numbers import show_exact
from zos_web.i18n import N_
from zos_web.reference.entries import CHANCES, HOUR, METRE_YEAR, MILLIGRAMS, PPM, YEAR
from zos_web.reference.models import OwnEntry
from zos_web.reference.selectors import own_rows
from zos_web.web.actor import Actor, Right

ADDED = action("reference.added", N_("Added an entry to the reference"))
CHANGED = action("reference.changed", N_("Changed an entry of the reference"))
DELETED = action("reference.deleted", N_("Deleted an entry of the reference"))
MAX_ENTRIES = 1000
MIN_FIGURE, MAX_FIGURE = 1e-15, 1e15
OWN_UNITS = ("per demand", HOUR, YEAR, METRE_YEAR, MILLIGRAMS, PPM)
FIGURES = ("value", "alpha", "beta", "a", "b", "n")
TEXTS = ("title", "unit", "source", "field", "status", "checked")


@transaction.atomic
def save_entry(*, actor: Actor, id: str | None, values: Mapping[str, Any]) -> OwnEntry:
    """`values` holds the TEXTS and the FIGURES. With no `id`, the entry is new."""
    actor.require(Right.BUILD)
    row = _locked(actor, id) if id else OwnEntry(organisation_id=actor.organisation_id)
    if not id and own_rows(actor).count() >= MAX_ENTRIES:
        raise refuse(N_("An organisation has at most {limit} entries of its own"), limit=MAX_ENTRIES)
    before = described(row) if id else None
    row.figures = {key: values[key] for key in FIGURES if values.get(key) is not None}
    for key in TEXTS:
        setattr(row, key, values.get(key, ""))
    _check(row.unit, row.figures)
    if described(row) != before:
        row.save()
        record(actor, CHANGED if id else ADDED, row, before, described(row))
    return row


@transaction.atomic
def delete_entry(*, actor: Actor, id: str) -> None:
    actor.require(Right.BUILD)
    row = _locked(actor, id)
    target, before = Target.of(row), described(row)
    row.delete()
    record(actor, DELETED, target, before)


def described(row: OwnEntry) -> dict[str, Any]:
    return {key: getattr(row, key) for key in TEXTS} | row.figures


def _locked(actor: Actor, id: str) -> OwnEntry:
    return get_object_or_404(own_rows(actor).select_for_update(), id=id)


def _check(unit: str, figures: Mapping[str, float]) -> None:
    is_dose = unit in (MILLIGRAMS, PPM)
    if unit not in OWN_UNITS or (figures and is_dose == figures.keys().isdisjoint(("a", "b", "n"))):
        raise refuse(N_("This unit does not fit these figures. Only a probit has the unit of a dose"), "unit")
    needed = ("a", "b", "n") if is_dose else ("value",) if figures.keys() <= {"value"} else ("alpha", "beta")
    for key in FIGURES:
        if key in figures and key not in needed:
            raise refuse(N_("Give only one of these: a value, a prior or a probit"), key)
        if key in needed and key not in figures:
            raise refuse(N_("this value is required"), key)
    for key, figure in figures.items():
        if key != "a" and figure <= 0:
            raise refuse(NOT_POSITIVE, key, value=show_exact(figure))
        if figure and not MIN_FIGURE <= abs(figure) <= MAX_FIGURE:
            raise refuse(N_("“{text}” is too large or too small to compute with"), key, text=show_exact(figure))
    if unit in CHANCES and figures.get("value", 0) > 1:
        raise refuse(NOT_A_SHARE, "value", value=show_exact(figures["value"]))
