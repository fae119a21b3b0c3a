"""A measured value with its qualifier: `<0,01`, «н/о», `2,4±0,6`, `82.4 dBA`."""

import re
from typing import Self

from zos_web.engine.evidence.log_estimates import figure_fault
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.formats.journals import cell_words, title_words
from zos_web.formats.journals.entries import Entries
from zos_web.formats.journals.figures import FigureColumn
from zos_web.formats.tables.dates import is_date
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.numbers import NOT_A_NUMBER, NumberReader, plain_digits
from zos_web.formats.tables.table import Cell, cell_text
from zos_web.formats.tables.units import factor_in
from zos_web.i18n import N_

_VALUE = re.compile(
    r"""(?:(?P<under>[<≤]=?|менее|меньше|ниже|до|less\ than|below|(?:n/?d|н/о)\ ?\(?<?)
       |(?P<over>[>≥]=?|более|больше|свыше|выше|above|over)|[~≈])?\s*
    (?P<number>[-+−–]?[.,]?\d(?:[\d\s.,]*\d)?(?:e[-+]?\d+|\s*[·*×xх∙]\s*10(?:\^[-−]?\d+|[⁻⁰¹²³⁴-⁹]+))?)\s*
    (?P<unit>[^\d\s±+(*)-][^±+(*]{0,15}?(?:\([aаc]\))?)?\s*
    (?:\(?(?:±|\+/?-)\s*[\d.,]+\s*(?P<error_unit>[^\d\s(*)][^(*)]{0,15}?)?\)?)?\s*
    \**\s*(?:\((?P<remark>[^()]*)\))?\)?""",
    re.VERBOSE | re.IGNORECASE,
)
_UNIT = re.compile(rf"(?:[^\s(,]*(?:{title_words.MEASURE_UNIT})[^\s),]*(?: ?\([aаc]\))?|%)")
_LATIN = str.maketrans("мгклдбапвтзсμµ", "mgkldbapvtzcuu", " ().^")


class Bounded(float):
    """A value that is known only to be under or over this limit. A limit of 0 is one that was not given."""

    under = True

    @classmethod
    def of(cls, limit: float, *, under: bool) -> Self:
        value = cls(limit)
        value.under = under
        return value


class MeasuredColumn(FigureColumn):
    def __init__(self, column: int, title: str, numbers: NumberReader, delimiter: str, *, scaled: bool) -> None:
        super().__init__("value", column, title, numbers)
        self.factor = factor_in(title)
        self.scale = self.factor.value if scaled else 1
        # A measured 1,475 in a file of semicolons is a fraction; for hours or counts that is no safe guess.
        self.usual_mark = {";": ",", ",": "."}.get(delimiter, "")
        self.unit = found[0] if (found := _UNIT.search(fold(self.factor.rest))) else ""

    def _value(self, cell: Cell) -> float | None:
        text, found = fold(cell), None
        if isinstance(cell, str):
            if cell_words.NOT_MEASURED.fullmatch(text):
                return None
            if cell_words.NOT_DETECTED.fullmatch(text):
                return Bounded(0)
            if not (found := _VALUE.fullmatch(plain_digits(cell)[:100])):
                raise refuse(NOT_A_NUMBER, text=cell_text(cell))
        value = self.numbers.read(found["number"].replace("–", "-") if found else cell, self.usual_mark)
        value = value if self.scale == 1 else float(f"{value * self.scale:.15g}")
        if fault := figure_fault("value", value):
            raise refuse(fault, text=cell_text(cell))
        if not found:
            return value
        # A laboratory flags a value that was not detected with U, and an estimated one with J.
        flag = found["unit"] if found["unit"] in ("U", "UJ", "J") else ""
        if not flag and (unit := found["unit"] or (found["error_unit"] or "").strip("% ")):
            self._check_unit(fold(unit), cell)
        if found["remark"] and _UNIT.fullmatch(remark := fold(found["remark"])) and not re.match(r"[\d±]", remark):
            self._check_unit(remark, cell)
        under = bool(found["under"]) or "U" in flag
        return Bounded.of(value, under=under) if under or found["over"] else value

    def _check_unit(self, unit: str, cell: Cell) -> None:
        if re.search(rf"(?<![\w/]){re.escape(unit)}(?![\w/])", self.title):
            return
        known = _UNIT.fullmatch(unit) or re.fullmatch(r"(?!пд[ку])\w{1,3}(?:/\w{1,3})?", unit)
        if not known or factor_in(unit).written or is_date(unit):
            raise refuse(NOT_A_NUMBER, text=cell_text(cell))
        self.unit = self.unit or unit
        if len({one.replace("мк", "u").translate(_LATIN) for one in (unit, self.unit)}) > 1:
            template = N_("“{text}” is not in {unit}, as the rest of the column is. Convert it")
            raise refuse(template, text=cell_text(cell), unit=self.unit)


def settle_bounded(entries: Entries, column: str, detection_limit: float | None) -> None:
    """Half its limit for a value under it, and the limit itself for one over it."""
    bounded = {at: entry[1] for at, entry in enumerate(entries.rows) if isinstance(entry[1], Bounded)}
    under = [at for at, value in bounded.items() if value.under]
    least = detection_limit or min((bounded[at] for at in under if bounded[at]), default=0)
    if under and not least:
        template = N_("Column “{column}” has values under the detection limit, and nowhere gives that limit. Give it")
        raise InputError([Problem(template, {"column": column}, ("detection_limit",), entries.lines[under[0]])])
    # Decibels and degrees have no true zero, so half of a limit means nothing.
    halved = least > 0 and not re.search(r"\bдб|\bdb|°|температур|temperature|шум|noise", fold(column))
    for at, value in bounded.items():
        entries.rows[at] = entries.rows[at][0], (value or least) / (1 + halved) if value.under else float(value)
    if under:
        template = (
            N_("Values under the detection limit count as half of it. Column “{column}”, lines {lines}")
            if halved
            else N_("Values under the instrument's range count as the bottom of it. Column “{column}”, lines {lines}")
        )
        entries.journal.warn("below_detection", template, column=column, lines=entries.lines_of(under))
    if over := [at for at, value in bounded.items() if not value.under]:
        template = N_(
            "Values above the instrument's range count as the top of it, so the estimate is too low. "
            "Column “{column}”, lines {lines}"
        )
        entries.journal.warn("above_range", template, column=column, lines=entries.lines_of(over))
