"""What the audit history records about logs."""

from zos_web.audit.services import action
from zos_web.i18n import N_

CREATED = action("log.created", N_("Created a log"))
CHANGED = action("log.changed", N_("Changed a log"))
DELETED = action("log.deleted", N_("Deleted a log"))
EXPORTED = action("log.exported", N_("Exported a log"))
ENTRY_ADDED = action("log.entry_added", N_("Added an entry to a log"))
ENTRY_CORRECTED = action("log.entry_corrected", N_("Corrected an entry of a log"))
ENTRY_DELETED = action("log.entry_deleted", N_("Deleted an entry of a log"))
PREVIEW_ASKED = action("log.preview_asked", N_("Previewed a file for a log"))
PREVIEW_DISCARDED = action("log.preview_discarded", N_("Discarded a file for a log"))
IMPORT_ASKED = action("log.import_asked", N_("Started an import into a log"))
IMPORTED = action("log.imported", N_("Imported entries into a log"))
IMPORT_UNDONE = action("log.import_undone", N_("Undid an import"))
LINKED = action("log.linked", N_("Linked a precondition to a log"))
UNLINKED = action("log.unlinked", N_("Unlinked a precondition from a log"))
TABLE_EXPORTED = action("system.table_exported", N_("Exported the table of preconditions"))
