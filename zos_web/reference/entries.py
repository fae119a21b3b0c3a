"""An entry of the reference, in one language."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext

from zos_web.engine.evidence.fingerprint import fingerprint
from zos_web.engine.syntax.numbers import show_number
from zos_web.i18n import N_
from zos_web.web.forms import language

GROUPS = {
    "failure": N_("Failures of equipment"),
    "leak": N_("Leaks"),
    "ignition": N_("Ignition of a release"),
    "probit": N_("Probit models of harm"),
    "human": N_("Human errors"),
    "norm": N_("Norms of risk"),
    "own": N_("Our own entries"),
}
HOUR, YEAR, METRE_YEAR = "1/h", "1/year", "1/(m year)"
MILLIGRAMS, PPM, HEAT, BLAST, BARG = "(mg/m3)^n min", "ppm^n min", "(kW/m2)^(4/3) s", "dP Pa; i Pa s", "barg"
CHANCES = ("per demand", "per task", "probability")
UNITS = {
    "per demand": N_("per demand"),
    "per task": N_("per task"),
    "probability": N_("(a probability)"),
    HOUR: N_("per hour"),
    YEAR: N_("per year"),
    METRE_YEAR: N_("per metre and year"),
    MILLIGRAMS: N_("mg/m³ and minutes"),
    PPM: N_("ppm and minutes"),
    HEAT: N_("kW/m² and seconds"),
    BLAST: N_("Pa and Pa·s"),
    BARG: N_("bar of overpressure"),
}
NOT_CHECKED = N_("not checked")
_SYMBOLS = {"alpha": "α", "beta": "β", "mu": "μ", "sigma": "σ", "p05": "5 %", "p95": "95 %"}
_LAWS = {"beta": N_("Beta law"), "gamma": N_("Gamma law"), "lognormal": N_("Lognormal law")}


@dataclass(frozen=True, kw_only=True)
class Entry:
    """`value` is a mean, but the median of a lognormal law and the nominal figure beside percentiles."""

    id: str
    group: str
    title: str
    value: float | None
    unit: str
    distribution: str
    parameters: Mapping[str, float]
    formula: str = ""
    source: str
    field: str
    status: str
    checked: str
    caution: str = ""
    max_hours: float | None = None  # the longest run that a rate is for
    words: str = ""  # that find it, in both languages

    def get_absolute_url(self) -> str:
        return reverse("reference:entry", args=[self.id])

    @property
    def is_own(self) -> bool:
        return self.group == "own"

    @property
    def is_evidence(self) -> bool:
        return self.group != "norm"

    @property
    def unit_title(self) -> str:
        return gettext(UNITS[self.unit])

    @property
    def figure(self) -> str:
        return self.unit_title if self.value is None else f"{show_number(self.value, language())} {self.unit_title}"

    @property
    def law(self) -> str:
        figures = "; ".join(
            f"{_SYMBOLS.get(key, key)}{':' if key in ('p05', 'p95') else ' ='} {show_number(one, language(), 6)}"
            for key, one in self.parameters.items()
        )
        name = gettext(_LAWS[self.distribution]) if self.distribution in _LAWS else ""
        return ": ".join(filter(None, (name, figures or self.formula)))

    @property
    def lognormal_mean(self) -> float:
        return math.exp(self.parameters["mu"] + self.parameters["sigma"] ** 2 / 2)

    @property
    def edition(self) -> str:
        """It changes when the figures do."""
        return fingerprint([self.value, self.unit, self.parameters])
