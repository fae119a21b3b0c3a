"""The pages that edit top-level keys of the model file: its cover, its workforce and its settings."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext

from zos_web.systems import services
from zos_web.systems.forms import top_level
from zos_web.systems.forms.elements import Element, Values
from zos_web.systems.forms.record_form import RecordForm
from zos_web.systems.sections import SINGLE_SECTIONS, SingleSection
from zos_web.systems.views.record_page import RecordPage


class TopLevelPage(RecordPage):
    def old_record(self) -> Values:
        return self.base_document

    def save(self, form: RecordForm, seen: int) -> None:
        services.save_keys(actor=self.actor, system=self.system, values=form.edit.changes, base=seen)


class SingleSectionPage(TopLevelPage):
    single: SingleSection

    def layout(self) -> list[Element]:
        # The outcomes that the form started with stay on offer, so that a choice of one is never dropped unseen.
        models = (self.base.model, self.system.head.model)
        return self.single.layout({name: model.label_of(name) for model in models for name in model.outcomes}, models)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {
            **super().get_context_data(**kwargs),
            "title": gettext(self.single.title),
            "lead": gettext(self.single.about),
            "preview_url": reverse(f"systems:preview_{self.single.key}", args=[self.system.id]),
        }


class CoverPage(SingleSectionPage):
    template_name = "systems/cover.html"
    single = SINGLE_SECTIONS["cover"]
    step = "cover"


class WorkforcePage(SingleSectionPage):
    single = SINGLE_SECTIONS["workforce"]


class SettingsPage(TopLevelPage):
    template_name = "systems/settings.html"

    def layout(self) -> list[Element]:
        return top_level.settings()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {**super().get_context_data(**kwargs), "title": gettext("Settings")}
