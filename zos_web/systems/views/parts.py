"""The forms of a model's named parts."""

from functools import cached_property, partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext

from zos_web.engine.model.records import DAMAGE_KINDS
from zos_web.engine.problems import InputError, Place
from zos_web.systems import guide, references, services, wording
from zos_web.systems.documents import Document, value_at
from zos_web.systems.forms import layouts
from zos_web.systems.forms.elements import Element, Values
from zos_web.systems.forms.inputs import REQUIRED
from zos_web.systems.forms.layouts import NAME
from zos_web.systems.forms.record_form import PartForm, RecordForm
from zos_web.systems.forms.start import PreconditionListForm
from zos_web.systems.models import Part
from zos_web.systems.naming import Namer, labels_of, name_described_as
from zos_web.systems.sections import SECTIONS, SINGLE_SECTIONS
from zos_web.systems.views.base import SystemAction, SystemPage
from zos_web.systems.views.record_page import RecordPage
from zos_web.web.actor import Right
from zos_web.web.errors import StaleEdit
from zos_web.web.pages import FormPage

MAX_DEPENDANTS_SHOWN = 50


class PartPage(RecordPage):
    template_name = "systems/part.html"
    form_class = PartForm

    @property
    def step(self) -> str:  # type: ignore[override]
        return self.section.step

    @cached_property
    def row(self) -> Part | None:
        """None for a new part, and for one that was deleted while its form was open."""
        rows = self.section.rows(self.system)
        row = rows.filter(id=self.kwargs["part_id"]).first() if "part_id" in self.kwargs else None
        if row is None and "part_id" in self.kwargs and self.request.method != "POST":
            raise Http404
        return row

    @cached_property
    def base_name(self) -> str | None:
        """The part's name when the form was opened."""
        if "part_id" not in self.kwargs:
            return None
        if self.row and self.base.number == self.system.head.number:
            return self.row.name
        return self.request.POST.get("base_name", "").replace("\r\n", "\n")

    def layout(self) -> list[Element]:
        return self.section.layout()

    def make_form(self) -> RecordForm:
        form = super().make_form()
        form.name_of = partial(name_described_as, labels_of(self.system.head.model))
        return form

    @cached_property
    def stored(self) -> Any:
        if self.base_name is None:
            return None
        if self.row and self.request.method != "POST":
            return self.row.record
        return value_at(self.base_document, (self.section.key, self.base_name))

    def old_record(self) -> Values:
        if self.stored is None:
            return {}
        return {**(self.stored if isinstance(self.stored, dict) else {"value": self.stored}), NAME: self.base_name}

    def name_and_record(self, form: RecordForm) -> tuple[str, Any]:
        record = form.record
        name = record.pop(NAME, None)
        if name is None and self.section.prefix:
            name = (
                self.row.name
                if self.row
                else Namer(self.section.key, self.system.head.model).name_for(record.get("label", ""))
            )
        if self.section.key == "parameters" and list(record) == ["value"] and not isinstance(self.stored, dict):
            return name, record["value"]
        return name, record

    def save(self, form: RecordForm, seen: int) -> None:
        name, record = self.name_and_record(form)
        form.root = (self.section.key, name)
        if self.base_name is not None and not self.row and seen != self.system.head.number:
            raise StaleEdit([])
        services.save_part(
            actor=self.actor,
            system=self.system,
            section=self.section.key,
            name=name,
            record=record,
            old_name=self.row.name if self.row else None,
            base=seen,
        )

    def excerpt(self, document: Document, form: RecordForm) -> Document:
        records, names = document.get(self.section.key, {}), (self.base_name, self.row and self.row.name)
        return {self.section.key: {name: records[name] for name in names if name in records}}

    def onward_url(self) -> str:
        if self.row and self.section.key == "preconditions":
            later = self.section.rows(self.system).filter(kind="", position__gt=self.row.position)
            if following := later.first():
                return following.get_absolute_url()
        return super().onward_url()

    def back_url(self) -> str:
        if self.section.on_first_page:
            return super().back_url()
        return reverse("systems:section", args=[self.system.id, self.section.key])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        model, name = self.system.head.model, self.row.name if self.row else None
        context.update(section=self.section.key, about=self.section, row=self.row, base_name=self.base_name)
        if self.section.in_preview:
            context["preview_url"] = self._preview_url()
        if self.section.key == "preconditions":
            context["group"] = next((one.members for one in model.common_causes.values() if name in one.members), None)
        return context

    def _preview_url(self) -> str:
        if "part_id" in self.kwargs:
            return reverse("systems:preview", args=[self.system.id, self.section.key, self.kwargs["part_id"]])
        return reverse("systems:preview_new", args=[self.system.id, self.section.key])


