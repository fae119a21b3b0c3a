"""What the pages of one system share."""

from functools import cached_property
from typing import Any

from django.http import Http404

from zos_web.systems.models import System
from zos_web.systems.sections import SECTIONS, ModelSection
from zos_web.systems.selectors import get_system
from zos_web.web.actor import Right
from zos_web.web.pages import Page


class SystemPage(Page):
    tab = "model"
    write_right = Right.BUILD

    @cached_property
    def system(self) -> System:
        return get_system(self.actor, self.kwargs["system_id"])

    @cached_property
    def section(self) -> ModelSection:
        if self.kwargs["section"] not in SECTIONS:
            raise Http404
        return SECTIONS[self.kwargs["section"]]

    version_fields = ("base", "seen")

    def sent_revision(self, field: str = "base") -> int:
        """The revision that the form was made from. With none, 0: it counts as made from an unknown one."""
        sent = self.request.POST.get(field, "")
        return int(sent) if sent.isascii() and sent.isdigit() and len(sent) < 10 else 0

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {**super().get_context_data(**kwargs), "system": self.system, "tab": self.tab}


class SystemAction(SystemPage):
    http_method_names = ["post"]
