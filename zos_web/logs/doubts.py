"""Questions about a file that were not answered. They stay with its import until they are settled."""

from collections.abc import Collection
from typing import Any

from zos_web.formats.journals.journal import ROW_OPTIONS, Journal, warning_text
from zos_web.i18n import N_, Phrase, Translate
from zos_web.logs.models import Log

Doubt = dict[str, str]


def doubts_in(journal: Journal, translate: Translate) -> list[Doubt]:
    found: dict[str, Doubt] = {}
    for code, warning in journal.warnings:
        if warning.place:
            column: Any = warning.values.get("column", "")
            column = translate(column) if isinstance(column, Phrase) else column
            about = {"option": str(warning.place[0]), "column": column, "message": warning_text(warning, translate)}
            found.setdefault(key := f"{code}:{column}", {"key": key, **about})
    return list(found.values())


def open_doubts(log: Log) -> list[Doubt]:
    stored = log.imports.filter(undone_at=None).order_by("created_at").values_list("doubts", flat=True)
    return list({doubt["key"]: doubt for doubts in stored for doubt in doubts}.values())


def settle(log: Log, keys: Collection[str]) -> None:
    for job in log.imports.only("id", "log_id", "doubts"):
        if (left := [doubt for doubt in job.doubts if doubt["key"] not in keys]) != job.doubts:
            log.imports.filter(id=job.id).update(doubts=left)


def topic(doubt: Doubt, translate: Translate) -> str:
    """In a few words, and with none of the file's values, since a model may be shown outside its organisation."""
    if doubt["column"]:
        return translate(N_("column “{column}”")).format(column=doubt["column"])
    return translate(ROW_OPTIONS.get(doubt["option"], N_("Which rows count"))).lower()
