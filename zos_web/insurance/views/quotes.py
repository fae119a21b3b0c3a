import uuid
from functools import cached_property
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext
from django.views import View

from zos_web.engine.model.records import BASES
from zos_web.engine.problems import InputError, Place
from zos_web.engine.stored_results import completed
from zos_web.formats.model_file import parse_model_file
from zos_web.i18n import N_
from zos_web.insurance import selectors
from zos_web.insurance.forms import ModelFileForm
from zos_web.insurance.models import Quote
from zos_web.insurance.services import quotes as services
from zos_web.jobs.services import wait
from zos_web.presentation import conclusions, insurance, premium_reasons, protections, units
from zos_web.presentation.assessment import Assessment
from zos_web.systems.forms.record_form import RecordForm
from zos_web.systems.forms.top_level import cover as cover_layout
from zos_web.systems.models import Revision
from zos_web.systems.selectors import systems_of, with_heads
from zos_web.web.actor import Right
from zos_web.web.errors import TooLarge
from zos_web.web.forms import add_problems
from zos_web.web.pages import AccessMixin, FormPage, Page, paginate

# Most quotes are ready sooner than this, so their page opens with the answer.
SHORT_WAIT = 0.5


class Quotes(Page):
    template_name = "insurance/quotes.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        page = paginate(self.request, selectors.listed_quotes(self.actor))
        return {"page": page, "rows": [(quote, gettext(BASES[quote.terms.basis])) for quote in page]}


class ChooseSubject(FormPage):
    right = Right.QUOTE
    template_name = "insurance/choose_subject.html"
    form_class = ModelFileForm

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        systems = with_heads(systems_of(self.actor)).filter(archived=False, head__missing_count=0)
        published = selectors.publications_to(self.actor)
        return super().get_context_data(
            page=paginate(self.request, systems, size=20), published=published[:20], **context
        )

    def field_for(self, place: Place) -> str:
        return "file"

    def save(self, form: ModelFileForm) -> str:
        file, limit = form.cleaned_data["file"], settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if file.size > limit:
            raise TooLarge.of(N_("a model file is at most {size} MB"), size=limit // 2**20)
        quote = services.request_quote(actor=self.actor, model=parse_model_file(file.read()))
        wait(quote, SHORT_WAIT)
        return quote.get_absolute_url()


class NewQuote(FormPage):
    """Starts from the model's own cover, or with `?like=` from that of an earlier quote."""

    right = Right.QUOTE
    template_name = "insurance/new_quote.html"

    @cached_property
    def revision(self) -> Revision:
        revision = selectors.revision_to_quote(self.actor, self.kwargs["id"], self.kwargs.get("number"))
        services.require_outcomes(revision.complete_model())
        return revision

    def get_form(self, form_class: Any = None) -> RecordForm:
        model = self.revision.model
        cover = model.cover.model_dump(exclude_unset=True) if model.cover else None
        if "like" in self.request.GET:
            try:
                like = uuid.UUID(self.request.GET["like"])
            except ValueError:
                raise Http404 from None
            cover = get_object_or_404(selectors.listed_quotes(self.actor), id=like).cover
        layout = cover_layout({name: model.label_of(name) for name in model.outcomes}, [model])
        return RecordForm(layout, {"cover": cover} if cover else {}, self.get_form_kwargs().get("data"))

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(revision=self.revision, name=self.revision.model.name, **context)

    def form_valid(self, form: Any) -> HttpResponse:
        cover = form.record.get("cover") or {}
        subject: dict[str, Any] = {"system": self.revision.system_id, "revision": self.revision.number}
        try:
            quote = services.request_quote(actor=self.actor, cover=cover, **subject)
        except InputError as error:
            add_problems(form, error)
            return self.form_invalid(form)
        wait(quote, SHORT_WAIT)
        return redirect(quote)


class OneQuote(Page):
    template_name = "insurance/quote.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        quote = get_object_or_404(selectors.listed_quotes(self.actor), id=self.kwargs["id"])
        context = {"quote": quote, "may_vary": self._may_vary(quote)}
        if result := quote.result:
            context |= _explanation(quote, completed(result))
            context["recomputation"] = quote.recomputations.first()
            context["contracts"] = selectors.contracts_of(self.actor).filter(quote=quote)[:20]
        return context

    def _may_vary(self, quote: Quote) -> bool:
        if quote.system_id is None:
            return False
        try:
            selectors.revision_to_quote(self.actor, quote.system_id, quote.revision_number)
        except selectors.NotFound:
            return False
        return True


def _explanation(quote: Quote, result: Any) -> dict[str, Any]:
    model, premium = quote.model, result["premium"]
    assessment = Assessment(quote.covered_model, result)
    explanation: Any = quote.explanation or {}
    drivers, effects = explanation.get("drivers") or [], explanation.get("protections") or {}
    return {
        "premium": premium,
        "warnings": [*(problem.text(gettext) for problem in quote.misread), *conclusions.warnings(assessment)],
        "reasons": premium_reasons.reasons(assessment),
        "is_yearly": units.is_yearly(assessment.period(assessment.model.insured)),
        "is_per_occasion": assessment.period(assessment.model.insured) == "occasion",
        "stages": insurance.stages(assessment),
        "terms": quote.terms,
        "is_unexplained": bool(explanation) and explanation["drivers"] is None,
        "about_payouts": insurance.about_payouts(assessment),
        "is_success_model": model.describes == "success",
        "joint": [" + ".join(map(model.label_of, group)) for group in quote.terms.joint],
        "bases": [
            {
                "title": gettext(BASES[basis]),
                "meaning": gettext(insurance.MEANINGS[basis]),
                "net": premium["by_basis"][basis],
                "chosen": basis == premium["basis"],
            }
            for basis in premium["by_basis"]
        ],
        "cases": [
            {
                **assessment.harm(name),
                **case,
                "label": model.label_of(name),
                "unit": units.unit_name(assessment.unit(name)),
            }
            for name, case in premium["cases"].items()
        ],
        "drivers": [driver | {"label": model.label_of(driver["precondition"])} for driver in drivers],
        "protections": [effect | {"label": model.protections[name].label or name} for name, effect in effects.items()],
        "protected": protections.outcomes_after(
            assessment, [(model.protections[name].label or name, one.get("outcomes")) for name, one in effects.items()]
        ),
    }


class Recompute(AccessMixin, View):
    right = Right.QUOTE

    def post(self, request: HttpRequest, id: uuid.UUID) -> HttpResponse:
        quote = get_object_or_404(selectors.quotes_of(self.actor), id=id)
        wait(services.recompute(actor=self.actor, quote=quote), SHORT_WAIT)
        return redirect(f"{quote.get_absolute_url()}#record")
