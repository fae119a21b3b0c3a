"""The actions on a system that need no form."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext

from zos_web.engine.problems import InputError
from zos_web.systems import services
from zos_web.systems.views.base import SystemAction

MAX_PROBLEMS_SHOWN = 5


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
