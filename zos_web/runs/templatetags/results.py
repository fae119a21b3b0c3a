"""`{% load results %}`: parts of a result in a template."""

from django import template
from django.utils.translation import gettext

from zos_web.engine.problems import Problem
from zos_web.presentation import conclusions
from zos_web.presentation.blocks import Cell, ResultTable

register = template.Library()


@register.filter
def verdict(code: str | None) -> conclusions.VerdictText | None:
    return conclusions.verdict(code or None)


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
