"""The titles of the fields that the audit history records of insurance."""

from zos_web.audit.titles import register_titles
from zos_web.engine.cluster.schema import Reinsurance
from zos_web.engine.model.records import Cover
from zos_web.i18n import N_
from zos_web.web.titles import Titles

_PRICED = {"hash": N_("Hash"), "engine": N_("Version of the engine"), "net": N_("Net premium")}

register_titles("publication", Titles({"insurer": N_("Insurer"), "revision": N_("Revision"), "hash": N_("Hash")}))
register_titles(
    "quote",
    Titles(
        {
            **_PRICED,
            "cover": Titles(title=N_("Cover"), record=Cover),
            "gross": N_("Gross premium"),
            "currency": N_("Currency"),
        }
    ),
)
register_titles("quote_batch", Titles({**_PRICED, "covers": N_("Covers"), "refused": N_("Covers refused")}))
register_titles("recomputation", Titles({"agrees": N_("The figures agree"), "engine": N_("Version of the engine")}))
_CLUSTER: dict[str, str | Titles] = {
    "name": N_("Name"),
    "currency": N_("Currency"),
    "reserve": N_("Reserve"),
    "confidence": N_("Confidence"),
    "contracts": N_("Contracts"),
    "format": N_("Format"),
    "shocks": N_("Shocks"),
    "reinsurance": Titles(title=N_("Reinsurance"), record=Reinsurance),
}
register_titles("cluster", Titles(_CLUSTER))
register_titles("portfolio", Titles({**_CLUSTER, **_PRICED, "file": N_("File")}))
register_titles(
    "cluster_run",
    Titles(
        {
            "run": N_("Run"),
            "contracts": N_("Contracts"),
            "premiums": N_("Net premiums"),
            "ruin_probability": N_("Probability of ruin"),
            "loading": N_("Risk loading"),
            "engine": N_("Version of the engine"),
        }
    ),
)
register_titles(
    "contract",
    Titles(
        {
            "number": N_("Contract number"),
            "policyholder": N_("Policyholder"),
            "count": N_("Number of objects"),
            "starts_on": N_("First day of cover"),
            "ends_on": N_("Last day of cover"),
            "premium": N_("Agreed net premium for one object"),
            "plant": N_("Insured plant"),
            "cluster": N_("Cluster"),
            "quote": N_("Quote"),
            "net": N_("Net premium"),
        }
    ),
)
register_titles(
    "insured_event",
    Titles(
        {
            "outcome": N_("Outcome"),
            "occurred_on": N_("Date of the event"),
            "loss": N_("Loss"),
            "object_number": N_("Which object"),
            "note": N_("Note"),
        }
    ),
)
register_titles("payout", Titles({"amount": N_("Amount paid"), "paid_on": N_("Date of payment"), "note": N_("Note")}))
