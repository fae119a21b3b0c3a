from functools import cached_property
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext
from django.views import View

from zos_web.engine.problems import Place
from zos_web.insurance import selectors
from zos_web.insurance.forms import ContractForm, EventForm, NewContractForm, PayoutForm
from zos_web.insurance.models import Contract, InsuredEvent, Quote
from zos_web.insurance.services import contracts as services
from zos_web.insurance.services.clusters import values_of
from zos_web.insurance.views.clusters import InCluster
from zos_web.jobs.models import Status
from zos_web.web.actor import Right
from zos_web.web.pages import AccessMixin, FormPage, Page, paginate

FORM = "insurance/form.html"


class InContract(AccessMixin):
    right = Right.INSURE

    @cached_property
    def contract(self) -> Contract:
        return get_object_or_404(selectors.contracts_of(self.actor), id=self.kwargs["id"])


class InEvent(AccessMixin):
    right = Right.INSURE

    @cached_property
    def event(self) -> InsuredEvent:
        return get_object_or_404(selectors.events_of(self.actor), id=self.kwargs["id"])


class Contracts(InCluster, Page):
    template_name = "insurance/contracts.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        contracts = selectors.contracts_of(self.actor).filter(cluster=self.cluster)
        return {"cluster": self.cluster, "tab": "contracts", "page": paginate(self.request, contracts)}


class NewContract(InCluster, FormPage):
    template_name = "insurance/new_contract.html"
    form_class = NewContractForm

    @cached_property
    def quotes(self) -> Any:
        return selectors.listed_quotes(self.actor).filter(status=Status.DONE)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"quotes": self.quotes}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        back = reverse("insurance:contracts", args=[self.cluster.id])
        return super().get_context_data(
            cluster=self.cluster, back=back, lacks_quote=not self.quotes.exists(), **context
        )

    def save(self, form: NewContractForm) -> str:
        values = form.cleaned_data | {"quote": form.cleaned_data["quote"].id}
        services.add_contract(actor=self.actor, cluster=self.cluster, **values)
        messages.success(self.request, gettext("The contract is made."))
        return reverse("insurance:contracts", args=[self.cluster.id])


class ContractFromQuote(FormPage):
    right = Right.INSURE
    template_name = "insurance/new_contract.html"
    form_class = NewContractForm

    @cached_property
    def quote(self) -> Quote:
        return get_object_or_404(selectors.listed_quotes(self.actor), id=self.kwargs["id"])

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"clusters": selectors.clusters_of(self.actor)}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        lacks_cluster = not selectors.clusters_of(self.actor).exists()
        back = self.quote.get_absolute_url()
        return super().get_context_data(quote=self.quote, back=back, lacks_cluster=lacks_cluster, **context)

    def field_for(self, place: Place) -> str | None:
        return "cluster" if place == ("quote",) else None

    def save(self, form: NewContractForm) -> str:
        contract = services.add_contract(actor=self.actor, quote=self.quote.id, **form.cleaned_data)
        messages.success(self.request, gettext("The contract is made."))
        return reverse("insurance:contracts", args=[contract.cluster_id])


class OneContract(InContract, Page):
    template_name = "insurance/contract.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        page = paginate(self.request, selectors.events_of(self.actor).filter(contract=self.contract))
        return {"contract": self.contract, "cluster": self.contract.cluster, "page": page}


class EditContract(InContract, FormPage):
    template_name = FORM
    form_class = ContractForm

    def get_initial(self) -> dict[str, Any]:
        return values_of(self.contract, services.CONTRACT_FIELDS)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            heading=gettext("Change the contract"),
            cluster=self.contract.cluster,
            contract=self.contract,
            back=self.contract.get_absolute_url(),
            delete=reverse("insurance:delete-contract", args=[self.contract.id]),
            question=gettext("Delete this contract? Its quote will stay."),
            **context,
        )

    def save(self, form: ContractForm) -> str:
        return services.change_contract(
            actor=self.actor, contract=self.contract, **form.cleaned_data
        ).get_absolute_url()


class DeleteContract(InContract, View):
    def post(self, request: HttpRequest, id: UUID) -> HttpResponse:
        services.delete_contract(actor=self.actor, contract=self.contract)
        messages.success(request, gettext("The contract is deleted."))
        return redirect("insurance:contracts", self.contract.cluster_id)


class OnePlant(InContract, View):
    def post(self, request: HttpRequest, id: UUID) -> HttpResponse:
        services.take_as_one_plant(actor=self.actor, contract=self.contract)
        messages.success(request, gettext("The contracts are taken as one plant."))
        return redirect(self.contract.cluster)


class Events(InCluster, Page):
    template_name = "insurance/events.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        events = selectors.events_of(self.actor).filter(contract__cluster=self.cluster)
        return {"cluster": self.cluster, "tab": "events", "page": paginate(self.request, events)}


class NewEvent(InContract, FormPage):
    template_name = FORM
    form_class = EventForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"contract": self.contract}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            heading=gettext("Record an insured event"),
            cluster=self.contract.cluster,
            contract=self.contract,
            back=self.contract.get_absolute_url(),
            **context,
        )

    def save(self, form: EventForm) -> str:
        return services.record_event(actor=self.actor, contract=self.contract, **form.cleaned_data).get_absolute_url()


class OneEvent(InEvent, FormPage):
    """Its form records a payout."""

    template_name = "insurance/event.html"
    form_class = PayoutForm

    def get_initial(self) -> dict[str, Any]:
        return {"amount": self.event.outstanding}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        contract = self.event.contract
        return super().get_context_data(event=self.event, contract=contract, cluster=contract.cluster, **context)

    def save(self, form: PayoutForm) -> str:
        services.record_payout(actor=self.actor, event=self.event, **form.cleaned_data)
        messages.success(self.request, gettext("The payout is recorded."))
        return self.event.get_absolute_url()


class EditEvent(InEvent, FormPage):
    template_name = FORM
    form_class = EventForm

    def get_initial(self) -> dict[str, Any]:
        return values_of(self.event, services.EVENT_FIELDS)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"contract": self.event.contract}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            heading=gettext("Change the insured event"),
            cluster=self.event.contract.cluster,
            contract=self.event.contract,
            back=self.event.get_absolute_url(),
            delete=reverse("insurance:delete-event", args=[self.event.id]),
            question=gettext("Delete this insured event?"),
            **context,
        )

    def save(self, form: EventForm) -> str:
        return services.change_event(actor=self.actor, event=self.event, **form.cleaned_data).get_absolute_url()


class DeleteEvent(InEvent, View):
    def post(self, request: HttpRequest, id: UUID) -> HttpResponse:
        services.delete_event(actor=self.actor, event=self.event)
        messages.success(request, gettext("The insured event is deleted."))
        return redirect(self.event.contract)


class DeletePayout(AccessMixin, View):
    right = Right.INSURE

    def post(self, request: HttpRequest, id: UUID) -> HttpResponse:
        payout = get_object_or_404(selectors.payouts_of(self.actor), id=id)
        services.delete_payout(actor=self.actor, payout=payout)
        messages.success(request, gettext("The payout is deleted."))
        return redirect(payout.event)
