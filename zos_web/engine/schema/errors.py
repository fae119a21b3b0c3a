"""Reads a JSON document into a record, and words pydantic's errors for people."""

import re
from collections.abc import Iterator
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from zos_web.engine.problems import InputError, Problem
from zos_web.engine.schema.fields import NUMBER_TAG, RECORD_TAG, Record
from zos_web.engine.schema.titles import keys_at
from zos_web.engine.syntax.names import unknown
from zos_web.i18n import N_

MAX_PROBLEMS = 50
R = TypeVar("R", bound=Record)

_AN_OBJECT = N_("an object with keys is expected here")
_TEMPLATES = {
    "missing": N_("this value is required"),
    "string_type": N_("a text is expected here"),
    "string_unicode": N_("a text is expected here"),
    "int_type": N_("a whole number is expected here"),
    "bool_type": N_("true or false is expected here"),
    "list_type": N_("a list is expected here"),
    "dict_type": _AN_OBJECT,
    "model_type": _AN_OBJECT,
    "too_short": N_("too few items: the least is {min_length}"),
    "too_long": N_("too many items: the limit is {max_length}"),
    "greater_than_equal": N_("the least value is {ge}"),
    "less_than_equal": N_("the greatest value is {le}"),
    "less_than": N_("the value must be below {lt}"),
}


def read(record: type[R], document: Any) -> R:
    try:
        return record.model_validate(document)
    except ValidationError as error:
        faults = error.errors(include_url=False)[:MAX_PROBLEMS]
        raise InputError(problem for fault in faults for problem in _problems(record, fault)) from None


def _problems(record: type[Record], fault: ErrorDetails) -> Iterator[Problem]:
    place = tuple(step for step in fault["loc"] if step not in (RECORD_TAG, NUMBER_TAG, "[key]"))
    context = fault.get("ctx", {})
    if isinstance(context.get("error"), InputError):
        yield from context["error"].under(*place).problems
    elif fault["type"] == "extra_forbidden":
        yield unknown(str(place[-1]), keys_at(record, place[:-1]), N_("unknown key"), place)
    elif fault["type"] == "literal_error":
        choices = re.findall("'([^']*)'", context["expected"])
        yield unknown(str(fault["input"]), choices, N_("unknown value"), place)
    elif fault["type"] in _TEMPLATES:
        yield Problem(_TEMPLATES[fault["type"]], context, place)
    else:
        yield Problem(N_("this value cannot be used here"), {}, place)
