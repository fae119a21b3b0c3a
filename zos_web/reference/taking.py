"""An entry as the evidence of a precondition: what the user must supply, and what the model gets."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext

from zos_web.engine.evidence import KINDS
from zos_web.engine.evidence.citation import checksum
from zos_web.engine.evidence.sampling import Z95
from zos_web.engine.problems import refuse
from zos_web.engine.syntax.numbers import show_number
from zos_web.i18n import N_
from zos_web.reference import quantities as units
from zos_web.reference.entries import BARG, BLAST, CHANCES, HEAT, HOUR, METRE_YEAR, MILLIGRAMS, PPM, YEAR, Entry
from zos_web.systems.documents import Document
from zos_web.web.forms import language


class Need(NamedTuple):
    title: str
    unit: units.Unit
    help: str = ""
    required: bool = True


def _dose(title: str, unit: units.Unit, time: units.Unit) -> dict[str, Need]:
    return {"intensity": Need(title, unit), "time": Need(N_("Exposure"), time)}


NEEDS: dict[str, dict[str, Need]] = {
    **{unit: {} for unit in CHANCES},
    HOUR: {
        "time": Need(
            N_("Working time on one occasion"),
            units.HOURS,
            N_("For the chance that it fails when needed: how long it must run."),
            required=False,
        ),
        "hours": Need(
            N_("Or its working time in a year"),
            units.HOURS,
            N_("For how often it fails, when the failure starts the accident. A whole year has 8760 hours."),
            required=False,
        ),
    },
    YEAR: {"count": Need(N_("Number of such items"), units.ITEMS, N_("The figure is for one."))},
    METRE_YEAR: {"length": Need(N_("Length of the line"), units.METRES)},
    MILLIGRAMS: _dose(N_("Concentration"), units.MILLIGRAMS, units.MINUTES),
    PPM: _dose(N_("Concentration"), units.PARTS_PER_MILLION, units.MINUTES),
    HEAT: _dose(N_("Heat flux"), units.KILOWATTS, units.SECONDS),
    BLAST: {"intensity": Need(N_("Overpressure"), units.PASCALS), "impulse": Need(N_("Impulse"), units.PASCAL_SECONDS)},
    BARG: {"intensity": Need(N_("Overpressure"), units.BARS)},
}


def take(entry: Entry, given: Mapping[str, Any]) -> Document:
    """`given` has the entry's NEEDS, in their units, and may ask for a lognormal law's `median`."""
    evidence: Document
    if entry.distribution == "probit":
        evidence, how = {"probit": _probit(entry, given), "per": "occasion"}, ""
    elif entry.unit in CHANCES:
        evidence, how = _chance(entry)
    elif entry.unit == HOUR:
        evidence, how = _hourly(entry, given.get("time"), given.get("hours"))
    else:
        evidence, how = _yearly(entry, given)
    citation = {key: getattr(entry, key) for key in ("id", "title", "source", "field", "status", "checked", "edition")}
    citation |= {"taken": how} if how else {}
    citation |= {"hours": given["hours"]} if given.get("hours") and entry.distribution else {}
    figures = {kind: evidence[kind] for kind in KINDS if kind in evidence}
    return {**evidence, "reference": {**citation, "gave": checksum(figures, evidence.get("per"))}}


def _chance(entry: Entry) -> tuple[Document, str]:
    figures, value = entry.parameters, entry.value or 0
    if entry.distribution == "beta":
        counts = {"events": 0, "trials": 0, "prior": {"beta": [figures["alpha"], figures["beta"]]}}
        return {"counts": counts, "per": "occasion"}, gettext("as a prior")
    if entry.distribution == "percentiles":
        # A nominal figure is no mean: for some of them no law has that mean and those percentiles.
        fuzzy = {"mode": value, "left": _rounded(value - figures["p05"]), "right": _rounded(figures["p95"] - value)}
        return {"fuzzy": fuzzy, "per": "occasion"}, gettext("the nominal figure, between the 5 and 95 % points")
    return {"probability": value, "per": "occasion"}, ""


def _hourly(entry: Entry, time: float | None, hours: float | None) -> tuple[Document, str]:
    if (time is None) == (hours is None):
        raise refuse(N_("Fill in one of these two fields"), "time")
    if entry.max_hours and (time is None or time > entry.max_hours):
        template = N_("This rate is for the first hour of a run. Give at most 1 hour on one occasion")
        raise refuse(template, "time" if time else "hours")
    if hours:
        how = gettext("for {hours} operating hours a year").format(hours=_shown(hours))
        return {"frequency": _scaled(entry, hours)}, how
    if entry.distribution != "gamma":
        return {"rate": {"value": entry.value, "time": time}, "per": "occasion"}, ""
    prior = {"gamma": [entry.parameters["alpha"], entry.parameters["beta"]]}
    return {"rate": {"events": 0, "hours": 0, "time": time, "prior": prior}, "per": "occasion"}, gettext("as a prior")


def _yearly(entry: Entry, given: Mapping[str, Any]) -> tuple[Document, str]:
    key, template = ("count", N_("items: {size}")) if entry.unit == YEAR else ("length", N_("length: {size} m"))
    size = given[key]
    how = gettext(template).format(size=_shown(size))
    if entry.distribution != "lognormal":
        return {"frequency": _scaled(entry, size)}, how
    mu, sigma, median = entry.parameters["mu"], entry.parameters["sigma"], given.get("median")
    value = math.exp(mu) if median else entry.lognormal_mean
    frequency = {"value": _rounded(value * size, 4), "error_factor": _rounded(math.exp(Z95 * sigma))}
    frequency |= {"median": True} if median else {}
    centre = gettext("the median of its lognormal law") if median else gettext("the mean of its lognormal law")
    return {"frequency": frequency}, f"{centre}; {how}"


def _scaled(entry: Entry, size: float) -> Any:
    """The frequency of `size` times what the entry is for."""
    if entry.distribution != "gamma":
        return _rounded((entry.value or 0) * size)
    prior = [entry.parameters["alpha"], _rounded(entry.parameters["beta"] / size)]
    return {"events": 0, "years": 0, "prior": {"gamma": prior}}


def _probit(entry: Entry, given: Mapping[str, Any]) -> Document:
    needs = NEEDS[entry.unit]
    dose = {key: given[key] for key in needs}
    if entry.unit == BLAST:
        return {"model": "blast-gost", **dose}
    if entry.unit == HEAT:  # the engine has it in W/m²
        return {"model": "heat-tsao-perry", **dose, "intensity": _rounded(dose["intensity"] * 1000, 12)}
    figures = entry.parameters
    named = {f"{key}_unit": gettext(need.unit.title) for key, need in needs.items()}
    return {"model": "custom", **dose, "a": figures["a"], "b": figures["b"], "exponent": figures.get("n", 1), **named}


def _rounded(value: float, digits: int = 6) -> float:
    return float(f"{value:.{digits}g}")


def _shown(value: float) -> str:
    return show_number(value, language(), 8)
