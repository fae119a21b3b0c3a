"""The titles of the fields that the history records. Each app declares its own in a module `audit_titles`."""

from functools import cache

from django.utils.module_loading import autodiscover_modules

from zos_web.web.titles import Titles

_TITLES: dict[str, Titles] = {}


def register_titles(code: str, titles: Titles) -> None:
    """`code` is an action's code or, for all the actions on one kind of thing, its part before the dot."""
    _TITLES[code] = titles


def titles_of(action: str) -> Titles | None:
    registered = _registered()
    return registered.get(action) or registered.get(action.partition(".")[0])


@cache
def _registered() -> dict[str, Titles]:
    autodiscover_modules("audit_titles")
    return _TITLES
