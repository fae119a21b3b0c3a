"""Words for the keys of stored documents, so that a difference reads in the user's language."""

from collections.abc import Iterable, Mapping

from django.utils.translation import gettext

from zos_web.engine.problems import N_, Place

_TITLES = {
    "active": N_("Access"),
    "expires": N_("Valid until"),
    "full_name": N_("Full name"),
    "hash": N_("Hash"),
    "intact": N_("The chain is intact"),
    "language": N_("Language"),
    "locked": N_("Locked out"),
    "name": N_("Name"),
    "operator": N_("Administrator of the installation"),
    "reason": N_("Reason"),
    "revision": N_("Revision"),
    "role": N_("Role"),
    "rows": N_("Rows"),
    "scope": N_("Scope"),
    "search": N_("Words to find"),
    "username": N_("User name"),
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
