"""Translations: `ru/*.po`, one file to an area, read without Django or a system gettext."""

import os
from functools import cache
from pathlib import Path

from zos_web.i18n import Translate

FOLDER = Path(__file__).parent


def catalogue_files(language: str) -> list[Path]:
    return sorted((FOLDER / language).glob("*.po"))


@cache
def translator(language: str) -> Translate:
    """Translates for the command line; pages use Django's gettext over the same files."""
    if language == "en":
        return str
    import polib

    texts = {
        entry.msgid: entry.msgstr
        for path in catalogue_files(language)
        for entry in polib.pofile(str(path))
        if entry.msgstr and not entry.msgctxt
    }
    return lambda text: texts.get(text, text)


def terminal_language() -> str:
    setting = os.environ.get("LC_ALL") or os.environ.get("LC_MESSAGES") or os.environ.get("LANG") or ""
    return "ru" if setting.startswith("ru") else "en"
