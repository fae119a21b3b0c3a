"""Numbers in cells. `1,120` is 1.12 or 1120: the file's other numbers decide, or else the user."""

import math
import re
import unicodedata

from zos_web.engine.problems import refuse
from zos_web.engine.syntax.numbers import parse_number
from zos_web.formats.tables.table import Cell, cell_text
from zos_web.i18n import N_

NOT_A_NUMBER = N_("“{text}” is not a number")
WHICH_MARK = N_("In “{text}” the “{mark}” may mark a fraction or thousands. Say which decimal mark the file uses")
DECIMAL_MARKS = {"comma": ",", "point": "."}

_OTHER = {",": ".", ".": ","}
_PLAIN = re.compile(r"-?[0-9]{1,15}(?:([.,])[0-9]{1,17})?")
_EITHER = re.compile(r"[-+−]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"[-+−]?[1-9][0-9]{0,2}([.,'’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")


class NumberReader:
    """Reads one file's numbers, and gathers what they show about its decimal mark."""

    def __init__(self, decimal: str | None = None) -> None:
        self.decimal = decimal
        # By its mark, the first number that may be a fraction or thousands.
        self.ambiguous: dict[str, str] = {}
        # What was read by its usual mark, and whether whole numbers of a size to rival that were met.
        self._assumed: dict[str, str] = {}
        self._has_hundreds = False
        self._decimal_marks: set[str] = set()
        self._group_marks: set[str] = set()

    def read(self, cell: Cell, usual_mark: str = "") -> float:
        """`usual_mark` is taken for a decimal mark without a question, unless the file groups digits by it
        or has whole hundreds: beside 980, 1,200 is hardly 1.2.
        """
        if isinstance(cell, int | float) and math.isfinite(cell):
            return float(cell)
        if not isinstance(cell, str):
            raise refuse(NOT_A_NUMBER, text=cell_text(cell))
        text = cell if cell.isascii() else plain_digits(cell)
        if found := _EITHER.fullmatch(text):
            mark = found[1]
            if self.decimal is None and (mark != usual_mark or mark in self._group_marks or self._has_hundreds):
                self.ambiguous.setdefault(mark, text)
            elif self.decimal is None:
                self._assumed.setdefault(mark, text)
            return parse_number(text if self.decimal in (None, mark) else text.replace(mark, ""))
        if found := _PLAIN.fullmatch(text):
            if found[1]:
                self._decimal_marks.add(found[1])
            elif usual_mark and len(text.lstrip("-")) > 2:
                self._has_hundreds, self.ambiguous = True, self._assumed | self.ambiguous
            return float(text.replace(",", ".")) + 0.0
        if found := _GROUPED.fullmatch(text):
            if found[1] in _OTHER and found[1] not in self._group_marks:
                self._group_marks.add(found[1])
                self.ambiguous.setdefault(found[1], text)
            text = text.replace(found[1], "")
        try:
            value = parse_number(text)
        except ValueError:
            raise refuse(NOT_A_NUMBER, text=cell_text(cell)) from None
        self._decimal_marks.update(mark for mark in _OTHER if mark in text)
        return value

    def verdict(self) -> str | None:
        """The decimal mark under which the doubtful numbers are to be read, when the others settle it."""
        verdicts = set()
        for mark in self.ambiguous:
            decimal, grouping = mark in self._decimal_marks, mark in self._group_marks
            verdicts.add(None if decimal == grouping else mark if decimal else _OTHER[mark])
        return verdicts.pop() if len(verdicts) == 1 else None


def plain_digits(text: str) -> str:
    """Full-width digits as ordinary ones, and no invisible characters. Superscripts keep their meaning."""
    text = re.sub("[\uff01-\uff5e]+", lambda wide: unicodedata.normalize("NFKC", wide[0]), text)
    return re.sub("[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]", "", text).strip()
