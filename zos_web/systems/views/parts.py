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
from zos_web.systems.forms.inputs import REQUIRED
from zos_web.systems.forms.layouts import NAME
from zos_web.systems.forms.pieces import Piece, Values
from zos_web.systems.forms.record_form import RecordForm
from zos_web.systems.forms.start import PreconditionListForm
from zos_web.systems.formula_state import formula_state
from zos_web.systems.models import PARTS, Part
from zos_web.systems.naming import Namer, name_described_as
from zos_web.systems.views.base import SystemAction, SystemPage
from zos_web.systems.views.record_page import RecordPage
from zos_web.systems.wording import SECTIONS
from zos_web.web.actor import Right
from zos_web.web.errors import StaleEdit
from zos_web.web.pages import FormPage

MAX_DEPENDANTS_SHOWN = 50
_STEPS = {"preconditions": "evidence", "outcomes": "logic", "events": "logic"}
_PREVIEWED = (*references.LOGIC_SECTIONS, "parameters", "common_causes")


class PartPage(RecordPage):
    template_name = "systems/part.html"

    @property
    def step(self) -> str:  # type: ignore[override]
        return _STEPS.get(self.section, "")

    @cached_property
    def row(self) -> Part | None:
        """None for a new part, and for one that was deleted while its form was open."""
        rows = PARTS[self.section].objects.filter(system=self.system)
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

    def layout(self) -> list[Piece]:
        return layouts.LAYOUTS[self.section]()

    def make_form(self) -> RecordForm:
        form = super().make_form()
        form.name_of = partial(name_described_as, self.system.head.model)
        return form

    @cached_property
    def stored(self) -> Any:
        if self.base_name is None:
            return None
        if self.row and self.request.method != "POST":
            return self.row.record
        return value_at(self.base_document, (self.section, self.base_name))

    def old_record(self) -> Values:
        if self.stored is None:
            return {}
        return {**(self.stored if isinstance(self.stored, dict) else {"value": self.stored}), NAME: self.base_name}

    def name_and_record(self, form: RecordForm) -> tuple[str, Any]:
        record = form.record
        name = record.pop(NAME, None)
        if name is None and SECTIONS[self.section].prefix:
            name = (
                self.row.name
                if self.row
                else Namer(self.section, self.system.head.model).name_for(record.get("label", ""))
            )
        if self.section == "parameters" and list(record) == ["value"] and not isinstance(self.stored, dict):
            return name, record["value"]
        return name, record

    def save(self, form: RecordForm, seen: int) -> None:
        name, record = self.name_and_record(form)
        self.saved_name = name
        if self.base_name is not None and not self.row and seen != self.system.head.number:
            raise StaleEdit([])
        services.save_part(
            actor=self.actor,
            system=self.system,
            section=self.section,
            name=name,
            record=record,
            old_name=self.row.name if self.row else None,
            base=seen,
        )

    def excerpt(self, document: Document, form: RecordForm) -> Document:
        records, names = document.get(self.section, {}), (self.base_name, self.row and self.row.name)
        return {self.section: {name: records[name] for name in names if name in records}}

    def show(self, form: RecordForm, error: InputError) -> None:
        show_at_part(form, error, (self.section, self.saved_name))

    def onward_url(self) -> str:
        if self.row and self.section == "preconditions":
            later = PARTS[self.section].objects.filter(system=self.system, kind="", position__gt=self.row.position)
            if following := later.first():
                return following.get_absolute_url()
        return super().onward_url()

    def back_url(self) -> str:
        if self.section in ("preconditions", "outcomes"):
            return super().back_url()
        return reverse("systems:section", args=[self.system.id, self.section])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        model, name = self.system.head.model, self.row.name if self.row else None
        context.update(section=self.section, about=SECTIONS[self.section], row=self.row, base_name=self.base_name)
        if self.section in _PREVIEWED:
            context["preview_url"] = self._preview_url()
        if "formula" in context["form"].fields:
            context["formula_state"] = formula_state(context["form"]["formula"].value() or "", model, name)
        if self.section == "preconditions":
            context["group"] = next((one.members for one in model.common_causes.values() if name in one.members), None)
        return context

    def _preview_url(self) -> str:
        if "part_id" in self.kwargs:
            return reverse("systems:preview", args=[self.system.id, self.section, self.kwargs["part_id"]])
        return reverse("systems:preview_new", args=[self.system.id, self.section])


def show_at_part(form: RecordForm, error: InputError, root: Place) -> None:
    """A fault of the part as a whole goes to its name or its value, and a cycle to its logic."""
    for problem in error.problems:
        field = form.field_of(problem, root)
        if problem.place == root:
            about_name = problem.values.get("name") == root[1] or "limit" in problem.values
            field = NAME if about_name and NAME in form.fields else form.field_at(("value",))
        if field is None and "cycle" in problem.values:
            field = next(
                filter(None, (form.field_at((kind,)) for kind in ("formula", "paths", "network", "value"))), None
            )
        form.add_error(field, problem.cause(gettext) if field else wording.fault_elsewhere(problem))


class LossesPage(PartPage):
    section = "outcomes"
    step = "losses"

    def layout(self) -> list[Piece]:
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
        return get_object_or_404(PARTS[self.section].objects.filter(system=self.system), id=self.kwargs["part_id"])

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        row = self.row
        try:
            services.delete_part(
                actor=self.actor, system=self.system, section=self.section, name=row.name, base=self.sent_revision()
            )
        except InputError as error:
            status = getattr(error, "status", 422)
            return self.render_to_response(self.get_context_data(problems=error.problems), status=status)
        messages.success(request, gettext("Deleted {subject}").format(subject=row.title))
        return redirect(self.system)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        users = references.dependants(self.system.head.model, self.section, self.row.name)
        return {
            **super().get_context_data(**kwargs),
            "row": self.row,
            "dependants": self._links(users[:MAX_DEPENDANTS_SHOWN]),
            "more": len(users[MAX_DEPENDANTS_SHOWN:]),
        }

    def _links(self, places: list[Place]) -> list[tuple[str, str]]:
        links = []
        for section, part in PARTS.items():
            if names := [place[1] for place in places if place[0] == section]:
                rows = part.objects.filter(system=self.system, name__in=names)
                links += [(f"{gettext(SECTIONS[section].one)}: {row.title}", row.get_absolute_url()) for row in rows]
        for key, title in (("cover", gettext("Cover")), ("workforce", gettext("Workforce"))):
            if (key,) in places:
                links.append((title, reverse(f"systems:{key}", args=[self.system.id])))
        return links
