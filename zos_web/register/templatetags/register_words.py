from datetime import date

from django import template

from zos_web.presentation.formatting import NOTHING
from zos_web.web.forms import language

register = template.Library()


@register.filter
def day(value: date | None) -> str:
    return value.strftime("%d.%m.%Y" if language() == "ru" else "%Y-%m-%d") if value else NOTHING
