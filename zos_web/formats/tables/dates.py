"""Dates in cells. A period, such as a month or a quarter, counts as its first day."""

import re
import unicodedata
from datetime import date, datetime, timedelta

from zos_web.engine.problems import InputError, refuse
from zos_web.formats.tables.numbers import plain_digits
from zos_web.formats.tables.table import Cell, cell_text
from zos_web.i18n import N_

EARLIEST, LATEST = date(1930, 1, 1), date(2099, 12, 31)
DATE_ORDERS = ("dmy", "mdy")

_MONTHS = (
    "янв(?:ар[ьяе])?|jan(?:uary)?",
    "фев(?:р|рал[ьяе])?|feb(?:ruary)?",
    "мар(?:т[ае]?)?|mar(?:ch)?",
    "апр(?:ел[ьяе])?|apr(?:il)?",
    "ма[йяе]|may",
    "июн[ьяе]?|june?",
    "июл[ьяе]?|july?",
    "авг(?:уст[ае]?)?|aug(?:ust)?",
    "сен(?:т|тябр[ьяе])?|sep(?:t|tember)?",
    "окт(?:ябр[ьяе])?|oct(?:ober)?",
    "ноя(?:б|бр[ьяе])?|nov(?:ember)?",
    "дек(?:абр[ьяе])?|dec(?:ember)?",
)
_MONTH = f"(?P<name>{'|'.join(_MONTHS)})\\.?"
_YEAR = r"(?P<year>\d{4}|\d{2})"
_CLOCK = r"\d{1,2}(?:[:.-]\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m)?| ?ч[а-я.]*(?: ?\d\d?(?: ?м[а-я.]*)?)?)"
_TIME = rf"(?:(?:t|[,;]? (?:в |at )?){_CLOCK}(?: ?(?:z|utc|мск|[+-]\d\d(?::?\d\d)?))?)?"
_END = rf"(?: ?(?:года?|г)\.?)?{_TIME}\.?"
_QUARTERS = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_DAYS = [
    re.compile(rf"(?:\d\d?:\d\d,? )?{pattern}{_END}")
    for pattern in (
        r"(?P<year>\d{4})(?P<mark>[-./])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        rf"(?P<day>\d\d?)(?:[.,] ?)(?P<month>\d\d?)(?:[.,] ?){_YEAR}",
        rf"(?P<first>\d\d?)(?P<mark>[-/])(?P<second>\d\d?)(?P=mark){_YEAR}",
        rf"(?P<day>\d\d?)(?:-?го|-?е|st|nd|rd|th)?[-./ ]*{_MONTH}(?:[-,/ ]*{_YEAR})?",
        rf"{_MONTH} (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{{4}})",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
    )
]
_PERIODS = [
    re.compile(rf"(?:за )?{pattern}(?: ?(?:года?|г)\.?)?")
    for pattern in (
        rf"{_MONTH}(?:[-, ]*(?P<year>\d{{4}}))?",
        # Excel shows a month as «янв.25»; in English, “Jan 25” is a day.
        rf"(?=[а-я]){_MONTH}[- ]?(?P<year>\d\d)",
        r"(?P<month>\d\d?)[./](?P<year>\d{4})",
        r"(?P<year>\d{4})-(?P<month>\d\d)",
        r"(?P<quarter>[1-4]|i{1,3}|iv)(?:-?й)? ?(?:квартал|кв)\.?(?: ?(?P<year>\d{4}))?",
        r"(?P<half>[12]|ii?)(?:-?е)? ?(?:полугодие|пол\.|п/г)(?: ?(?P<year>\d{4}))?",
        r"(?P<months>[1-9]|1[0-2]) ?мес(?:\.|яц(?:а|ев)?)? ?(?P<year>\d{4})",
        rf"{_MONTH} ?[-–—] ?(?P<last>{'|'.join(_MONTHS)})\.?(?: ?(?P<year>\d{{4}}))?",
        r"h(?P<half>[12])(?:[- ]?(?P<year>\d{4}))?",
        r"q(?P<quarter>[1-4])(?:[- ]?(?P<year>\d{4}))?",
        r"(?P<year>\d{4})[- ]?q(?P<quarter>[1-4])",
        # A financial year, 2021/22, counts as the first of the two.
        r"(?:fy ?)?(?P<year>(?:19|20)\d\d)(?:/(?:1[3-9]|[2-9]\d|20\d\d)|[.,]0)?",
    )
]
_SPAN = re.compile(r"(?:с )?(.{6,30}?)(?: по | to | - | ?[–—] ?|(?<=\.\d{4})-|(?<=\.\d\d)-)(.{6,30})")
# A quick test that spares most words the full one.
_MAY_BE_DATE = re.compile(rf"[\W_]*(?:\d|{_MONTH}|за\s|с\s|[qh]\d|fy|i[iv\W])", re.IGNORECASE)
# 2/14, as the OSHA 300 log has it.
_NO_YEAR = re.compile(r"(?P<first>\d\d?)/(?P<second>\d\d?)")
_ANY_MONTH = f"(?:{'|'.join(_MONTHS)})\\.?"
_IN_SENTENCE = re.compile(
    rf"(?<![\w./-])(?:\d{{4}}-\d\d-\d\d|\d\d?([./-])\d\d?\1(?:\d{{4}}|\d\d)|\d\d?(?:st|nd|rd"
    rf"|th)? {_ANY_MONTH},? \d{{4}}"
    rf"|{_ANY_MONTH} \d\d?(?:st|nd|rd|th)?,? \d{{4}})(?![./-]?\d)"
)
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
NO_YEAR = N_("“{text}” has no year")
_NOT_A_DATE = N_("“{text}” is not a date. Write it as 31.01.2025")


