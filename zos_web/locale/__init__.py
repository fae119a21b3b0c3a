"""Translations: `ru/*.po`, one file to an area, read without Django or a system gettext.

`translator` serves code that is told its language. `gettext`, `ngettext` and `pgettext` use the current one.
"""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from zos_web.i18n import Translate

FOLDER = Path(__file__).parent
_overridden = ContextVar("language", default="")
_followed: Callable[[], str] | None = None


def catalogue_files(language: str) -> list[Path]:
    return sorted((FOLDER / language).glob("*.po"))


@cache
def _catalogue(language: str) -> dict[tuple[str, str], list[str]]:
    """The forms of each text, by its context and its English."""
    return dict(entry for path in catalogue_files(language) for entry in _entries(path.read_text(encoding="utf-8")))


def _entries(source: str) -> Iterator[tuple[tuple[str, str], list[str]]]:
    """The translated ones. With polib, this took a fifth of a small `zos calc`; a test holds the two to one result."""
    for block in source.replace('"\n"', "").split("\n\n"):
        lines = (line.partition(' "') for line in block.strip().split("\n"))
        texts = {key: json.loads(f'"{rest}') if "\\" in rest else rest[:-1] for key, _, rest in lines}
        forms = [text for key, text in texts.items() if key.startswith("msgstr")]
        if texts.get("msgid") and all(forms):
            yield (texts.get("msgctxt", ""), texts["msgid"]), forms


def _translated(language: str, context: str, text: str) -> str:
    forms = _catalogue(language).get((context, text))
    return forms[0] if forms else text


def translator(language: str) -> Translate:
    return lambda text: _translated(language, "", text)


def language() -> str:
    """The one set by `override`, or else the one that is followed, or else English."""
    return _overridden.get() or (_followed() if _followed else "en")


def follow(source: Callable[[], str]) -> None:
    """The web application calls this once, with the function that gives a request's language."""
    global _followed
    _followed = source


@contextmanager
def override(language: str) -> Iterator[None]:
    token = _overridden.set(language)
    try:
        yield
    finally:
        _overridden.reset(token)


def gettext(text: str) -> str:
    return _translated(language(), "", text)


def pgettext(context: str, text: str) -> str:
    return _translated(language(), context, text)


def ngettext(singular: str, plural: str, count: int) -> str:
    if forms := _catalogue(language()).get(("", singular)):
        return forms[_russian_form(count)]
    return singular if count == 1 else plural


def _russian_form(count: int) -> int:
    """As in 1 год, 2 года, 5 лет."""
    if 11 <= count % 100 <= 14:
        return 2
    return 0 if count % 10 == 1 else 1 if 2 <= count % 10 <= 4 else 2


def terminal_language() -> str:
    setting = os.environ.get("LC_ALL") or os.environ.get("LC_MESSAGES") or os.environ.get("LANG") or ""
    return "ru" if setting.startswith("ru") else "en"
