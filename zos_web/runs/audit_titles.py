"""The titles of the fields that the audit history records of runs."""

from zos_web.audit.titles import register_titles
from zos_web.engine.model.options import Options
from zos_web.i18n import N_
from zos_web.web.titles import Titles

register_titles(
    "run",
    Titles(
        {
            "revision": N_("Revision"),
            "hash": N_("Hash"),
            "options": Titles(title=N_("Options"), record=Options),
            "engine": N_("Version of the engine"),
            "what": N_("What was exported"),
            "language": N_("Language"),
        }
    ),
)