class DateReader:
    """Reads one file's dates, and gathers what they show about the order in 03/02/2025."""

    def __init__(self, order: str | None = None, year: int | None = None, *, periods: bool = True) -> None:
        self.order, self.year, self.periods = order, year, periods
        self.ambiguous: str | None = None
        self._orders: set[str] = set()

    def read(self, cell: Cell, year: int | None = None) -> date:
        try:
            day = self._read(cell, year or self.year)
        except InputError:
            raise
        except (ValueError, OverflowError):
            day = None
        if day is None:
            raise refuse(_NOT_A_DATE, text=cell_text(cell))
        if not EARLIEST <= day <= LATEST:
            raise refuse(N_("“{text}” is not a date between 1930 and 2099"), text=cell_text(cell))
        return day

    def verdict(self) -> str | None:
        """The order that the file's other dates show, if they agree on one."""
        return next(iter(self._orders)) if len(self._orders) == 1 else None

    def _read(self, cell: Cell, year: int | None) -> date | None:
        if isinstance(cell, date):
            return cell.date() if isinstance(cell, datetime) else cell
        text = _plain(cell)
        if _SERIAL.fullmatch(text):
            return date(1899, 12, 30) + timedelta(int(text[:5]))
        for pattern in (*_DAYS, _NO_YEAR, *_PERIODS) if self.periods else (*_DAYS, _NO_YEAR):
            if found := pattern.fullmatch(text):
                return self._assemble(found.groupdict(), text, year)
        if self.periods and (span := _SPAN.fullmatch(text)) and self._read(span[2], year):
            return self._read(span[1], year)
        return None

    def _assemble(self, parts: dict[str, str], text: str, year: int | None) -> date:
        if written := parts.get("year"):
            year = int(written) + (0 if len(written) == 4 else 2000 if int(written) < 70 else 1900)
        if year is None:
            raise refuse(NO_YEAR, text=text)
        day, month = int(parts.get("day") or 1), int(parts.get("month") or 1)
        if name := parts.get("name"):
            month = _month_named(name)
            # «Декабрь–февраль 2025» may begin in either year.
            if _month_named(parts.get("last") or name) < month:
                raise ValueError(text)
        elif quarter := parts.get("quarter"):
            month = 3 * (_QUARTERS.get(quarter) or int(quarter)) - 2
        elif half := parts.get("half"):
            month = 6 * (_QUARTERS.get(half) or int(half)) - 5
        elif "first" in parts:
            day, month = self._day_and_month(int(parts["first"]), int(parts["second"]), text)
        elif self.order == "mdy" and re.match(r"\d\d?\.\d\d?\.", text):
            day, month = month, day
        return date(year, month, day)

    def _day_and_month(self, first: int, second: int, text: str) -> tuple[int, int]:
        order = self.order
        if order is None and max(first, second) > 12:
            order = "dmy" if first > 12 else "mdy"
            self._orders.add(order)
        elif order is None and first != second:
            self.ambiguous = self.ambiguous or text
        return (second, first) if order == "mdy" else (first, second)


def _month_named(name: str) -> int:
    return next(number for number, names in enumerate(_MONTHS, 1) if re.fullmatch(names, name))


def _plain(cell: Cell) -> str:
    text = re.sub('[«»"“”_]', " ", unicodedata.normalize("NFC", plain_digits(cell_text(cell, 500))))
    return " ".join(text.lower().split())


def date_in(sentence: Cell) -> str | None:
    """The first date in «Цех № 2, 15.01.2025, 10:20»."""
    found = _IN_SENTENCE.search(_plain(sentence)) if isinstance(sentence, str) else None
    return found[0] if found else None


def months_in(cell: Cell, dates: DateReader | None = None) -> float | None:
    """How many months a period lasts. None for a single day, or for what is no date."""
    if not isinstance(cell, str | int | float):
        return None
    text = _plain(cell)
    if any(pattern.fullmatch(text) for pattern in _DAYS):
        return None
    for pattern in _PERIODS:
        if found := pattern.fullmatch(text):
            parts = pattern.groupindex
            if "months" in parts:
                return int(found["months"])
            if "last" in parts:
                return (_month_named(found["last"]) - _month_named(found["name"])) % 12 + 1
            return 3 if "quarter" in parts else 6 if "half" in parts else 1 if parts.keys() & {"name", "month"} else 12
    if not (dates and (span := _SPAN.fullmatch(text))):
        return None
    try:
        days = (dates.read(span[2]) - dates.read(span[1])).days
    except InputError:
        return None
    months = (days + 1) / 30.4375 + (months_in(span[2]) or 0)
    return round(months) if months > 0.9 and abs(months - round(months)) < 0.11 else max(months, 0) or None


def is_date(cell: Cell, *, periods: bool = True) -> bool:
    """2/14 is read as a date only in a column of dates, so it is none here."""
    if isinstance(cell, str) and (not _MAY_BE_DATE.match(cell) or _NO_YEAR.fullmatch(cell)):
        return False
    try:
        DateReader(year=2000, periods=periods).read(cell)
    except InputError:
        return False
    return True
