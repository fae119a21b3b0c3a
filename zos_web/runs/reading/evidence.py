"""A precondition's evidence in one line."""

from typing import Any

from django.utils.translation import gettext

from zos_web.engine.evidence import Evidence
from zos_web.engine.evidence.exceedance import Exceedance, Quantity
from zos_web.engine.evidence.probit import HARM_MODELS, Probit
from zos_web.engine.syntax.expressions import Expression
from zos_web.i18n import N_
from zos_web.systems.wording import SHAPES, TERMS
from zos_web.web.templatetags.zos import number

_LAWS = {
    "lognormal": N_("lognormal, median {median}, σ {sigma}"),
    "weibull": N_("Weibull, scale {scale}, shape {shape}"),
    "uniform": N_("uniform from {low} to {high}"),
    "exponential": N_("exponential, mean {mean}"),
}


def describe_evidence(evidence: Evidence) -> str:
    if evidence.kind in ("possibility", "probability"):
        stated = (
            (gettext("probability {value}"), evidence.probability),
            (gettext("possibility {value}"), evidence.possibility),
            (gettext("necessity {value}"), evidence.necessity),
        )
        return "; ".join(text.format(value=_shown(value)) for text, value in stated if value is not None)
    if evidence.rate:
        text = _filled(gettext("rate {value}, running time {time}"), evidence.rate)
        return text + (" ({} … {})".format(*map(_shown, evidence.rate.bounds)) if evidence.rate.bounds else "")
    if evidence.interval:
        low, high = map(_shown, evidence.interval)
        return gettext("probability from {low} to {high}").format(low=low, high=high)
    if fuzzy := evidence.fuzzy:
        spreads = "".join(f"; {'5.56 %' if one is None else _shown(one)}" for one in (fuzzy.left, fuzzy.right))
        terms = _shown(fuzzy.mode) + ("" if fuzzy.left is fuzzy.right is None else spreads)
        return gettext("fuzzy number ({terms}), {shape}").format(
            terms=terms, shape=gettext(SHAPES[fuzzy.shape]).lower()
        )
    if evidence.counts:
        return _filled(gettext("counted: {events} of {trials}"), evidence.counts)
    if evidence.experts:
        opinions = [
            (f"{one.label} — " if one.label else "")
            + gettext(TERMS[one.term]).lower()
            + ("" if one.weight == 1 else f" × {_shown(one.weight)}")
            for one in evidence.experts.opinions
        ]
        return gettext("expert opinions: {terms}").format(terms="; ".join(opinions))
    if evidence.exceedance:
        return _exceedance(evidence.exceedance)
    return _probit(evidence.probit) if evidence.probit else ""


def _exceedance(known: Exceedance) -> str:
    unit = f" {known.unit}" if known.unit else ""
    text = gettext("impact {impact} against susceptibility {susceptibility}").format(
        impact=_quantity(known.impact) + unit, susceptibility=_quantity(known.susceptibility) + unit
    )
    if known.attenuation != 1:
        text += "; " + _filled(gettext("attenuation {attenuation}"), known)
    if known.form == "linear":
        text += "; " + gettext("linear form")
    return text + ("" if known.k == 3 else f"; k = {_shown(known.k)}")


def _quantity(known: Quantity) -> str:
    if known.law != "normal":
        return f"({_filled(gettext(_LAWS[known.law]), known)})"
    if known.spread is None:
        return _filled(gettext("{core} (accuracy class {accuracy_class} on a scale of {full_scale})"), known)
    return _filled("{core} ± {spread}", known)


def _probit(known: Probit) -> str:
    harm = HARM_MODELS.get(known.model)
    exposure = _shown(known.intensity) + (f" {gettext(harm.intensity_unit)}" if harm else "")
    if known.time is not None:
        exposure += f"; {_shown(known.time)}" + (f" {gettext(harm.time_unit)}" if harm and harm.time_unit else "")
    name = gettext(harm.title) if harm else _filled("a = {a}; b = {b}", known)
    if known.exponent is not None:
        name += f"; n = {_shown(known.exponent)}"
    return gettext("probit model “{name}”: {exposure}").format(name=name, exposure=exposure)


def _filled(template: str, record: Any) -> str:
    return template.format_map({key: _shown(value) for key, value in record if isinstance(value, float | Expression)})


def _shown(value: float | Expression) -> str:
    return value.text if isinstance(value, Expression) else number(value, 6)
