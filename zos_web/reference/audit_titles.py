"""The titles of the fields of an own entry, in its form and in the audit history."""

from zos_web.audit.titles import register_titles
from zos_web.engine.evidence.citation import Citation
from zos_web.i18n import N_
from zos_web.reference.entries import UNITS
from zos_web.web.titles import Titles

TITLES = {
    "title": N_("What the figure is of"),
    "unit": N_("Unit"),
    "value": N_("Value"),
    "alpha": N_("Parameter α"),
    "beta": N_("Parameter β"),
    "a": N_("Coefficient a"),
    "b": N_("Coefficient b"),
    "n": N_("Exponent n"),
    **{key: Citation.titles[key] for key in ("source", "field", "status", "checked")},
}
register_titles("reference", Titles({**TITLES, "unit": Titles(title=TITLES["unit"], choices=UNITS)}))
