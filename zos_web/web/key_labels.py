"""Words for the keys of stored documents, so that a difference reads in the user's language."""

from django.utils.translation import pgettext_lazy

_LABELS = {
    "active": pgettext_lazy("key", "active"),
    "name": pgettext_lazy("key", "name"),
}


def key_label(key: str | int) -> str:
    return str(_LABELS.get(str(key), key))
