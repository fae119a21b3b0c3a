"""The notice, on every page of a system, of the figures that an earlier release misread."""

from typing import Any

from django import template
from django.urls import reverse
from django.utils.translation import gettext

from zos_web.engine.model.records import Model
from zos_web.engine.problems import Place
from zos_web.engine.schema.titles import step_titles
from zos_web.systems.misreadings import read_anew, to_mend
from zos_web.systems.models import System
from zos_web.systems.sections import SECTIONS, SINGLE_SECTIONS

MAX_SHOWN = 10
register = template.Library()


@register.inclusion_tag("systems/_to_mend.html", takes_context=True)
def misread_figures(context: Any, system: System) -> dict[str, Any]:
    heading = gettext("An earlier version misread these figures. Mend them, and the model can be computed again.")
    return _notice(context, system, heading, [(one.place, one.cause(gettext)) for one in to_mend(system.head.model)])


@register.inclusion_tag("systems/_to_mend.html", takes_context=True)
def figures_read_anew(context: Any, system: System) -> dict[str, Any]:
    """It reads the whole text, so it is only for the model's own page."""
    heading = gettext(
        "An earlier version took these figures for a hundred times less, so its results differ from today's. "
        "Check each, and type it without the % sign."
    )
    return _notice(context, system, heading, read_anew(system.head))


def _notice(context: Any, system: System, heading: str, found: list[tuple[Place, str]]) -> dict[str, Any]:
    lines = [
        (" › ".join(step_titles(Model, place, gettext)), text, _form_of(system, place))
        for place, text in found[:MAX_SHOWN]
    ]
    return {"heading": heading, "to_mend": lines, "may": context.get("may")}


def _form_of(system: System, place: Place) -> str:
    key = str(place[0])
    if key not in SECTIONS:
        return reverse(f"systems:{key if key in SINGLE_SECTIONS else 'settings'}", args=[system.id])
    row = SECTIONS[key].rows(system).filter(name=place[1]).first()
    if row and key == "outcomes":
        return reverse("systems:losses", args=[system.id, row.id])
    return (row or system).get_absolute_url()
