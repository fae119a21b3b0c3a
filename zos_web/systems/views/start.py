"""The list of systems, and the ways to start one."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext

from zos_web import library
from zos_web.engine import warning_codes
from zos_web.engine.model.records import FORMAT
from zos_web.engine.problems import InputError, Place
from zos_web.systems import services
from zos_web.systems.files import import_system
from zos_web.systems.forms.start import BlankForm, ImportForm
from zos_web.systems.naming import Namer
from zos_web.systems.selectors import systems_of, with_heads
from zos_web.systems.views.base import SystemAction
from zos_web.web.actor import Right
from zos_web.web.forms import add_problems, language
from zos_web.web.pages import FormPage, Page, paginate

MAX_COPIES_OFFERED = 5
MAX_WARNINGS_SHOWN = 10


class SystemList(Page):
    template_name = "systems/list.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        query, archived = self.request.GET.get("q", "").strip(), "archived" in self.request.GET
        own = systems_of(self.actor)
        found = own.filter(archived=archived, search__contains=query.casefold())
        return {
            "page": paginate(self.request, with_heads(found)),
            "query": query,
            "archived": archived,
            "has_archive": own.filter(archived=True).exists(),
        }


class StartPage(FormPage):
    right = Right.BUILD
    template_name = "systems/new.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = super().get_context_data(**kwargs)["form"]
        return {
            "blank_form": form if isinstance(form, BlankForm) else BlankForm(),
            "import_form": form if isinstance(form, ImportForm) else ImportForm(),
            "library": library.catalogue(language()),
            "recent": systems_of(self.actor).filter(archived=False)[:MAX_COPIES_OFFERED],
        }


class NewSystem(StartPage):
    form_class = BlankForm

    def field_for(self, place: Place) -> str | None:
        return "outcome" if place[:1] == ("outcomes",) else None

    def save(self, form: forms.Form) -> str:
        outcome = form.cleaned_data["outcome"]
        document = {"format": FORMAT, "name": form.cleaned_data["name"], "preconditions": {}}
        document["outcomes"] = Namer("outcomes").drafts([outcome] if outcome else [])
        system = services.create_system(actor=self.actor, document=document)
        return system.get_absolute_url()


class ImportSystem(StartPage):
    form_class = ImportForm

    def save(self, form: forms.Form) -> str | HttpResponse:
        files = [(upload.name, upload.read()) for upload in form.cleaned_data["uploads"]]
        try:
            system, warnings = import_system(actor=self.actor, files=files)
        except InputError as error:
            add_problems(form, error, lambda place: "uploads")
            return self.form_invalid(form)
        for warning in warnings[:MAX_WARNINGS_SHOWN]:
            messages.warning(self.request, warning_codes.describe(warning, gettext, language()))
        if left := len(warnings[MAX_WARNINGS_SHOWN:]):
            messages.warning(self.request, gettext("More warnings: {count}.").format(count=left))
        return system.get_absolute_url()


class FromLibrary(Page):
    right = Right.BUILD
    http_method_names = ["post"]

    def post(self, request: HttpRequest) -> HttpResponse:
        key = request.POST.get("key", "")
        if key not in library.KEYS:
            raise Http404
        return redirect(services.create_system(actor=self.actor, document=library.load(key, language())))


class CopySystem(SystemAction):
    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        name = gettext("{name} (copy)").format(name=self.system.name)
        return redirect(services.copy_system(actor=self.actor, system=self.system, name=name))
