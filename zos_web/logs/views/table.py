"""Pages of the table of preconditions. What a file would change travels, signed, in the page that previews it."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core import signing
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.views import View

from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError
from zos_web.i18n import N_
from zos_web.logs import spreadsheets
from zos_web.logs.forms import TableForm
from zos_web.logs.imports import content_of
from zos_web.logs.views.logs import report_refusal
from zos_web.systems.models import System
from zos_web.systems.selectors import get_system
from zos_web.web.actor import Right
from zos_web.web.difference import difference
from zos_web.web.downloads import download
from zos_web.web.errors import Malformed
from zos_web.web.pages import AccessMixin, FormPage
from zos_web.web.titles import Titles


class OfSystem(AccessMixin):
    @cached_property
    def system(self) -> System:
        return get_system(self.actor, self.kwargs["id"])

    @property
    def salt(self) -> str:
        return f"precondition table {self.system.id}"


class TablePage(OfSystem, FormPage):
    write_right = Right.BUILD
    template_name = "logs/table.html"
    form_class = TableForm

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(system=self.system, tab="model", **context)

    def save(self, form: TableForm) -> HttpResponse:
        given = form.cleaned_data
        changes = spreadsheets.compare_table(
            actor=self.actor,
            system=self.system,
            content=content_of(given["file"]),
            sheet=given["sheet"],
            decimal=given["decimal"],
        )
        context = {
            "system": self.system,
            "tab": "model",
            "table": changes,
            "changes": difference(
                {"preconditions": changes.before}, {"preconditions": changes.records}, Titles(record=Model)
            ),
            "signed": signing.dumps([changes.base, changes.records], salt=self.salt, compress=True),
        }
        return render(self.request, "logs/table_preview.html", context)


class SaveTable(OfSystem, View):
    right = Right.BUILD

    def post(self, request: HttpRequest, **_: Any) -> HttpResponse:
        try:
            base, records = signing.loads(request.POST.get("changes", ""), salt=self.salt)
        except signing.BadSignature:
            raise Malformed.of(N_("The preview is damaged. Upload the table again")) from None
        try:
            spreadsheets.save_table(actor=self.actor, system=self.system, records=records, base=base)
        except InputError as error:
            report_refusal(request, error)
            return redirect("logs:precondition_table", self.system.id)
        messages.success(request, gettext("The table is saved as a new revision."))
        return redirect(self.system)


class ExportTable(OfSystem, View):
    def get(self, request: HttpRequest, extension: str, **_: Any) -> HttpResponseBase:
        if extension not in spreadsheets.CONTENT_TYPES:
            raise Http404
        content = spreadsheets.export_preconditions(actor=self.actor, system=self.system, extension=extension)
        return download(content, f"{self.system.name}.{extension}", spreadsheets.CONTENT_TYPES[extension])
