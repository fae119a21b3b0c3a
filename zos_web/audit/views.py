"""The pages of the history."""

from dataclasses import asdict
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase

from zos_web.audit import chain, selectors
from zos_web.audit.export import csv_chunks
from zos_web.audit.forms import FilterForm, VerifyForm
from zos_web.audit.models import Record
from zos_web.audit.services import Target, action, record
from zos_web.formats.spreadsheet import CSV_TYPE
from zos_web.i18n import N_
from zos_web.web import rates
from zos_web.web.actor import Right
from zos_web.web.downloads import download
from zos_web.web.forms import language
from zos_web.web.pages import FormPage, Page

EXPORTED = action("audit.exported", N_("Exported the audit history"))
VERIFIED = action("audit.verified", N_("Checked the audit chain"))

_HISTORY = Target("audit.record", "", "")
_CHECKS_A_MINUTE = 10  # each reads the whole history


class History(Page):
    template_name = "audit/list.html"
    right = Right.ADMINISTER

    def records(self) -> QuerySet[Record]:
        if self.request.GET.get("of") == "installation":
            return selectors.installation_records(self.actor)
        return selectors.organisation_records(self.actor)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        records, form = self.records(), FilterForm(request.GET)
        context = self.get_context_data(form=form)
        if not form.is_valid():
            return self.render_to_response(context, status=422)
        context["slice"] = selectors.read_slice(records, form.wanted(), form.cleaned_data["before"])
        return self.render_to_response(context | {"is_filtered": form.wanted() != selectors.Filter()})


class Export(History):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        records, form = self.records(), FilterForm(request.GET)
        if not form.is_valid():
            return super().get(request)
        record(
            self.actor, EXPORTED, _HISTORY, after={key: value for key, value in asdict(form.wanted()).items() if value}
        )
        return download(csv_chunks(selectors.read_slices(records, form.wanted()), language()), "audit.csv", CSV_TYPE)


class SystemHistory(History):
    template_name = "audit/system.html"
    right = Right.BUILD

    def records(self) -> QuerySet[Record]:
        return selectors.system_records(self.actor, self.kwargs["id"])

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        system_id: UUID = self.kwargs["id"]
        latest = self.records().filter(target_id=str(system_id)).order_by("-number").first()
        if latest is None:
            raise Http404
        return {**context, "system": {"id": system_id, "name": latest.target_name}, "tab": "history"}


class Verify(FormPage):
    template_name = "audit/verify.html"
    form_class = VerifyForm
    right = Right.ADMINISTER

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(head=chain.current_head(), unprotected=chain.UNPROTECTED, **context)

    def save(self, form: VerifyForm) -> HttpResponse:
        rates.spend(f"verify:{self.actor.organisation_id}", _CHECKS_A_MINUTE)
        verdict = chain.verify(form.cleaned_data["head"])
        record(
            self.actor, VERIFIED, _HISTORY, after={"intact": verdict.fault is None, "protected": verdict.is_protected}
        )
        return self.render_to_response(self.get_context_data(form=form, verdict=verdict))
