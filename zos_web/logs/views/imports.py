"""Pages of an import: the upload, the preview, and what came of it."""

from datetime import date
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.views import View

from zos_web.engine.evidence.log_estimates import EXTRAS, FIGURES
from zos_web.engine.problems import InputError
from zos_web.formats.journals.journal import KIND_NAMES
from zos_web.jobs import services as jobs
from zos_web.jobs.models import Status
from zos_web.logs import imports
from zos_web.logs.forms import UploadForm, figure_title
from zos_web.logs.importer import FILE_GONE
from zos_web.logs.mapping_form import MappingForm
from zos_web.logs.models import Import, Log
from zos_web.logs.selectors import get_log, imports_of
from zos_web.logs.views.logs import report_refusal
from zos_web.web.actor import Right
from zos_web.web.pages import AccessMixin, FormPage

# Most files are read by then, and their progress page is never seen.
_WAIT_SECONDS = 3


class UploadPage(FormPage):
    right = Right.BUILD
    template_name = "logs/upload.html"
    form_class = UploadForm

    @cached_property
    def log(self) -> Log | None:
        return get_log(self.actor, self.kwargs["id"]) if "id" in self.kwargs else None

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(log=self.log, **context)

    def save(self, form: UploadForm) -> str:
        file = form.cleaned_data["file"]
        job = imports.start_import(actor=self.actor, log=self.log, file=file, preview=True, keeps_upload=True)
        jobs.wait(job, _WAIT_SECONDS)
        return job.get_absolute_url()


class OfImport(AccessMixin):
    right = Right.BUILD

    @cached_property
    def job(self) -> Import:
        return get_object_or_404(imports_of(self.actor), id=self.kwargs["id"])


class ImportPage(OfImport, FormPage):
    template_name = "logs/preview.html"
    form_class = MappingForm

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self._is_waiting():
            return super().get(request, *args, **kwargs)
        return render(request, "logs/import.html", {"job": self.job, "log": self.job.log, "report": self.job.report})

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self._is_waiting():
            return super().post(request, *args, **kwargs)
        messages.error(request, gettext(FILE_GONE))
        return redirect(self.job)

    def _is_waiting(self) -> bool:
        return self.job.preview and self.job.status == Status.DONE and bool(self.job.upload_id)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "job": self.job}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        report = self.job.report or {}
        kind, used = report["kind"], report["columns"].values()
        names = (*FIGURES.get(kind, ()), *EXTRAS.get(kind, ()))[
            : max((len(row) - 2 for row in report["sample"]), default=0)
        ]
        return super().get_context_data(
            job=self.job,
            log=self.job.log,
            report=report,
            kind=kind,
            kind_name=KIND_NAMES.get(kind),
            titles=[figure_title(name, report.get("exposure")) for name in names],
            notices=[warning for warning in report["warnings"] if "pointer" not in warning],
            sample=[(line, day and date.fromisoformat(day), figures) for line, day, *figures in report["sample"]],
            kept=[one["title"] or one["column"] for one in report["header"] if one["column"] in used],
            dropped=[one["title"] for one in report["header"] if one["title"] and one["column"] not in used],
            **context,
        )

    def save(self, form: MappingForm) -> str:
        # Only what the user has seen is saved: a changed mapping is previewed first.
        save = "save" in self.request.POST and not form.reads_differently() and not (self.job.report or {})["problems"]
        job = imports.continue_import(actor=self.actor, job=self.job, options=form.options(), save=save)
        if "save" in self.request.POST and not save:
            messages.info(self.request, gettext("The file was read again with your changes. Check it, then save."))
        jobs.wait(job, _WAIT_SECONDS)
        return job.get_absolute_url()


class DiscardPreview(OfImport, View):
    def post(self, request: HttpRequest, **_: Any) -> HttpResponseBase:
        imports.discard_preview(actor=self.actor, job=self.job)
        return redirect(self.job.log or "logs:list")


class UndoImport(OfImport, View):
    def post(self, request: HttpRequest, **_: Any) -> HttpResponseBase:
        try:
            imports.undo_import(actor=self.actor, job=self.job)
        except InputError as error:
            report_refusal(request, error)
        else:
            messages.success(request, gettext("The import is undone."))
        return redirect(self.job.log or "logs:list")
