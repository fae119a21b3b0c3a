"""What the audit history records of insurance."""

from zos_web.audit.services import action
from zos_web.i18n import N_

PUBLISHED = action("publication.created", N_("Published a revision to an insurer"))
WITHDRAWN = action("publication.withdrawn", N_("Withdrew a publication"))
PUBLISHED_EXPORTED = action("publication.exported", N_("Downloaded a published model"))
QUOTE_ASKED = action("quote.requested", N_("Asked for a quote"))
QUOTE_DONE = action("quote.done", N_("Received a quote"))
BATCH_ASKED = action("quote_batch.requested", N_("Asked for a batch of quotes"))
BATCH_DONE = action("quote_batch.done", N_("Received a batch of quotes"))
RECOMPUTATION_ASKED = action("recomputation.requested", N_("Asked to recompute a quote"))
RECOMPUTATION_DONE = action("recomputation.done", N_("Recomputed a quote"))
CLUSTER_CREATED = action("cluster.created", N_("Created a cluster"))
CLUSTER_CHANGED = action("cluster.changed", N_("Changed a cluster"))
CLUSTER_DELETED = action("cluster.deleted", N_("Deleted a cluster"))
CLUSTER_EXPORTED = action("cluster.exported", N_("Exported a cluster"))
CLUSTER_RUN_ASKED = action("cluster_run.requested", N_("Asked to compute a cluster"))
CLUSTER_RUN_DONE = action("cluster_run.done", N_("Computed a cluster"))
CONTRACT_CREATED = action("contract.created", N_("Made a contract"))
CONTRACT_CHANGED = action("contract.changed", N_("Changed a contract"))
CONTRACT_DELETED = action("contract.deleted", N_("Deleted a contract"))
EVENT_RECORDED = action("insured_event.created", N_("Recorded an insured event"))
EVENT_CHANGED = action("insured_event.changed", N_("Changed an insured event"))
EVENT_DELETED = action("insured_event.deleted", N_("Deleted an insured event"))
PAYOUT_RECORDED = action("payout.created", N_("Recorded a payout"))
PAYOUT_DELETED = action("payout.deleted", N_("Deleted a payout"))
