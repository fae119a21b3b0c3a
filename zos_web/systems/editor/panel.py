"""The side panel's forms, and the reading of what was typed in them or in the grid. Nothing is stored."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Literal

from django.http import QueryDict
from django.utils.translation import gettext
from pydantic import BaseModel

from zos_web.engine.model.records import FORMAT, Event, Model
from zos_web.engine.problems import InputError
from zos_web.engine.schema.errors import read
from zos_web.engine.syntax.names import unknown
from zos_web.engine.validation import validate
from zos_web.i18n import N_
from zos_web.systems import preview
from zos_web.systems.documents import Document, unmarked
from zos_web.systems.editor import grid
from zos_web.systems.editor.state import own_tree
from zos_web.systems.forms import layouts
from zos_web.systems.forms.elements import Element
from zos_web.systems.forms.record_form import PartForm
from zos_web.systems.naming import name_described_as
from zos_web.systems.sections import SECTIONS
from zos_web.web.forms import add_problems

LAYOUTS: dict[str, Callable[[], list[Element]]] = {
    "evidence": layouts.evidence,
    "logic": layouts.logic,
    "losses": layouts.losses,
}
_ALONE = "x"


class Typed(BaseModel):
    """`old` is the record that the form was filled from. `data` is the form, URL-encoded; `cells` a row of the grid."""

    form: Literal["evidence", "logic", "losses", "row"]
    old: dict[str, Any]
    data: str | None = None
    cells: dict[str, str] = {}


class Reader:
    """`labels` are the page's parts by their present names, which the logic's forms show and take."""

    def __init__(self, document: Document, labels: Mapping[str, str]) -> None:
        self.context = {key: document.get(key, {}) for key, section in SECTIONS.items() if section.in_evidence}
        self.labels = labels

    def form(self, typed: Typed) -> PartForm:
        form = PartForm(LAYOUTS[typed.form](), typed.old, None if typed.data is None else QueryDict(typed.data))
        form.auto_id, form.name_of = f"{typed.form}_%s", partial(name_described_as, self.labels)
        form.root = ("preconditions" if typed.form == "evidence" else "outcomes", _ALONE)
        return form

    def read(self, typed: Typed) -> dict[str, Any]:
        """The new `record` and what the page shows of it; or `faults`, as a field's name, its label and a message."""
        if typed.form == "row":
            try:
                return self._precondition(typed.old, grid.read_row(typed.old, typed.cells))
            except InputError as error:
                return {"faults": [("", "", problem.cause(gettext)) for problem in error.problems]}
        form = self.form(typed)
        if form.is_valid():
            try:
                if typed.form == "evidence":
                    return self._precondition(typed.old, form.record)
                return self._logic(form.record) if typed.form == "logic" else self._losses(form.record)
            except InputError as error:
                add_problems(form, error)
                strangers = [one.values["name"] for one in error.problems if one.values.get("what") == "unknown name"]
                return {**self._faults(form), "unknown": strangers if typed.form == "logic" else []}
        return self._faults(form)

    def picture(self, record: Document) -> str:
        """That of an exceedance, as SVG."""
        try:
            return preview.of_precondition(self._alone("preconditions", record), _ALONE)[1]
        except InputError:
            return ""

    def _faults(self, form: PartForm) -> dict[str, Any]:
        labels = {name: field.label for name, field in form.fields.items()}
        return {"faults": [(name, labels.get(name, ""), text) for name, texts in form.errors.items() for text in texts]}

    def _alone(self, section: str, record: Document, **more: Any) -> Model:
        document = {"format": FORMAT, "name": _ALONE, **self.context, **more, section: {_ALONE: record}}
        return validate(document, draft=True)

    def _precondition(self, old: Document, record: Document) -> dict[str, Any]:
        record = unmarked(old, record)
        model = self._alone("preconditions", record)
        picture = preview.of_precondition(model, _ALONE)[1] if record.get("exceedance") else ""
        return {"record": record, "cells": grid.cells_of(model.preconditions[_ALONE], record), "picture": picture}

    def _losses(self, record: Document) -> dict[str, Any]:
        """Whether a norm may exceed 1 depends on the logic, so that is left to the check of the whole model."""
        self._alone("outcomes", {**record, "formula": "job"}, preconditions={"job": {"frequency": 1}})
        return {"record": record}

    def _logic(self, record: Document) -> dict[str, Any]:
        try:
            event = read(Event, record)
            strangers = {name: place for name, place in event.uses() if name not in self.labels}
            if strangers:
                raise InputError(unknown(name, self.labels, N_("unknown name"), at) for name, at in strangers.items())
        except InputError as error:
            raise error.under("outcomes", _ALONE) from None
        return {"record": record, "tree": own_tree(event, record)}
