from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from zos_web.engine.cluster.schema import MAX_ALIKE
from zos_web.engine.schema.fields import MAX_TEXT_LENGTH
from zos_web.engine.syntax.numbers import show_money
from zos_web.insurance.models import Quote
from zos_web.insurance.models.clusters import MAX_NAME_LENGTH
from zos_web.systems.forms.per_cent import refuse_per_cent
from zos_web.systems.models import Revision
from zos_web.web.forms import DateField, MoneyField, NumberField, WholeNumberField, language
from zos_web.web.templatetags.zos import moment


def _note() -> forms.CharField:
    return forms.CharField(
        label=_("Note"), required=False, max_length=MAX_TEXT_LENGTH, widget=forms.Textarea({"rows": 2})
    )


class PublicationForm(forms.Form):
    insurer = forms.CharField(
        label=_("Insurer"),
        help_text=_(
            "The name of its organisation in this service. Quotation marks and the legal form may be left out."
        ),
        max_length=200,
        widget=forms.TextInput({"list": "known-insurers", "autocomplete": "off"}),
    )
    revision = forms.IntegerField(label=_("Revision"), min_value=1, max_value=2**31 - 1, widget=forms.Select)

    def __init__(self, *, revisions: list[Revision], **options: Any) -> None:
        super().__init__(**options)
        choices = [(str(one.number), f"№ {one.number} · {moment(one.created_at)}") for one in revisions]
        self.fields["revision"].widget.choices = choices


class ModelFileForm(forms.Form):
    file = forms.FileField(
        label=_("Model file"),
        help_text=_("A ZOS model in JSON, with its cover inside."),
        widget=forms.FileInput({"accept": ".json,application/json"}),
    )


class ClusterForm(forms.Form):
    name = forms.CharField(label=_("Name of the cluster"), max_length=MAX_NAME_LENGTH)
    currency = forms.CharField(label=_("Currency"), initial="RUB", help_text=_("Every contract must be in it."))
    reserve = MoneyField(
        with_currency=True,
        label=_("Reserve"),
        initial=0,
        help_text=_("What you can pay out beyond the year's net premiums."),
    )
    confidence = NumberField(
        label=_("Confidence"),
        initial=0.95,
        help_text=_("How sure you want to be that the money lasts the year, such as 95 %."),
    )

    def clean_currency(self) -> str:
        return self.cleaned_data["currency"].upper()

    def clean(self) -> None:
        refuse_per_cent(self, "reserve")


class ContractForm(forms.Form):
    number = forms.CharField(
        label=_("Contract number"),
        help_text=_("Leave it blank to get the next one."),
        required=False,
        max_length=MAX_NAME_LENGTH,
    )
    policyholder = forms.CharField(label=_("Policyholder"), required=False, max_length=MAX_NAME_LENGTH)
    count = WholeNumberField(
        label=_("Number of objects"),
        help_text=_("Objects of one kind, each insured on these terms, that fail independently."),
        initial=1,
        min_value=1,
        max_value=MAX_ALIKE,
    )

    def clean(self) -> None:
        refuse_per_cent(self, "count")


class QuoteChoice(forms.ModelChoiceField):
    def label_from_instance(self, quote: Any) -> str:
        figures = {name: show_money(getattr(quote, name), language()) for name in ("sum_insured", "net")}
        return gettext("{name}: sum insured {sum_insured}, net premium {net} {currency}, {moment}").format(
            name=quote.name, currency=quote.currency, moment=moment(quote.created_at), **figures
        )


class NewContractForm(ContractForm):
    """From a cluster's page the quote is chosen; from a quote's page, the cluster."""

    MAX_OFFERED = 200
    field_order = ["cluster", "quote"]

    def __init__(self, *, quotes: Any = None, clusters: Any = None, **options: Any) -> None:
        super().__init__(**options)
        if quotes is not None:
            field = self.fields["quote"] = QuoteChoice(
                quotes, label=_("Quote"), help_text=_("For an older quote, make the contract from its own page.")
            )
            newest: list[Quote] = list(quotes[: self.MAX_OFFERED])
            field.widget.choices = [(quote.id, field.label_from_instance(quote)) for quote in newest]
        if clusters is not None:
            self.fields["cluster"] = forms.ModelChoiceField(clusters, label=_("Cluster"), empty_label=None)
        self.order_fields(self.field_order)


class EventForm(forms.Form):
    outcome = forms.ChoiceField(label=_("What happened"))
    occurred_on = DateField(label=_("Date of the event"), initial=timezone.localdate)
    loss = MoneyField(label=_("Loss"), with_currency=True, help_text=_("Before the deductible and the limit."))
    note = _note()

    def __init__(self, *, quote: Quote, **options: Any) -> None:
        super().__init__(**options)
        model = quote.covered_model
        self.fields["outcome"].choices = [(name, model.label_of(name)) for name in model.covered]  # type: ignore[attr-defined]

    def clean(self) -> None:
        refuse_per_cent(self, "loss")


class PayoutForm(forms.Form):
    amount = MoneyField(label=_("Amount paid"), with_currency=True)
    paid_on = DateField(label=_("Date of payment"), initial=timezone.localdate)
    note = _note()

    def clean(self) -> None:
        refuse_per_cent(self, "amount")
