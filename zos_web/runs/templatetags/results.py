"""`{% load results %}`: parts of a result in a template."""

from typing import Any

from django import template
from django.utils.translation import gettext

from zos_web.engine.problems import Problem
from zos_web.presentation import units, verdicts
from zos_web.presentation.blocks import Cell, ResultTable
from zos_web.presentation.formatting import NOTHING, number
from zos_web.presentation.measures import counted

register = template.Library()


@register.filter
def verdict(headline: dict[str, Any] | None) -> verdicts.VerdictText | None:
    return verdicts.verdict(headline or {})


@register.filter
def estimate(headline: dict[str, Any] | None) -> str:
    """Those stored before there were initiators hold a yearly probability alone."""
    if not headline:
        return NOTHING
    figures = counted(headline)
    figure, high = figures["probability"], figures["bounds"][1]
    return f"≤ {number(high)}" if figure is None or figure == 0 < high else number(figure)


@register.filter
def unit(headline: dict[str, Any] | None) -> str:
    return units.unit_name(headline.get("unit", "year")) if headline else ""


@register.filter
def first_cells(table: ResultTable, count: int) -> list[list[Cell]]:
    return table.cells(0, count)


@register.filter
def table_classes(table: ResultTable) -> str:
    """On a phone, the rows of a wide table turn into lists."""
    return "compact figures wide" if len(table.columns) > 2 else "compact figures"


@register.filter
def cause(problem: Problem) -> str:
    return problem.cause(gettext)
