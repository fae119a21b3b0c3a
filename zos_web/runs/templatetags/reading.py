"""`{% load reading %}`: parts of a result in a template."""

from django import template
from django.utils.translation import gettext

from zos_web.engine.problems import Problem
from zos_web.runs.reading import words
from zos_web.runs.reading.parts import Cell, Table

register = template.Library()


@register.filter
def verdict(code: str | None) -> words.Verdict | None:
    return words.verdict(code or None)


@register.filter
def first_cells(table: Table, count: int) -> list[list[Cell]]:
    return table.cells(0, count)


@register.filter
def cause(problem: Problem) -> str:
    return problem.cause(gettext)
