from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from zos_web.engine.cluster.schema import MAX_ALIKE
from zos_web.engine.schema.fields import MAX_TEXT_LENGTH
from zos_web.engine.syntax.numbers import show_money
from zos_web.i18n import N_
from zos_web.insurance.models import Contract, Quote
from zos_web.insurance.models.clusters import MAX_NAME_LENGTH
from zos_web.systems.forms.elements import Element
from zos_web.systems.forms.groups import Nested, card, side_by_side
from zos_web.systems.forms.inputs import Input, Money, NameList, Share
from zos_web.systems.forms.per_cent import refuse_per_cent
from zos_web.systems.forms.repeaters import KeyedRepeater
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


def sharing_layout() -> list[Element]:
    figures = [
        Share("probability", N_("Probability in a year"), required=True),
        NameList("preconditions", N_("Preconditions"), N_("Their names, with commas between them."), required=True),
    ]
    shocks = KeyedRepeater(
        "shocks",
        N_("Shocks"),
        [Input("key", N_("Shock"), example=N_("For example: a flood"), required=True), Nested(figures, key="value")],
        add=N_("Add a shock"),
        help=N_("A shock strikes all contracts at once. When it comes, its preconditions hold in each that has them."),
        look="block",
    )
    layer = side_by_side(
        Money(
            "retention", N_("Retention"), N_("The reinsurer pays what the year's total exceeds it by."), required=True
        ),
        Money("limit", N_("Width of the layer"), N_("The most that the reinsurer pays."), example=N_("no limit")),
        Money("premium", N_("Reinsurance premium"), default=0),
    )
    return [card("", shocks), card(N_("Reinsurance"), Nested([layer], key="reinsurance", optional=True))]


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
    starts_on = DateField(label=_("First day of cover"), required=False)
    ends_on = DateField(
        label=_("Last day of cover"), required=False, help_text=_("An event outside these dates is refused.")
    )
    premium = MoneyField(
        label=_("Agreed net premium for one object"),
        with_currency=True,
        required=False,
        help_text=_("For the whole term. Leave it blank to take the quote's."),
    )
    plant = forms.CharField(
        label=_("Insured plant"),
        required=False,
        max_length=MAX_NAME_LENGTH,
        help_text=_("Give one name to the contracts that insure the same plant. They then meet the same cases."),
    )

    def clean(self) -> None:
        refuse_per_cent(self, "count")


class ImportForm(forms.Form):
    file = forms.FileField(label=_("File"), help_text=_("A table with a row for each contract, or a cluster file."))
    skip_unknown = forms.BooleanField(label=_("Skip columns that are not known"), required=False)
    sheet = forms.CharField(label=_("Sheet"), required=False, max_length=200)
    decimal = forms.ChoiceField(
        label=_("Decimal mark"), required=False, choices=[("", "—"), ("comma", "1,5"), ("point", "1.5")]
    )
    date_order = forms.ChoiceField(
        label=_("Order in dates"), required=False, choices=[("", "—"), ("dmy", "31/12/2025"), ("mdy", "12/31/2025")]
    )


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
    object_number = WholeNumberField(
        label=_("Which object"),
        help_text=_("Its number among the contract's objects, from 1."),
        required=False,
        min_value=1,
        max_value=MAX_ALIKE,
    )
    note = _note()

    def __init__(self, *, contract: Contract, **options: Any) -> None:
        super().__init__(**options)
        if contract.count == 1:
            del self.fields["object_number"]
        self.fields["outcome"].choices = list(contract.cases.items())  # type: ignore[attr-defined]

    def clean(self) -> None:
        refuse_per_cent(self, "loss")


class PayoutForm(forms.Form):
    amount = MoneyField(label=_("Amount paid"), with_currency=True)
    paid_on = DateField(label=_("Date of payment"), initial=timezone.localdate)
    note = _note()

    def clean(self) -> None:
        refuse_per_cent(self, "amount")
