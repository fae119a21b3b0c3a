"""Answers a form at every pause in typing with what saving it would give. Nothing is stored."""

from typing import Any

from django.http import HttpRequest, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext

from zos_web.engine.model.records import FORMAT
from zos_web.engine.problems import InputError
from zos_web.engine.validation import validate
from zos_web.systems import preview, wording
from zos_web.systems.documents import Document, overlay
from zos_web.systems.forms.inputs import REQUIRED
from zos_web.systems.forms.record_form import RecordForm
from zos_web.systems.sections import SECTIONS
from zos_web.systems.services import faults_as_own, place_part
from zos_web.systems.views.parts import PartPage
from zos_web.systems.views.top_level import CoverPage, SingleSectionPage, WorkforcePage
from zos_web.web import turns
from zos_web.web.forms import add_problems


def _answer(request: HttpRequest, form: RecordForm, context: dict[str, Any]) -> JsonResponse:
    faults = [(name, text) for name, texts in form.errors.items() for text in texts]
    # A field that is still empty is no fault yet.
    shown = [
        (form.fields[name].label if name in form.fields else "", text)
        for name, text in faults
        if text != gettext(REQUIRED)
    ]
    html = render_to_string("systems/_preview.html", {"unfinished": bool(faults), **context, "faults": shown}, request)
    return JsonResponse({"html": html, "picture": context.get("picture", "")})


class SingleSectionPreview(SingleSectionPage):
    http_method_names = ["post"]
    only_reads = True

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> JsonResponse:
        turns.heavy()
        form, head = self.make_form(), self.system.head
        context: dict[str, Any] = {"unfinished": True}
        if not preview.is_small(head.model):
            context["too_large"] = True
        elif form.is_valid():
            try:
                model = validate(overlay(head.document, form.edit.changes), draft=True)
                context.update(preview.of_money(model, self.single.result_key))
            except InputError as error:
                add_problems(form, error)
        return _answer(request, form, context)


class WorkforcePreview(SingleSectionPreview, WorkforcePage):
    pass


class CoverPreview(SingleSectionPreview, CoverPage):
    pass


class PartPreview(PartPage):
    http_method_names = ["post"]
    only_reads = True

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> JsonResponse:
        turns.heavy()
        form = self.make_form()
        return _answer(request, form, self._figures(form) if form.is_valid() else {})

    def _figures(self, form: RecordForm) -> dict[str, Any]:
        name, record = self.name_and_record(form)
        small = preview.is_small(self.system.head.model)
        if not small and self.section.key != "preconditions":
            return {"too_large": True}
        try:
            with faults_as_own(self.system.head, self.row.name if self.row else None, name):
                model = validate(self._changed(name, record) if small else self._alone(name, record), draft=True)
            if definition := model.definition(name) if self.section.key in ("events", "outcomes") else None:
                said = wording.sentence(model, definition)
                return {"previews": preview.of_outcomes(model, [name]), "sentence": said}
            own, picture = preview.of_precondition(model, name) if self.section.key == "preconditions" else (None, "")
            return {"previews": [*([own] if own else []), *preview.of_outcomes(model)], "picture": picture}
        except InputError as error:
            form.root = (self.section.key, name)
            add_problems(form, error)
            return {}

    def _changed(self, name: str, record: Any) -> Document:
        head = self.system.head
        document = head.document
        place_part(document, head, self.section.key, name, record, self.row.name if self.row else None)
        return document

    def _alone(self, name: str, record: Any) -> Document:
        needed = {key: self.base_document.get(key, {}) for key, section in SECTIONS.items() if section.in_evidence}
        return {"format": FORMAT, "name": name, **needed, "preconditions": {name: record}}
