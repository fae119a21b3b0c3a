"""The published figures of `figures.csv`. `ru.json` translates its phrases, and adds no figure."""

import csv
import hashlib
import json
import re
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import NamedTuple

from zos_web.i18n import N_
from zos_web.locale import translator
from zos_web.reference.entries import GROUPS, NOT_CHECKED, Entry

FOLDER = Path(__file__).parent


class _Source(NamedTuple):
    field: str
    status: str = NOT_CHECKED


_NUCLEAR = _Source(N_("nuclear power plants of the USA"))
_PROCESS = _Source(N_("process industry"))
_FIRE = N_("fire safety in Russia")
# By the start of the source's name. A status repeats only what the file says.
_SOURCES = {
    "INL/": _NUCLEAR,
    "NUREG/": _NUCLEAR,
    "МЧС order 404": _Source(
        _FIRE, N_("repealed on 2025-01-01 by order 533, with which the figures were not compared")
    ),
    "Ростехнадзор": _Source(
        N_("hazardous production facilities in Russia"), N_("not checked; the figures were not compared with order 387")
    ),
    "Sandia": _Source(N_("hydrogen and gas fuel installations")),
    "Purple Book": _Source(N_("dangerous substances, the Netherlands")),
    "Lees": _PROCESS,
    "HSE": _PROCESS,
    "Tsao": _Source(N_("harm from fires")),
    "ГОСТ": _Source(_FIRE),
    "123-ФЗ": _Source(_FIRE),
    "Williams": _Source(N_("human reliability, in any industry")),
}
# By a pattern of the item.
_CAUTIONS = {
    "first hour$": N_("This rate is for the first hour of a run only. The later hours have an entry of their own."),
    ", later$": N_("This rate leaves out the start and the first hour of a run, which have entries of their own."),
    r"\(median\)$": N_("The figure is a median, for one item and one size of hole. The mean is higher."),
    "; delayed$": N_("Check in the source whether this is a share of all releases, or of those not ignited at once."),
    "^(HEART|SPAR-H)": N_("The figure is nominal. The method multiplies it for haste, fatigue and other conditions."),
}


@cache
def entries(language: str) -> Mapping[str, Entry]:
    with (FOLDER / "figures.csv").open(encoding="utf-8", newline="") as file:
        return {entry.id: entry for entry in (_entry(row, language) for row in csv.DictReader(file))}


@cache
def _russian() -> dict[str, str]:
    return json.loads((FOLDER / "ru.json").read_text(encoding="utf-8"))


def _title(item: str, language: str) -> str:
    """A failure starts with its code in the source, and other items are phrases between semicolons."""
    code, _, rest = item.rpartition(": ")
    title = "; ".join(_russian()[part] for part in rest.split("; ")) if language == "ru" else rest
    return title[0].upper() + title[1:] + (f" ({code})" if code else "")


def _entry(row: Mapping[str, str], language: str) -> Entry:
    translate, item, given = translator(language), row["item"], row["parameters"]
    source = next(source for start, source in _SOURCES.items() if row["source"].startswith(start))
    is_formula = not re.fullmatch(r"(\w+=[-+\d.e/]+;?)*", given)
    pairs = [] if is_formula else [pair.split("=") for pair in given.split(";") if pair]
    group = GROUPS[row["group"]]
    found_by = (item, _title(item, "ru"), row["source"], _russian()[row["source"]], group, translator("ru")(group))
    return Entry(
        # Models cite the id, so it must not depend on a row's place in the file.
        id=hashlib.sha256(f"{item}\n{row['unit']}".encode()).hexdigest()[:12],
        group=row["group"],
        title=_title(item, language),
        value=float(row["value"]) if row["value"] else None,
        unit=row["unit"],
        distribution=row["distribution"],
        parameters={key: float(Fraction(figure)) for key, figure in pairs},
        formula=given if is_formula else "",
        source=_russian()[row["source"]] if language == "ru" else row["source"],
        field=translate(source.field),
        status=translate(source.status),
        checked=_russian()[row["checked_against"]] if language == "ru" else row["checked_against"],
        caution=next((translate(text) for pattern, text in _CAUTIONS.items() if re.search(pattern, item)), ""),
        max_hours=1 if item.endswith("first hour") else None,
        words=" ".join(found_by),
    )
