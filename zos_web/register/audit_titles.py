"""The titles of the fields that the audit history records of the matrix and the risk card."""

from zos_web.audit.titles import register_titles
from zos_web.i18n import N_
from zos_web.register.selection import GROUPINGS, SHOWN
from zos_web.web.titles import Titles

register_titles(
    "matrix", Titles({"frequency": N_("Frequency"), "loss": N_("Loss if it happens"), "currency": N_("Currency")})
)
register_titles(
    "register",
    Titles(
        {
            "format": N_("Format"),
            "language": N_("Language"),
            "rows": N_("Rows of the register"),
            "q": N_("Only rows with the words"),
            "site": N_("Site"),
            "workshop": N_("Workshop"),
            "show": Titles(title=N_("Only the rows"), choices={key: title for key, (title, _) in SHOWN.items()}),
            "cell": N_("Only the cell of the matrix"),
            "group": Titles(title=N_("Grouping"), choices=GROUPINGS),
        }
    ),
)
