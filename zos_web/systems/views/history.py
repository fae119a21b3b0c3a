"""A system's revisions: their list, what each changed, restoring one, and downloading one."""

from functools import cached_property
from itertools import islice
from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.utils.translation import gettext

from zos_web.engine.problems import InputError
from zos_web.formats.openpsa.writer import write_openpsa
from zos_web.systems import services
from zos_web.systems.changes import changes
from zos_web.systems.files import record_export
from zos_web.systems.models import Revision
from zos_web.systems.selectors import get_revision
from zos_web.systems.views.base import SystemPage
from zos_web.systems.views.buttons import Button
from zos_web.web import turns
from zos_web.web.downloads import download
from zos_web.web.pages import paginate

MAX_CHANGES_SHOWN = 500


class RevisionList(SystemPage):
    template_name = "systems/revisions.html"
    tab = "revisions"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {
            **super().get_context_data(**kwargs),
            "page": paginate(self.request, self.system.revisions.defer("text")),
        }


class OfRevision(SystemPage):
    tab = "revisions"

    @cached_property
    def revision(self) -> Revision:
        return get_revision(self.actor, self.kwargs["system_id"], self.kwargs["number"])


class RevisionPage(OfRevision):
    """Against the revision before it or, with `?against=current`, what restoring it would change."""

    template_name = "systems/revision.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        revision, to_restore = self.revision, self.request.GET.get("against") == "current"
        other = self.system.head if to_restore else self.system.revisions.filter(number=revision.number - 1).first()
        lines = list(islice(changes(other.document if other else {}, revision.document), MAX_CHANGES_SHOWN + 1))
        return {
            **super().get_context_data(**kwargs),
            "revision": revision,
            "to_restore": to_restore,
            "lines": lines[:MAX_CHANGES_SHOWN],
            "cut": len(lines) > MAX_CHANGES_SHOWN,
        }


class Restore(Button):
    def act(self) -> str:
        number = self.kwargs["number"]
        services.restore_revision(actor=self.actor, system=self.system, number=number, base=self.sent_revision())
        return gettext("Restored revision {subject}").format(subject=number)


class DownloadModel(OfRevision):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        record_export(self.actor, self.revision, "zos/1")
        return download(self.revision.text, f"{self.revision.system.name}.json", "application/json")


class OpenPsaPage(OfRevision):
    """Says what the format cannot carry, before the file is taken."""

    template_name = "systems/openpsa.html"
    tab = "model"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = {**super().get_context_data(**kwargs), "revision": self.revision}
        turns.heavy()
        try:
            return {**context, "omitted": write_openpsa(self.revision.document).omitted}
        except InputError as error:
            return {**context, "problems": error.problems}


class DownloadOpenPsa(OfRevision):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        turns.heavy()
        exported = write_openpsa(self.revision.document)
        record_export(self.actor, self.revision, "Open-PSA")
        return download(exported.xml, f"{self.revision.system.name}.xml", "application/xml")
