"""What a system's pages show of logs: `{% load log_links %}`."""

from datetime import date
from typing import Any

from django import template

from zos_web.logs.links import lognormal_excess
from zos_web.logs.selectors import links_of
from zos_web.systems.models import Precondition, System
from zos_web.web.forms import language

register = template.Library()


@register.inclusion_tag("logs/_link_panel.html", takes_context=True)
def log_link_panel(context: template.Context, precondition: Precondition | None) -> dict[str, Any]:
    link = links_of(context["actor"]).filter(precondition=precondition).first() if precondition else None
    excess = lognormal_excess(link) if link and link.is_followed else None
    return {"precondition": precondition, "link": link, "excess": excess, "may": context["may"]}


@register.inclusion_tag("logs/_link_notices.html", takes_context=True)
def log_link_notices(context: template.Context, system: System) -> dict[str, Any]:
    """Warns of linked preconditions whose figure is no longer the log's, or had better be a frequency."""
    links = links_of(context["actor"]).filter(precondition__system=system)
    return {
        "links": [link for link in links if not link.is_followed],
        "chances": [link for link in links if link.is_followed and link.may_become_frequency],
        "may": context["may"],
    }


@register.filter
def day(value: date | str | None) -> str:
    if not value:
        return "—"
    value = date.fromisoformat(value) if isinstance(value, str) else value
    return f"{value:%d.%m.%Y}" if language() == "ru" else value.isoformat()