class LossesPage(PartPage):
    section = SECTIONS["outcomes"]
    step = "losses"

    def layout(self) -> list[Element]:
        return layouts.losses()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        kinds = wording.translated(DAMAGE_KINDS).values()
        return {**super().get_context_data(**kwargs), "preview_url": None, "damage_kinds": kinds, "losses": True}


class ListPreconditions(SystemPage, FormPage):
    right = Right.BUILD
    template_name = "systems/list_preconditions.html"
    form_class = PreconditionListForm

    def field_for(self, place: Place) -> str:
        return "lines"

    def save(self, form: forms.Form) -> str:
        records = Namer("preconditions", self.system.head.model).drafts(form.cleaned_data["lines"])
        services.add_parts(actor=self.actor, system=self.system, section="preconditions", records=records)
        return guide.next_step(guide.steps(self.system)).url

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        steps = guide.steps(self.system)
        return {**super().get_context_data(**kwargs), "steps": steps, "step": steps[1]}


class AddCause(SystemAction):
    """A precondition that is first named while a tree is being drawn: by its description, or by a formula's name."""

    def post(self, request: HttpRequest, **kwargs: Any) -> JsonResponse:
        system, label, name = self.system, request.POST.get("label", "").strip(), request.POST.get("name", "")
        if not label and not name:
            return JsonResponse({"error": gettext(REQUIRED)}, status=422)
        records = {name: {}} if name else Namer("preconditions", system.head.model).drafts([label])
        try:
            services.add_parts(actor=self.actor, system=system, section="preconditions", records=records)
        except InputError as error:
            return JsonResponse({"error": error.problems[0].cause(gettext)}, status=422)
        return JsonResponse({"name": next(iter(records)), "label": label})


class DeletePart(SystemPage):
    right = Right.BUILD
    http_method_names = ["get", "head", "post"]
    template_name = "systems/delete_part.html"

    @cached_property
    def row(self) -> Part:
        return get_object_or_404(self.section.rows(self.system), id=self.kwargs["part_id"])

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        row = self.row
        try:
            services.delete_part(
                actor=self.actor, system=self.system, section=self.section.key, name=row.name, base=self.sent_revision()
            )
        except InputError as error:
            status = getattr(error, "status", 422)
            return self.render_to_response(self.get_context_data(problems=error.problems), status=status)
        messages.success(request, gettext("Deleted {subject}").format(subject=row.title))
        return redirect(self.system)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        users = references.dependants(self.system.head.model, self.section.namespace.references, self.row.name)
        return {
            **super().get_context_data(**kwargs),
            "row": self.row,
            "dependants": self._links(users[:MAX_DEPENDANTS_SHOWN]),
            "more": len(users[MAX_DEPENDANTS_SHOWN:]),
        }

    def _links(self, places: list[Place]) -> list[tuple[str, str]]:
        links = []
        for key, section in SECTIONS.items():
            if names := [place[1] for place in places if place[0] == key]:
                rows = section.rows(self.system).filter(name__in=names)
                links += [(f"{gettext(section.one)}: {row.title}", row.get_absolute_url()) for row in rows]
        for key, single in SINGLE_SECTIONS.items():
            if (key,) in places:
                links.append((gettext(single.title), reverse(f"systems:{key}", args=[self.system.id])))
        return links
