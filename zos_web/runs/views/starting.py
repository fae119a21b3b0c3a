"""Pages that start a run, and the list of a system's runs."""

import re
from functools import cached_property
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.views import View

from zos_web.engine.problems import InputError, Place
from zos_web.runs.forms import EXTRAS, AnalysisForm
from zos_web.runs.selectors import get_run, runs_of
from zos_web.runs.services import default_options, quick_extras, start_run
from zos_web.systems.models import System
from zos_web.systems.selectors import get_revision, get_system
from zos_web.web.actor import Right
from zos_web.web.errors import TooMany
from zos_web.web.pages import AccessMixin, FormPage, Page, paginate


def parse_id(text: str) -> UUID:
    """An id from a query string. Like one in a path, a malformed one names nothing."""
    try:
        return UUID(text)
    except ValueError:
        raise Http404 from None


def parse_revision_number(text: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", text):
        raise Http404
    return int(text)


class SystemPage(Page):
    tab = "results"

    @cached_property
    def system(self) -> System:
        return get_system(self.actor, self.kwargs["system_id"])

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(system=self.system, tab=self.tab, **context)


class Start(AccessMixin, View):
    """The Compute button. It takes a `revision` number to compute an earlier one, and an `event` to analyse."""

    right = Right.BUILD

    def post(self, request: HttpRequest, system_id: UUID) -> HttpResponse:
        system = get_system(self.actor, system_id)
        revision = system.head
        if asked := request.POST.get("revision"):
            revision = get_revision(self.actor, system_id, parse_revision_number(asked))
        if missing := revision.missing:
            context = {"system": system, "tab": "results", "missing": missing}
            return render(request, "runs/incomplete.html", context, status=422)
        options, event = default_options(revision), request.POST.get("event")
        if event and event not in revision.model.outcomes:
            options = {**options, "events": [event]}
        run = start_run(actor=self.actor, system=system, options=options, revision=revision)
        return redirect(run.get_absolute_url() + (f"?{urlencode({'outcome': event})}#causes" if event else ""))


class Repeat(AccessMixin, View):
    """The same options on the current revision, with the extra that `add` names."""

    right = Right.BUILD

    def post(self, request: HttpRequest, run_id: UUID) -> HttpResponse:
        run = get_run(self.actor, run_id)
        wanted = {*run.options.get("with", ()), *quick_extras(run.system.head.model), request.POST.get("add")}
        options = {**run.options, "with": [extra for extra in EXTRAS if extra in wanted]}
        try:
            return redirect(start_run(actor=self.actor, system=run.system, options=options))
        except TooMany:
            raise
        except InputError as error:
            text = gettext("The earlier options do not fit the model as it is now: {reason}")
            if run.system.head.is_complete:
                messages.warning(request, text.format(reason=error.problems[0].text(gettext)))
            return redirect(f"{reverse('runs:analyse', args=[run.system_id])}?like={run.id}")


class Analyse(SystemPage, FormPage):
    """`like` names a run whose options the form opens with."""

    right = Right.BUILD
    template_name = "runs/analyse.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if missing := self.system.head.missing:
            return render(request, "runs/incomplete.html", {"system": self.system, "tab": self.tab, "missing": missing})
        return super().get(request, *args, **kwargs)

    def get_form(self, form_class: Any = None) -> AnalysisForm:
        model, like = self.system.head.model, self.request.GET.get("like")
        options = get_run(self.actor, parse_id(like)).options if like else default_options(self.system.head)
        self.form = AnalysisForm(model, options, **self.get_form_kwargs())
        return self.form

    def field_for(self, place: Place) -> str | None:
        return self.form.field_for(place)

    def save(self, form: AnalysisForm) -> str:
        return start_run(actor=self.actor, system=self.system, options=form.options()).get_absolute_url()


class RunList(SystemPage):
    template_name = "runs/list.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        page = paginate(self.request, runs_of(self.actor).filter(system=self.system), 25)
        return super().get_context_data(page=page, busy=any(not run.is_finished for run in page), **context)


class Latest(AccessMixin, View):
    def get(self, request: HttpRequest, system_id: UUID) -> HttpResponse:
        run = runs_of(self.actor).filter(system=get_system(self.actor, system_id), what_if=False).first()
        return redirect(run) if run else redirect("runs:list", system_id)
