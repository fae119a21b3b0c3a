"""The titles of the fields that the audit history records of exported views and comparisons."""

from zos_web.audit.titles import register_titles
from zos_web.i18n import N_
from zos_web.web.titles import Titles

register_titles("comparison", Titles({"revisions": N_("Revisions")}))
register_titles("view", Titles({"what": N_("What was exported"), "outcome": N_("Outcome"), "revision": N_("Revision")}))
