"""Pages that link a precondition to a log."""

from functools import cached_property
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext
from django.views import View

from zos_web.logs import links
from zos_web.logs.estimates import stored_summary
from zos_web.logs.forms import LinkForm
from zos_web.logs.models import CHANCE, NORMAL, Link, Log
from zos_web.logs.priors import Prior
from zos_web.logs.selectors import get_log, links_of, logs_of
from zos_web.logs.views.logs import OfLog
from zos_web.systems.models import Precondition
from zos_web.systems.selectors import preconditions_of
from zos_web.web.actor import Right
from zos_web.web.pages import AccessMixin, FormPage, Page, paginate


class ChoosePrecondition(OfLog, Page):
    right = Right.BUILD
    template_name = "logs/choose_precondition.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        query = self.request.GET.get("q", "").strip()
        found = preconditions_of(self.actor).filter(system__archived=False)
        for word in query.casefold().split()[:10]:
            found = found.filter(search__contains=word) | found.filter(system__search__contains=word)
        found = found.select_related("system").order_by("-system__updated_at", "system_id", "position")
        return {"log": self.log, "query": query, "page": paginate(self.request, found)}


class OfPrecondition(AccessMixin):
    right = Right.BUILD

    @cached_property
    def precondition(self) -> Precondition:
        return get_object_or_404(preconditions_of(self.actor).select_related("system"), id=self.kwargs["id"])

    @cached_property
    def link(self) -> Link | None:
        return links_of(self.actor).filter(precondition=self.precondition).first()


class LinkPage(OfPrecondition, FormPage):
    template_name = "logs/link.html"

    @cached_property
    def log(self) -> Log | None:
        """The one that the address names, the linked one, or the latest."""
        if chosen := self.request.POST.get("log") or self.request.GET.get("log"):
            try:
                log_id = UUID(chosen)
            except ValueError:
                raise Http404 from None
            return get_log(self.actor, log_id)
        return self.link.log if self.link else logs_of(self.actor).first()

    def get_form(self, form_class: Any = None) -> forms.Form:
        if not self.log:
            return forms.Form(**self.get_form_kwargs())
        kept = ("first", "last", "trials", "hours", "people") if self.link and self.link.log == self.log else ()
        initial = {name: getattr(self.link, name) for name in kept}
        if self.link and kept and not self.link.may_become_frequency:
            initial["writes"] = self.link.writes or (NORMAL if self.link.is_impact else CHANCE)
        options = {**self.get_form_kwargs(), "initial": initial}
        return LinkForm(log=self.log, precondition=self.precondition, **options)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            precondition=self.precondition,
            system=self.precondition.system,
            link=self.link,
            prior=Prior.of(self.precondition.record),
            log=self.log,
            estimate=stored_summary(self.log).outcome()[0] if self.log else None,
            logs=logs_of(self.actor).order_by("name"),
            **context,
        )

    def save(self, form: LinkForm) -> str:
        if not self.log:
            raise Http404
        given = dict(form.cleaned_data)
        susceptibility: dict[str, float] = {key: given.pop(key) for key in ("core", "spread") if key in given}
        links.link_precondition(
            actor=self.actor, log=self.log, precondition=self.precondition, susceptibility=susceptibility, **given
        )
        messages.success(self.request, gettext("The precondition now follows the log."))
        return self.precondition.get_absolute_url()


class Unlink(OfPrecondition, View):
    def post(self, request: HttpRequest, **_: Any) -> HttpResponse:
        precondition = self.precondition
        if self.link:
            links.unlink(actor=self.actor, link=self.link)
        else:
            links.forget_log(actor=self.actor, precondition=precondition)
        messages.success(request, gettext("The link is removed. The precondition keeps its figure."))
        return redirect(precondition)
