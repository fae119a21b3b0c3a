"""The columns of a table of contracts. Their titles stand here because saved files depend on them."""

import re
from decimal import Decimal
from typing import Any, NamedTuple

from zos_web.engine.problems import InputError
from zos_web.engine.syntax.money import match_sum, parse_money
from zos_web.formats.tables.folding import fold
from zos_web.formats.tables.table import Cell


class Column(NamedTuple):
    key: str
    part: str  # "contract", "subject" or "cover"; "aside" is passed over, and "computed" is in an export
    kind: str
    titles: tuple[str, ...]  # the English one, the Russian one, and others that are read


class Found(NamedTuple):
    """A column in a file, with the unit that its title gives."""

    column: Column
    scale: Decimal = Decimal(1)
    currency: str | None = None


def _part(part: str, **columns: str) -> list[Column]:
    split = {key: text.split(": ") for key, text in columns.items()}
    return [Column(key, part, kind, tuple(titles.split(" | "))) for key, (kind, titles) in split.items()]


COLUMNS = (
    *_part(
        "contract",
        number="text: Contract number | Номер договора | № договора | договор | contract | номер полиса",
        policyholder="text: Policyholder | Страхователь",
        count="whole: Number of objects | Число объектов | количество объектов",
        starts_on="day: First day of cover | Дата начала | начало | start | start date",
        ends_on="day: Last day of cover | Дата окончания | окончание | end | end date",
        premium="money: Agreed net premium for one object | Согласованная нетто-премия за один объект | agreed premium"
        " | согласованная премия",
        plant="text: Insured plant | Застрахованный объект",
    ),
    *_part(
        "subject",
        system="text: System | Система",
        revision="whole: Revision | Редакция",
        quote="text: Quote | Котировка",
    ),
    *_part(
        "cover",
        sum_insured="money: Sum insured | Страховая сумма",
        deductible="money: Deductible | Франшиза",
        deductible_percent="percent: Deductible, % | Франшиза, % | deductible (%) | франшиза (%)",
        deductible_kind="word: Kind of deductible | Вид франшизы",
        limit="money: Limit for one case | Лимит на один случай",
        aggregate_limit="money: Limit for all cases in a year | Агрегатный лимит на год | агрегатный лимит",
        term_years="number: Term, years | Срок, лет",
        basis="word: Basis of the premium | База расчёта премии",
        expense_share="share: Share of expenses | Доля расходов",
        loading="share: Risk loading | Рисковая надбавка",
        outcomes="names: Covered outcomes | Покрываемые исходы",
        workforce="word: Cover the workforce too | Страховать и персонал",
        currency="text: Currency | Валюта",
    ),
    *_part("aside", aside="text: Note | Примечание | № | № п/п | no. | комментарий | comment | notes | remarks"),
    *_part(
        "computed",
        model_hash="text: Hash of the model | Хеш модели",
        computed="text: Insured value | Net premium | Gross premium",
    ),
)
WORDS: dict[str, dict[Any, tuple[str, ...]]] = {
    "deductible_kind": {"unconditional": ("безусловная",), "conditional": ("условная",)},
    "basis": {"possibility": (), "expected": (), "ceiling": (), "balanced": ()},
    "workforce": {True: ("yes", "да", "истина", "1"), False: ("no", "нет", "ложь", "0")},
}


def titles_read(russian: dict[str, str]) -> dict[str, Column]:
    """`russian` holds today's translations, which the pages and the export use."""
    return {
        fold(title): column
        for column in COLUMNS
        for own in column.titles
        for title in (own, column.key, russian.get(own, own))
    }


def column_of(cell: Cell, known: dict[str, Column]) -> Found | None:
    title = fold(cell).strip("*: ")
    if title in known:
        return Found(known[title])
    parts = re.fullmatch(r"(.+?) ?[,(] ?(?:в |in )?(.+?)\)?", title)
    if not parts or not (column := known.get(parts[1])):
        return None
    if column.kind == "share" and parts[2] == "%":
        return Found(column, Decimal("0.01"))
    if column.kind == "money" and match_sum(f"1 {parts[2]}") and not parts[2][0].isdigit():
        try:
            unit = parse_money(f"1 {parts[2]}")
        except InputError:
            return None
        return Found(column, Decimal(unit), unit.currency)
    return None
