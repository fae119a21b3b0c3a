"""The reference's pages, and the picker inside the evidence form."""

import json
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext
from django.views import View

from zos_web.engine.evidence import Evidence
from zos_web.engine.problems import InputError
from zos_web.engine.schema.errors import read
from zos_web.reference import services
from zos_web.reference.entries import GROUPS, Entry
from zos_web.reference.forms import EntryForm, TakeForm
from zos_web.reference.selectors import entries_of, get_entry, own_rows, uses_of
from zos_web.reference.taking import take
from zos_web.systems.documents import Document
from zos_web.systems.forms import layouts
from zos_web.systems.forms.record_form import RecordForm
from zos_web.web.actor import Right
from zos_web.web.forms import add_problems, language
from zos_web.web.pages import AccessMixin, FormPage, Page, paginate

MAX_OFFERED = 40


class Entries(Page):
    template_name = "reference/list.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        query, group = self.request.GET.get("q", ""), self.request.GET.get("group", "")
        page = paginate(self.request, entries_of(self.actor, query, group))
        return {"query": query, "group": group, "groups": GROUPS, "page": page}


class OfEntry(AccessMixin):
    @cached_property
    def entry(self) -> Entry:
        return get_entry(self.actor, self.kwargs["id"])

    @property
    def own_id(self) -> str | None:
        if "id" in self.kwargs and not self.entry.is_own:
            raise Http404
        return self.kwargs.get("id")


class EntryPage(OfEntry, Page):
    template_name = "reference/entry.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return {"entry": self.entry, "uses": uses_of(self.actor, self.entry)}


class EditEntry(OfEntry, FormPage):
    right = Right.BUILD
    template_name = "reference/form.html"
    form_class = EntryForm

    def get_initial(self) -> dict[str, Any]:
        return services.described(get_object_or_404(own_rows(self.actor), id=self.own_id)) if self.own_id else {}

    def save(self, form: EntryForm) -> str:
        row = services.save_entry(actor=self.actor, id=self.own_id, values=form.cleaned_data)
        messages.success(self.request, gettext("The entry is saved."))
        return reverse("reference:entry", args=[row.id.hex])


class DeleteEntry(OfEntry, View):
    right = Right.BUILD

    def post(self, request: HttpRequest, **_: Any) -> HttpResponse:
        services.delete_entry(actor=self.actor, id=self.own_id or "")
        messages.success(request, gettext("The entry is deleted. Models keep their copies."))
        return redirect("reference:list")


class Pick(Page):
    right = Right.BUILD
    template_name = "reference/_pick.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        found = [entry for entry in entries_of(self.actor, self.request.GET.get("q", "")) if entry.is_evidence]
        return {"entries": found[:MAX_OFFERED], "more": len(found[MAX_OFFERED:])}


class Take(OfEntry, Page):
    """Asks for what the entry needs, and then answers with the values for the evidence form. It stores nothing."""

    right = Right.BUILD
    template_name = "reference/_take.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        if not self.entry.is_evidence:
            raise Http404
        form = TakeForm(self.entry, self.request.GET if "take" in self.request.GET else None)
        context = {"entry": self.entry, "form": form}
        if form.is_valid():
            try:
                context["taken"] = json.dumps(form_values(take(self.entry, form.cleaned_data)))
            except InputError as error:
                add_problems(form, error)
        return context


def form_values(record: Document) -> dict[str, Any]:
    evidence, fields = read(Evidence, record), RecordForm(layouts.evidence(), record).fields
    wanted = ("reference", "per", "kind", evidence.kind)
    return {
        "fields": {name: field.initial for name, field in fields.items() if name.partition("-")[0] in wanted},
        "provenance": evidence.provenance(gettext, language()),
    }
