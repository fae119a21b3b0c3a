"""The forms and actions that belong to a system as a whole."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext

from zos_web.engine.problems import InputError
from zos_web.i18n import N_
from zos_web.systems import services
from zos_web.systems.forms import whole
from zos_web.systems.forms.pieces import Piece, Values
from zos_web.systems.forms.record_form import RecordForm
from zos_web.systems.views.base import SystemAction
from zos_web.systems.views.record_page import RecordPage

MAX_PROBLEMS_SHOWN = 5


class KeysPage(RecordPage):
    """Edits top-level keys of the model file."""

    title: str
    about = ""
    preview_route = ""

    def old_record(self) -> Values:
        return self.base_document

    def save(self, form: RecordForm, seen: int) -> None:
        services.save_keys(actor=self.actor, system=self.system, values=form.reading.changes, base=seen)

    def outcome_titles(self) -> dict[str, str]:
        """Those that the form started with stay on offer, so that a choice of one is never dropped unseen."""
        return {
            name: model.label_of(name) for model in (self.base.model, self.system.head.model) for name in model.outcomes
        }

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {
            **super().get_context_data(**kwargs),
            "title": gettext(self.title),
            "preview_url": self.preview_route and reverse(self.preview_route, args=[self.system.id]),
            "lead": self.about and gettext(self.about),
        }


class CoverPage(KeysPage):
    template_name = "systems/cover.html"
    preview_route = "systems:preview_cover"
    title = N_("Cover")
    about = N_("The terms of insurance. With them, a run also gives the premium.")

    def layout(self) -> list[Piece]:
        return whole.cover(self.outcome_titles())


class WorkforcePage(KeysPage):
    preview_route = "systems:preview_workforce"
    title = N_("Workforce")
    about = N_(
        "Who works here, and what their injuries and illnesses cost. A case takes an outcome or a measure of its own."
    )

    def layout(self) -> list[Piece]:
        return whole.workforce(self.outcome_titles())


class SettingsPage(KeysPage):
    template_name = "systems/settings.html"
    title = N_("Settings")

    def layout(self) -> list[Piece]:
        return whole.settings()


class Button(SystemAction):
    """An action with no form of its own: what it refuses is said on the model's page."""

    def act(self) -> str:
        """Returns what to tell the user."""
        raise NotImplementedError

    def next_url(self) -> str:
        return self.system.get_absolute_url()

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        try:
            messages.success(request, self.act())
        except InputError as error:
            for problem in error.problems[:MAX_PROBLEMS_SHOWN]:
                messages.error(request, problem.text(gettext))
            return redirect(self.system)
        return redirect(self.next_url())


class RemoveCover(Button):
    def act(self) -> str:
        services.save_keys(actor=self.actor, system=self.system, values={"cover": None}, base=self.sent_revision())
        return gettext("The cover is removed.")


class Turn(Button):
    def act(self) -> str:
        revision = services.turn_system(actor=self.actor, system=self.system, base=self.sent_revision())
        if revision.model.describes == "success":
            return gettext("The model now describes success.")
        return gettext("The model now describes failure.")


class Archive(Button):
    def act(self) -> str:
        archived = "back" not in self.request.POST
        services.archive_system(actor=self.actor, system=self.system, archived=archived)
        return gettext("The system is in the archive.") if archived else gettext("The system is back in the list.")


class DeleteSystem(Button):
    def act(self) -> str:
        services.delete_system(actor=self.actor, system=self.system)
        return gettext("Deleted {subject}").format(subject=self.system.name)

    def next_url(self) -> str:
        return "systems:list"
