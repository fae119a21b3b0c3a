"""Filters and tags for every page: `{% load zos %}`."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from django import forms, template
from django.urls import NoReverseMatch, reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext

from zos_web.engine.problems import Problem
from zos_web.presentation import formatting
from zos_web.presentation.formatting import NOTHING
from zos_web.web.forms import language

register = template.Library()


def _missing(value: Any) -> bool:
    """A template passes an empty string for a variable that is not there."""
    return value is None or value == ""


@register.filter
def number(value: Any, digits: int = 4) -> str:
    return NOTHING if _missing(value) else formatting.number(value, int(digits))


@register.filter
def percent(value: Any, digits: int = 3) -> str:
    return NOTHING if _missing(value) else formatting.percent(value, int(digits))


@register.filter
def money(value: Any) -> str:
    return NOTHING if _missing(value) else formatting.money(Decimal(value) if isinstance(value, str) else value)


@register.filter
def exact(value: Any) -> str:
    return NOTHING if _missing(value) else formatting.exact(value)


@register.filter
def moment(value: datetime | None, seconds: bool = False) -> str:
    if not value:
        return NOTHING
    day = "%d.%m.%Y" if language() == "ru" else "%Y-%m-%d"
    return timezone.localtime(value).strftime(f"{day} %H:%M" + (":%S" if seconds else ""))


@register.filter
def problem(value: Problem) -> str:
    return value.text(gettext)


@register.filter
def translated(text: str) -> str:
    return gettext(text) if text else ""


@register.inclusion_tag("web/_field.html")
def field(bound_field: forms.BoundField) -> dict[str, Any]:
    return {"field": bound_field}


@register.inclusion_tag("web/_form_errors.html")
def form_errors(form: forms.BaseForm) -> dict[str, Any]:
    return {"form": form}


@register.inclusion_tag("web/_fields.html")
def fields(form: forms.BaseForm) -> dict[str, Any]:
    return {"form": form}


@register.simple_tag(takes_context=True)
def section(context: template.Context, route: str, label: str, *other_prefixes: str) -> str:
    """A link of the main navigation, marked when the page is under its address."""
    try:
        address = reverse(route)
    except NoReverseMatch:
        return ""
    is_current = context["request"].path.startswith((address, *other_prefixes))
    return format_html('<a href="{}" aria-current="{}">{}</a>', address, "true" if is_current else "false", label)
