from functools import cached_property
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext
from django.views import View

from zos_web.audit.services import record
from zos_web.engine.model.scenario import Scenario
from zos_web.engine.quantification.inputs import measure_losses, measure_preconditions
from zos_web.insurance import actions, selectors
from zos_web.insurance.forms import PublicationForm
from zos_web.insurance.services import publications as services
from zos_web.systems.models import System
from zos_web.systems.selectors import get_system
from zos_web.systems.wording import sentence
from zos_web.web.actor import Right
from zos_web.web.downloads import download
from zos_web.web.forms import language
from zos_web.web.pages import AccessMixin, FormPage, Page, paginate

MAX_REVISIONS = 200
MAX_DEFINITIONS = 100


class Publications(FormPage):
    right = Right.BUILD
    template_name = "insurance/publications.html"
    form_class = PublicationForm

    @cached_property
    def system(self) -> System:
        return get_system(self.actor, self.kwargs["id"])

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"revisions": self.system.revisions.defer("text")[:MAX_REVISIONS]}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        publications = selectors.publications_by(self.actor)
        return super().get_context_data(
            system=self.system,
            tab="publication",
            page=paginate(self.request, publications.filter(revision__system=self.system)),
            known=publications.order_by("insurer__name").values_list("insurer__name", flat=True).distinct(),
            **context,
        )

    def save(self, form: PublicationForm) -> str:
        publication = services.publish(actor=self.actor, system=self.system, **form.cleaned_data)
        text = gettext("Revision {number} is published to “{insurer}”.")
        messages.success(self.request, text.format(number=publication.revision.number, insurer=publication.insurer))
        return self.request.path


class Withdraw(AccessMixin, View):
    right = Right.BUILD

    def post(self, request: HttpRequest, id: UUID) -> HttpResponse:
        publication = get_object_or_404(selectors.publications_by(self.actor), id=id)
        services.withdraw(actor=self.actor, publication=publication)
        messages.success(request, gettext("The publication is withdrawn."))
        return redirect("insurance:publications", publication.revision.system_id)


class Published(Page):
    template_name = "insurance/published.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return {"page": paginate(self.request, selectors.publications_to(self.actor))}


class OnePublished(Page):
    """All that it shows comes from the published revision, and nothing from the system as it is now."""

    template_name = "insurance/publication.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        publication = get_object_or_404(selectors.publications_to(self.actor), id=self.kwargs["id"])
        model = publication.revision.model
        setting = Scenario(model)
        losses = {name: sum(kinds.values()) for name, kinds in measure_losses(setting).items()}
        definitions = {**model.outcomes, **model.events}
        page = paginate(self.request, list(model.preconditions), size=100)
        preconditions = [
            {"label": model.label_of(name), "source": model.preconditions[name].sources(gettext, language())}
            | (measure.negated() if model.preconditions[name].negated else measure).figures()
            for name, measure in measure_preconditions(setting, page.object_list).items()
        ]
        return {
            "publication": publication,
            "model": model,
            "definitions": [
                {
                    "label": model.label_of(name),
                    "sentence": sentence(model, definitions[name]),
                    "loss": losses.get(name),
                }
                for name in list(definitions)[:MAX_DEFINITIONS]
            ],
            "left_out": max(0, len(definitions) - MAX_DEFINITIONS),
            "preconditions": preconditions,
            "page": page,
        }


class PublishedFile(AccessMixin, View):
    def get(self, request: HttpRequest, id: UUID) -> HttpResponseBase:
        publication = get_object_or_404(selectors.publications_to(self.actor), id=id)
        record(self.actor, actions.PUBLISHED_EXPORTED, publication, after={"hash": publication.revision.hash})
        return download(publication.revision.text, f"{publication.name}.json", "application/json")
