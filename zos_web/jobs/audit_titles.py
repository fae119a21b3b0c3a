"""The titles of the fields that the audit history records of jobs."""

from zos_web.audit.titles import register_titles
from zos_web.i18n import N_
from zos_web.web.titles import Titles

register_titles("job", Titles({"failure": N_("Kind of failure"), "reason": N_("Reason")}))
