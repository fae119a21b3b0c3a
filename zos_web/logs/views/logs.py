"""Pages of logs and their entries."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext
from django.views import View

from zos_web.engine.problems import InputError
from zos_web.formats.journals.journal import KIND_NAMES
from zos_web.logs import services, spreadsheets
from zos_web.logs.chart import chart
from zos_web.logs.estimates import counts_rows, stored_summary
from zos_web.logs.forms import KIND_HINTS, EntryForm, LogForm, figure_title
from zos_web.logs.models import Entry, Log
from zos_web.logs.selectors import figures_of, get_log, imports_of, links_of, logs_of, newest_entries
from zos_web.web.actor import Right
from zos_web.web.downloads import download
from zos_web.web.pages import AccessMixin, FormPage, Page, paginate


class OfLog(AccessMixin):
    @cached_property
    def log(self) -> Log:
        return get_log(self.actor, self.kwargs["id"])


def report_refusal(request: HttpRequest, error: InputError) -> None:
    """For a button with no form of its own to show the refusal in."""
    for problem in error.problems:
        messages.error(request, problem.text(gettext))


class LogList(Page):
    template_name = "logs/list.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        page = paginate(
            self.request, logs_of(self.actor).annotate(link_count=Count("links")).order_by("-updated_at", "id")
        )
        return {
            "page": page,
            "rows": [(log, stored_summary(log).outcome()[0]) for log in page],
            "kinds": [(kind, name, KIND_HINTS[kind]) for kind, name in KIND_NAMES.items()],
        }


class NewLog(FormPage):
    right = Right.BUILD
    template_name = "logs/log_form.html"
    form_class = LogForm

    def save(self, form: LogForm) -> str:
        return services.create_log(actor=self.actor, **form.cleaned_data).get_absolute_url()


class LogPage(OfLog, FormPage):
    """Its form adds an entry."""

    write_right = Right.BUILD
    template_name = "logs/detail.html"
    form_class = EntryForm

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {
            "date": timezone.localdate(),
            **dict.fromkeys(("held", "failures"), 1 if counts_rows(self.log) else None),
        }
        return {**super().get_form_kwargs(), "log": self.log, "initial": initial}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        log = self.log
        estimate, lack = stored_summary(log).outcome()
        return super().get_context_data(
            log=log,
            estimate=estimate,
            lack=lack,
            lack_text=lack and lack.cause(gettext),
            counts_rows=counts_rows(log),
            chart=chart(log),
            titles=[figure_title(name, log.exposure) for name in log.entry_fields[1:]],
            page=paginate(self.request, newest_entries(log).values_list("id", *figures_of(log.entry_fields)), 25),
            links=links_of(self.actor).filter(log=log),
            imports=imports_of(self.actor).filter(log=log, preview=False).defer("failure_problems")[:30],
            **context,
        )

    def save(self, form: EntryForm) -> str:
        services.add_entry(actor=self.actor, log=self.log, values=form.cleaned_data)
        messages.success(self.request, gettext("The entry is added."))
        return self.log.get_absolute_url()


class EditLog(OfLog, FormPage):
    right = Right.BUILD
    template_name = "logs/log_form.html"
    form_class = LogForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "log": self.log}

    def save(self, form: LogForm) -> str:
        return services.change_log(actor=self.actor, log=self.log, **form.cleaned_data).get_absolute_url()


class DeleteLog(OfLog, View):
    right = Right.BUILD

    def post(self, request: HttpRequest, **_: Any) -> HttpResponse:
        try:
            services.delete_log(actor=self.actor, log=self.log)
        except InputError as error:
            report_refusal(request, error)
            return redirect(self.log)
        messages.success(request, gettext("The log is deleted."))
        return redirect("logs:list")


class OfEntry(OfLog):
    right = Right.BUILD

    @cached_property
    def entry(self) -> Entry:
        return get_object_or_404(self.log.entries, id=self.kwargs["entry_id"])


class EditEntry(OfEntry, FormPage):
    template_name = "logs/entry.html"
    form_class = EntryForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {
            **super().get_form_kwargs(),
            "log": self.log,
            "initial": self.entry.values,
            "dated": bool(self.entry.date),
        }

    def save(self, form: EntryForm) -> str:
        services.correct_entry(actor=self.actor, entry=self.entry, values=form.cleaned_data)
        messages.success(self.request, gettext("The entry is corrected."))
        return self.log.get_absolute_url()


class DeleteEntry(OfEntry, View):
    def post(self, request: HttpRequest, **_: Any) -> HttpResponse:
        try:
            services.delete_entry(actor=self.actor, entry=self.entry)
        except InputError as error:
            report_refusal(request, error)
        else:
            messages.success(request, gettext("The entry is deleted."))
        return redirect(self.log)


class ExportEntries(OfLog, View):
    def get(self, request: HttpRequest, **_: Any) -> HttpResponseBase:
        content = spreadsheets.export_entries(actor=self.actor, log=self.log)
        return download(content, f"{self.log.name}.csv", spreadsheets.CONTENT_TYPES["csv"])


class BlankJournal(AccessMixin, View):
    def get(self, request: HttpRequest, kind: str, extension: str) -> HttpResponseBase:
        if kind not in KIND_NAMES or extension not in spreadsheets.CONTENT_TYPES:
            raise Http404
        name = f"{gettext(KIND_NAMES[kind])}.{extension}"
        return download(spreadsheets.blank_journal(kind, extension), name, spreadsheets.CONTENT_TYPES[extension])
