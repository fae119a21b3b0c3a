from datetime import date
from functools import cached_property
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext
from django.views import View

from zos_web.formats.spreadsheet import XLSX_TYPE, Worksheet, write_xlsx
from zos_web.i18n import N_
from zos_web.insurance import selectors
from zos_web.insurance.forms import ImportForm
from zos_web.insurance.imports.columns import COLUMNS
from zos_web.insurance.models import PortfolioImport
from zos_web.insurance.services import imports as services
from zos_web.insurance.views.clusters import InCluster
from zos_web.web.actor import Right
from zos_web.web.downloads import download
from zos_web.web.forms import language
from zos_web.web.pages import AccessMixin, FormPage, Page, paginate

_SETTINGS = {
    "reserve": N_("Reserve"),
    "confidence": N_("Confidence"),
    "shocks": N_("Shocks"),
    "reinsurance": N_("Reinsurance"),
}


class NewImport(InCluster, FormPage):
    template_name = "insurance/new_import.html"
    form_class = ImportForm

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(cluster=self.cluster, **context)

    def save(self, form: ImportForm) -> str:
        job = services.start_import(actor=self.actor, cluster=self.cluster, preview=True, **form.cleaned_data)
        return job.get_absolute_url()


class OneImport(Page):
    """Posting to a preview imports its file."""

    right = Right.INSURE
    template_name = "insurance/import.html"

    @cached_property
    def job(self) -> PortfolioImport:
        return get_object_or_404(selectors.imports_of(self.actor), id=self.kwargs["id"])

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        context = {"job": self.job, "cluster": self.job.cluster, "page": paginate(self.request, self.job.problems, 200)}
        if report := self.job.report:
            for row in report["first_rows"]:
                row["days"] = [date.fromisoformat(row[key]) for key in ("starts_on", "ends_on") if row[key]]
            for key in ("settings_taken", "settings_kept"):
                report[key] = ", ".join(gettext(_SETTINGS[name]) for name in report[key])
        return context | {"report": report}

    def post(self, request: HttpRequest, id: UUID) -> HttpResponse:
        return redirect(services.confirm_import(actor=self.actor, preview=self.job))


class BlankWorkbook(AccessMixin, View):
    right = Right.INSURE

    def get(self, request: HttpRequest) -> HttpResponseBase:
        titles = [one.titles[language() == "ru"] for one in COLUMNS if one.part not in ("aside", "computed")]
        return download(write_xlsx([Worksheet(gettext("Contracts"), titles)]), "contracts.xlsx", XLSX_TYPE)
