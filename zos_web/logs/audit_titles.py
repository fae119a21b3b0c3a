"""The titles of the fields that the audit history records of logs."""

from zos_web.audit.titles import register_titles
from zos_web.formats.journals.journal import EXPOSURE_NAMES, FIELD_NAMES, KIND_NAMES, ROW_OPTIONS
from zos_web.i18n import N_
from zos_web.logs import actions
from zos_web.logs.forms import WRITES_NAMES
from zos_web.web.titles import Titles

_LOG: dict[str, str | Titles] = {
    "name": N_("Name"),
    "kind": Titles(title=N_("Kind of log"), choices=KIND_NAMES),
    "note": N_("Note"),
    "trials": N_("Trials"),
    "exposure": Titles(title=N_("What the trials measure"), choices=EXPOSURE_NAMES),
    "per_year": N_("Hours or days that one person works in a year"),
}
_FILE_OPTIONS = Titles(
    {
        **_LOG,
        "sheet": N_("Sheet"),
        "encoding": N_("Encoding"),
        "header_line": N_("Last line of the header"),
        "columns": Titles(FIELD_NAMES, title=N_("Columns")),
        "date_order": N_("Order of day and month"),
        "decimal": N_("Decimal mark"),
        "year": N_("Year of dates that have none"),
        "blank_as_zero": N_("An empty count means zero"),
        "fill_dates": N_("An empty date repeats the one above"),
        **ROW_OPTIONS,
        "where": N_("Rows that are kept"),
        "ignore": N_("Columns that do not change the answer"),
        "status": N_("What the statuses count as"),
        "distinct": N_("Column that tells one entry from another"),
        "split": N_("A separate log for each value of"),
        "hours": N_("Operating hours"),
        "readings": N_("The hours are a meter’s readings"),
        "running_totals": N_("The figures are running totals"),
        "title_factor": N_("The factor in the title"),
        "detection_limit": N_("Detection limit"),
        "hours_per_year": N_("Hours that one person works in a year"),
        "days_per_year": N_("Days that one person works in a year"),
        "add_repeats": N_("Repeated entries are added"),
    },
    title=N_("Options"),
)
_ENTRY = Titles({"entry": N_("Entry"), **FIELD_NAMES})
_LINK = Titles(
    {
        "log": N_("Log"),
        "first": N_("Entries from"),
        "last": N_("Entries up to"),
        "trials": N_("Trials"),
        "hours": N_("Operating hours in a year"),
        "writes": Titles(title=N_("What the precondition gets"), choices=WRITES_NAMES),
        "people": N_("People exposed"),
    }
)

register_titles(
    "log",
    Titles(
        {
            **_LOG,
            "rows": N_("Rows"),
            "settled": N_("Questions settled"),
            "forgotten": N_("Earlier answers are forgotten"),
            "log": N_("Log"),
            "bytes": N_("Size, bytes"),
            "options": _FILE_OPTIONS,
            "import": N_("Import of a file"),
            "file": N_("File"),
            "entries": N_("Entries"),
            "added": N_("Entries added"),
            "repeated": N_("Entries already there"),
            "skipped_rows": N_("Rows skipped"),
        }
    ),
)
for code in (actions.ENTRY_ADDED, actions.ENTRY_CORRECTED, actions.ENTRY_DELETED):
    register_titles(code, _ENTRY)
for code in (actions.LINKED, actions.UNLINKED):
    register_titles(code, _LINK)
