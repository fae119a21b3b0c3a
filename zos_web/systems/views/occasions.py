"""“How many times a year is this job done?”, for an outcome whose figures are chances on one occasion."""

from functools import cached_property, partial
from typing import Any

from django.http import Http404, HttpRequest
from django.utils.translation import gettext

from zos_web.i18n import N_
from zos_web.systems import services
from zos_web.systems.documents import Document
from zos_web.systems.forms import layouts
from zos_web.systems.forms.elements import Element, Values
from zos_web.systems.forms.groups import Branch, Switch, card
from zos_web.systems.forms.inputs import Choice, Input, Number
from zos_web.systems.forms.record_form import RecordForm
from zos_web.systems.naming import Namer
from zos_web.systems.tree_starts import start_tree, tree_to_start
from zos_web.systems.views.record_page import RecordPage


class AddOccasions(RecordPage):
    """For an end of an event tree, the answer starts the whole tree. `tree` in the query chooses among several."""

    template_name = "systems/occasions.html"

    def setup(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().setup(request, *args, **kwargs, system_id=kwargs["id"])
        self.outcome = kwargs["name"]

    @cached_property
    def tree(self) -> str | None:
        model, asked = self.base.model, self.request.GET.get("tree")
        if asked and (asked not in model.event_trees or self.outcome not in model.event_trees[asked].ends):
            raise Http404
        return asked or tree_to_start(model, self.outcome)

    def layout(self) -> list[Element]:
        model = self.base.model
        if self.outcome not in model.outcomes:
            raise Http404
        jobs = {name: model.label_of(name) for name, one in model.preconditions.items() if one.frequency is not None}
        return _initiating_event(jobs) if self.tree else layouts.occasions(jobs)

    def old_record(self) -> Values:
        return {}

    def save(self, form: RecordForm, seen: int) -> None:
        record = form.record
        name = record.get("same") or Namer("preconditions", self.system.head.model).name_for(record["label"])
        form.root = ("preconditions", name)
        add = (
            partial(start_tree, tree=self.tree) if self.tree else partial(services.add_occasions, outcome=self.outcome)
        )
        add(
            actor=self.actor,
            system=self.system,
            initiator=name,
            record=None if "same" in record else record,
            base=seen,
        )

    def excerpt(self, document: Document, form: RecordForm) -> Document:
        section, wanted = ("event_trees", self.tree) if self.tree else ("outcomes", self.outcome)
        return {section: {name: one for name, one in document.get(section, {}).items() if name == wanted}}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        model = self.base.model
        if self.tree:
            title, tree = gettext("How many times a year does it start?"), model.event_trees[self.tree]
            return {**super().get_context_data(**kwargs), "title": title, "tree": tree.label or self.tree}
        return {
            **super().get_context_data(**kwargs),
            "title": gettext("How many times a year is this job done?"),
            "outcome": model.label_of(self.outcome),
            "jobs": [model.label_of(name) for name in model.initiators_of([self.outcome])],
        }


def _initiating_event(known: dict[str, str]) -> list[Element]:
    new: list[Element] = [
        Input("label", N_("The initiating event"), example=N_("For example: loss of power"), required=True),
        Number("frequency", N_("How many times a year"), required=True),
        Input("source", N_("Source of the figures")),
    ]
    if not known:
        return [card("", *new)]
    same = Choice("same", N_("The initiating event"), choices=known, required=True)
    branches = [Branch("new", N_("A new event"), new), Branch("same", N_("An event that the model has"), [same])]
    return [card("", Switch("job", N_("What starts the tree?"), branches, which=lambda record: "new", look="tabs"))]
