"""What can be done to a system, as the audit history and the list of revisions name it."""

from zos_web.audit.services import action
from zos_web.i18n import N_

CREATED = action("system.created", N_("Created a system"))
CHANGED = action("system.changed", N_("Changed a model"))
RESTORED = action("system.restored", N_("Restored a revision"))
ARCHIVED = action("system.archived", N_("Archived a system"))
UNARCHIVED = action("system.unarchived", N_("Took a system out of the archive"))
PLACED = action("system.placed", N_("Changed a system's site or workshop"))
DELETED = action("system.deleted", N_("Deleted a system"))
EXPORTED = action("system.exported", N_("Downloaded a model"))

# By `Revision.action`, which is stored for ever.
SUMMARIES = {
    "created": N_("Created the system"),
    "copied": N_("Copied from “{subject}”"),
    "replaced": N_("Replaced the whole model"),
    "edited": N_("Edited the model"),
    "restored": N_("Restored revision {subject}"),
    "evidence": N_("Updated the evidence of {subject}"),
    "added": N_("Added {subject}"),
    "changed": N_("Changed {subject}"),
    "renamed": N_("Renamed {subject}"),
    "deleted": N_("Deleted {subject}"),
    "cover": N_("Changed the cover"),
    "workforce": N_("Changed the workforce"),
    "settings": N_("Changed the system's settings"),
    "turned": N_("Turned the model into its opposite"),
}
