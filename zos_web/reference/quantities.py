"""What a user supplies to an entry: a number, with or without a unit, in the unit that the entry needs."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from django.utils.translation import gettext

from zos_web.engine.problems import refuse
from zos_web.engine.schema.fields import NOT_POSITIVE
from zos_web.engine.syntax.numbers import parse_number, show_exact
from zos_web.i18n import N_
from zos_web.web.forms import language

MIN_QUANTITY, MAX_QUANTITY = 1e-12, 1e12
_NUMBER_AND_UNIT = re.compile(r"(.*?)((?![eEеЕ][-+−]?\d)(?:[^\W\d_⁰¹²³⁴-⁹]|[%％]).*)?", re.DOTALL)
# Each unit's spellings, and its size. A concentration by mass becomes one by volume only through a molar mass.
_TIME = {"s|sec|seconds?|с|сек|секунд[аы]?": 1, "min|minutes?|мин|минут[аы]?": 60, "h|hours?|ч|час(а|ов)?": 3600}
_TIME |= {"d|days?|сут|сут(ки|ок)": 86400}
_PRESSURE = {"pa|па": 1, "kpa|кпа": 1e3, "barg?|бар": 1e5}
_FLUX = {"w/m2|вт/м2": 1, "kw/m2|квт/м2": 1e3}


class Unit(NamedTuple):
    title: str
    sizes: Mapping[str, float]  # of all that measure the same
    size: float = 1


SECONDS, MINUTES, HOURS = Unit(N_("s"), _TIME), Unit(N_("min"), _TIME, 60), Unit(N_("h"), _TIME, 3600)
PASCALS, BARS = Unit(N_("Pa"), _PRESSURE), Unit(N_("bar"), _PRESSURE, 1e5)
PASCAL_SECONDS = Unit(N_("Pa·s"), {"pa[·*]?s|па[·*]?с": 1, "kpa[·*]?s|кпа[·*]?с": 1e3})
KILOWATTS = Unit(N_("kW/m²"), _FLUX, 1e3)
MILLIGRAMS = Unit(N_("mg/m³"), {"mg/m3|мг/м3": 1, "g/m3|г/м3": 1e3})
PARTS_PER_MILLION = Unit(N_("ppm"), {"ppm|млн⁻¹": 1})
METRES = Unit(N_("m"), {"m|м": 1, "km|км": 1e3})
ITEMS = Unit(N_("pcs"), {"pcs|шт": 1})


def read_quantity(text: str, unit: Unit) -> float:
    found = _NUMBER_AND_UNIT.fullmatch(text.strip())
    assert found
    value = parse_number(found[1] or text, language())
    if typed := found[2]:
        folded = "".join(typed.casefold().split()).rstrip(".").translate(str.maketrans("²³", "23", "^"))
        size = next((size for pattern, size in unit.sizes.items() if re.fullmatch(pattern, folded)), None)
        if size is None:
            template = N_("“{text}” does not fit this entry. Give the figure in {unit}")
            raise refuse(template, text=typed, unit=gettext(unit.title))
        value = float(f"{value * size / unit.size:.12g}")
    if value <= 0:
        raise refuse(NOT_POSITIVE, value=show_exact(value))
    if not MIN_QUANTITY <= value <= MAX_QUANTITY:
        raise refuse(N_("“{text}” is too large or too small to compute with"), text=text)
    return value
