"""The notice, on every page of a system, of the figures that an earlier release misread."""

from typing import Any

from django import template
from django.urls import reverse
from django.utils.translation import gettext

from zos_web.engine.model.records import Model
from zos_web.engine.problems import Place
from zos_web.engine.schema.titles import step_titles
from zos_web.systems.misreadings import to_mend
from zos_web.systems.models import System
from zos_web.systems.sections import SECTIONS, SINGLE_SECTIONS

MAX_SHOWN = 10
register = template.Library()


@register.inclusion_tag("systems/_to_mend.html", takes_context=True)
def misread_figures(context: Any, system: System) -> dict[str, Any]:
    lines = [
        (" › ".join(step_titles(Model, one.place, gettext)), one.cause(gettext), _form_of(system, one.place))
        for one in to_mend(system.head.model)[:MAX_SHOWN]
    ]
    return {"to_mend": lines, "may": context.get("may")}


def _form_of(system: System, place: Place) -> str:
    key = str(place[0])
    if key not in SECTIONS:
        return reverse(f"systems:{key if key in SINGLE_SECTIONS else 'settings'}", args=[system.id])
    row = SECTIONS[key].rows(system).filter(name=place[1]).first()
    if row and key == "outcomes":
        return reverse("systems:losses", args=[system.id, row.id])
    return (row or system).get_absolute_url()
