"""The titles of the fields that the audit history records of systems."""

from zos_web.audit.titles import register_titles
from zos_web.engine.model.records import Model
from zos_web.i18n import N_
from zos_web.web.titles import Titles

_OWN = {"revision": N_("Revision"), "hash": N_("Hash"), "site": N_("Site"), "workshop": N_("Workshop")}

register_titles("system", Titles(_OWN, record=Model))
