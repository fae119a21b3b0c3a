"""“How many times a year is this job done?”, for an outcome whose figures are chances on one occasion."""

from typing import Any

from django.http import Http404, HttpRequest
from django.utils.translation import gettext

from zos_web.systems import services
from zos_web.systems.documents import Document
from zos_web.systems.forms import layouts
from zos_web.systems.forms.elements import Element, Values
from zos_web.systems.forms.record_form import RecordForm
from zos_web.systems.naming import Namer
from zos_web.systems.views.record_page import RecordPage


class AddOccasions(RecordPage):
    template_name = "systems/occasions.html"

    def setup(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().setup(request, *args, **kwargs, system_id=kwargs["id"])
        self.outcome = kwargs["name"]

    def layout(self) -> list[Element]:
        model = self.base.model
        if self.outcome not in model.outcomes:
            raise Http404
        jobs = (name for name, one in model.preconditions.items() if one.frequency is not None)
        return layouts.occasions({name: model.label_of(name) for name in jobs})

    def old_record(self) -> Values:
        return {}

    def save(self, form: RecordForm, seen: int) -> None:
        record = form.record
        name = record.get("same") or Namer("preconditions", self.system.head.model).name_for(record["label"])
        form.root = ("preconditions", name)
        services.add_occasions(
            actor=self.actor,
            system=self.system,
            outcome=self.outcome,
            initiator=name,
            record=None if "same" in record else record,
            base=seen,
        )

    def excerpt(self, document: Document, form: RecordForm) -> Document:
        return {"outcomes": {name: one for name, one in document.get("outcomes", {}).items() if name == self.outcome}}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        model = self.base.model
        return {
            **super().get_context_data(**kwargs),
            "title": gettext("How many times a year is this job done?"),
            "outcome": model.label_of(self.outcome),
            "jobs": [model.label_of(name) for name in model.initiators_of([self.outcome])],
        }
