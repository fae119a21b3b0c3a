"""The titles of the fields that the audit history records of its own export and check, and of backups."""

from zos_web.audit.actions import LABELS
from zos_web.audit.titles import register_titles
from zos_web.i18n import N_
from zos_web.web.titles import Titles

register_titles(
    "audit",
    Titles(
        {
            "person": N_("User name"),
            "action": Titles(title=N_("Action"), choices=LABELS),
            "target": N_("Object"),
            "search": N_("Words to find"),
            "since": N_("From the day"),
            "until": N_("To the day"),
            "intact": N_("The chain is intact"),
            "protected": N_("The history is protected"),
        }
    ),
)
register_titles("installation", Titles({"rows": N_("Rows")}))
