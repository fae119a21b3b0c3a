"""Words for the keys of stored documents, so that a difference reads in the user's language."""

from collections.abc import Iterable, Mapping

from django.utils.translation import gettext

from zos_web.engine.problems import Place
from zos_web.i18n import N_

_TITLES = {
    "active": N_("Access"),
    "added": N_("Entries added"),
    "amount": N_("Amount"),
    "bytes": N_("Size, bytes"),
    "cluster": N_("Cluster"),
    "confidence": N_("Confidence"),
    "contracts": N_("Contracts"),
    "covers": N_("Covers"),
    "date": N_("Date"),
    "engine": N_("Version of the engine"),
    "entries": N_("Entries"),
    "entry": N_("Entry"),
    "expires": N_("Valid until"),
    "failure": N_("Kind of failure"),
    "file": N_("File"),
    "full_name": N_("Full name"),
    "gross": N_("Gross premium"),
    "hash": N_("Hash"),
    "import": N_("Import of a file"),
    "insurer": N_("Insurer"),
    "intact": N_("The chain is intact"),
    "kind": N_("Kind"),
    "language": N_("Language"),
    "loading": N_("Risk loading"),
    "locked": N_("Locked out"),
    "log": N_("Log"),
    "loss": N_("Loss"),
    "name": N_("Name"),
    "net": N_("Net premium"),
    "number": N_("Number"),
    "occurred_on": N_("Date of the event"),
    "operator": N_("Administrator of the installation"),
    "options": N_("Options"),
    "paid_on": N_("Date of payment"),
    "policyholder": N_("Policyholder"),
    "premiums": N_("Net premiums"),
    "quote": N_("Quote"),
    "reason": N_("Reason"),
    "repeated": N_("Entries already there"),
    "reserve": N_("Reserve"),
    "revision": N_("Revision"),
    "revisions": N_("Revisions"),
    "role": N_("Role"),
    "rows": N_("Rows"),
    "ruin_probability": N_("Probability of ruin"),
    "run": N_("Run"),
    "scope": N_("Scope"),
    "search": N_("Words to find"),
    "skipped_rows": N_("Rows skipped"),
    "username": N_("User name"),
    "what": N_("What was exported"),
}
_VALUES = {
    "role": {"expert": N_("Expert"), "insurer": N_("Insurer"), "admin": N_("Administrator")},
    "scope": {"read": N_("Read only"), "write": N_("Read and write")},
}
_HOLDERS_OF_NAMES: set[str] = set()


def name_keys(titles: Mapping[str, str], holders_of_names: Iterable[str] = ()) -> None:
    """An app adds its N_-marked titles, and the keys directly under which stand names that users chose."""
    _TITLES.update(titles)
    _HOLDERS_OF_NAMES.update(holders_of_names)


def key_labels(place: Iterable[str | int]) -> list[str]:
    labels, is_name = [], False
    for step in map(str, place):
        labels.append(gettext(_TITLES[step]) if step in _TITLES and not is_name else step)
        is_name = not is_name and step in _HOLDERS_OF_NAMES
    return labels


def value_label(place: Place, value: str) -> str:
    label = _VALUES.get(str(place[0]), {}).get(value) if len(place) == 1 else None
    return gettext(label) if label else value
