"""The model file's keys and values in the words of the page."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext

from zos_web.engine.evidence import KINDS
from zos_web.engine.evidence.exceedance import LAW_FIELDS
from zos_web.engine.evidence.probit import HARM_MODELS
from zos_web.engine.model.records import Event, Model
from zos_web.engine.syntax.formulas import Gate
from zos_web.engine.syntax.numbers import show_exact, show_number
from zos_web.engine.views.words import read_formula
from zos_web.i18n import N_
from zos_web.web.forms import language

KIND_TITLES = {
    "probability": N_("Probability"),
    "possibility": N_("Possibility"),
    "rate": N_("Failure rate"),
    "counts": N_("Counted cases"),
    "interval": N_("Interval"),
    "fuzzy": N_("Fuzzy number"),
    "experts": N_("Expert opinions"),
    "exceedance": N_("Exceedance"),
    "probit": N_("Probit model"),
}
SHAPES = {
    "triangular": N_("Triangular"),
    "hyperbolic": N_("Hyperbolic"),
    "exponential": N_("Exponential"),
    "gaussian": N_("Gaussian"),
}
TERMS = {
    "VL": N_("Very low"),
    "L": N_("Low"),
    "FL": N_("Fairly low"),
    "M": N_("Medium"),
    "FH": N_("Fairly high"),
    "H": N_("High"),
    "VH": N_("Very high"),
}
LAWS = {
    "normal": N_("Core ± spread"),
    "lognormal": N_("Lognormal law"),
    "weibull": N_("Weibull law"),
    "uniform": N_("Uniform law"),
    "exponential": N_("Exponential law"),
}
FORMS = {"normal": N_("Normal form"), "linear": N_("Linear form")}
GROUP_MODELS = {
    "beta-factor": N_("Beta-factor"),
    "MGL": N_("Multiple Greek letters (MGL)"),
    "alpha-factor": N_("Alpha-factor"),
}
BASES = {"possibility": N_("By possibility"), "expected": N_("By expected payout"), "ceiling": N_("By upper bounds")}
DESCRIBES = {"failure": N_("Failure: what is feared"), "success": N_("Success: what should hold")}


def translated(titles: Mapping[str, str]) -> dict[str, str]:
    return {key: gettext(title) for key, title in titles.items()}


def sentence(model: Model, event: Event) -> str:
    """How the causes of an event or outcome combine; empty in a draft."""
    if event.network:
        return gettext("“{target}” is reached from {sources} over the links of a network.").format(
            target=event.network.target, sources=", ".join(event.network.sources)
        )
    if not event.has_logic:
        return ""
    formula: Any = event.formula
    if event.paths:
        paths = tuple(Gate("and", tuple(path)) if path[1:] else path[0] for path in event.paths)
        formula = Gate("or", paths) if paths[1:] else paths[0]
    return read_formula(formula, model.label_of, gettext)


def figure(value: Any) -> str:
    """A number with all the digits that were typed, or an expression."""
    if isinstance(value, str):
        return value
    return show_number(value, language(), 12) if abs(value) < 1e15 else show_exact(value, language())


def evidence_in_brief(record: Mapping[str, Any]) -> str:
    """The figures of a valid record, for a line in a list."""
    kind = next((kind for kind in KINDS if record.get(kind) is not None), None)
    known: Any = record[kind] if kind else None
    match kind:
        case "possibility" if record.get("probability") is not None:
            return gettext("{possibility}, with probability {probability}").format(
                possibility=figure(known), probability=figure(record["probability"])
            )
        case "probability" | "possibility":
            return figure(known)
        case "rate":
            return gettext("{rate} over {time} h").format(rate=figure(known["value"]), time=figure(known["time"]))
        case "counts":
            return gettext("{events} of {trials}").format(**{key: figure(value) for key, value in known.items()})
        case "interval":
            return " … ".join(map(figure, known))
        case "fuzzy":
            return f"≈ {figure(known['mode'])}"
        case "experts":
            return ", ".join(dict.fromkeys(gettext(TERMS[one["term"]]).lower() for one in known["opinions"]))
        case "exceedance":
            return _exceedance(known)
        case "probit":
            harm = HARM_MODELS.get(known["model"])
            return gettext(harm.title) if harm else gettext("My own coefficients")
    return ""


def _exceedance(known: Mapping[str, Any]) -> str:
    sides = {side: _quantity(known[side]) for side in ("impact", "susceptibility")}
    text = gettext("{impact} against {susceptibility}").format(**sides) + f" {known.get('unit', '')}".rstrip()
    if known.get("attenuation") not in (None, 1):
        text += "; " + gettext("attenuation {attenuation}").format(attenuation=figure(known["attenuation"]))
    return text


def _quantity(quantity: Mapping[str, Any]) -> str:
    if quantity.get("law") == "uniform":
        return f"{figure(quantity['low'])} … {figure(quantity['high'])}"
    if quantity.get("core") is None:
        return f"≈ {figure(quantity[LAW_FIELDS[quantity['law']][0]])}"
    spread = quantity.get("spread")
    return figure(quantity["core"]) + ("" if spread is None else f" ± {figure(spread)}")
