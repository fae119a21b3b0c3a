"""The building blocks of the model file: its strict records, texts and numbers."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from contextvars import ContextVar
from functools import cached_property
from typing import Annotated, Any, ClassVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    GetCoreSchemaHandler,
    PlainValidator,
    model_validator,
)
from pydantic_core import core_schema

from zos_web.engine.problems import InputError, Place, refuse
from zos_web.engine.syntax.expressions import Expression, parse_expression
from zos_web.engine.syntax.formulas import Formula, parse_formula
from zos_web.engine.syntax.lost_powers import refuse_lost_power
from zos_web.engine.syntax.numbers import parse_number, show_exact
from zos_web.engine.syntax.ranges import refuse_range
from zos_web.i18n import N_

MAX_TEXT_LENGTH = 10_000
MAX_CONSTANT = 1e300
NOT_TEXT = re.compile("[\x00\ud800-\udfff]")
_PER_CENT = re.compile(r"([^%％]*)[%％][\s\u200b-\u200f\ufeff]*")
_IN_PER_CENT = re.compile(r"(?<![0-9.])([0-9.]+(?:[eE][-+]?[0-9]+)?)\s*%")
_ONLY_A_NUMBER = re.compile(r"\s*[-+−]?[0-9][0-9\s.,]*(?:[eEеЕ][-+]?[0-9]+)?\s*%?\s*|.*[⁰¹²³⁴-⁹]\s*")
# Keys of any record. A count or a time is no share. A spread in per cent may be a share of its centre.
_CENTRES = {"spread": "core", "sigma": "mean"}
_LOCATIONS = ("core", "mean", "median")
_NOT_SHARES = frozenset(
    ("count", "events", "trials", "deaths", "time", "hours", "years", "term_years", "days_lost", "treatment_days")
).union(("error_factor", "k"), _CENTRES)

CURRENCIES_MET: ContextVar[dict[str, str]] = ContextVar("currencies")  # by the text of the sum; see currencies.py
_BUILDING: ContextVar[type | None] = ContextVar("building", default=None)


class Record(BaseModel):
    # Building a schema only at first use keeps the command's start short.
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, defer_build=True)

    # By each field's key in the file: its title, and the titles of its choices. A subclass adds to its base's.
    titles: ClassVar[Mapping[str, str]] = {}
    choices: ClassVar[Mapping[str, Mapping[Any, str]]] = {}

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        """A record inside another reads itself, so the command builds no schema for what its file does not hold."""
        if _BUILDING.get() is cls:
            return handler(source)
        return core_schema.no_info_plain_validator_function(cls.model_validate)

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: Any, handler: Any) -> Any:
        """The OpenAPI document does need the schema of a record inside another."""
        if schema["type"] != "function-plain":
            return handler(schema)
        cls.model_rebuild()
        return handler.generate_json_schema.generate_inner(cls.__pydantic_core_schema__)

    @classmethod
    def model_rebuild(cls, **options: Any) -> bool | None:
        token = _BUILDING.set(cls)
        try:
            return super().model_rebuild(**options)
        finally:
            _BUILDING.reset(token)

    @model_validator(mode="before")
    @classmethod
    def _no_stray_per_cent(cls, given: Any) -> Any:
        if isinstance(given, dict) and not _NOT_SHARES.isdisjoint(given):
            for key, raw in given.items():
                if key in _NOT_SHARES and _percentage(raw):
                    _refuse_per_cent(given, key)
        return given

    def require_fields(self, choice: str, needed: Iterable[str], barred: Iterable[str]) -> None:
        """For records in which one field, here set to `choice`, decides which others belong."""
        for field in needed:
            if getattr(self, field) is None:
                raise refuse(N_("“{choice}” needs this value"), field, choice=choice)
        for field in barred:
            if getattr(self, field) is not None:
                raise refuse(N_("“{choice}” does not use this value"), field, choice=choice)


def read_text(text: str) -> str:
    if len(text) > MAX_TEXT_LENGTH:
        raise refuse(N_("a text has at most {limit} characters"), limit=MAX_TEXT_LENGTH)
    if found := NOT_TEXT.search(text):
        raise refuse(N_("character {position} is not text"), position=found.start() + 1)
    return text


def read_title(text: str) -> str:
    if not text.strip():
        raise refuse(N_("a name cannot be empty"))
    return read_text(text)


def read_constant(value: Any) -> float:
    if isinstance(value, str):
        return parse_number(value, "en")
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise refuse(N_("a number is expected here"))
    if abs(value) > MAX_CONSTANT or math.isnan(value):
        raise refuse(N_("the number is too large to compute with"))
    return float(value)


def _read_whole(value: Any) -> Any:
    """Spreadsheets and some programs write 6 as 6.0 or as text."""
    number = read_constant(value) if isinstance(value, str) else value
    return int(number) if isinstance(number, float) and number.is_integer() else number


def read_number(value: Any) -> float | Expression:
    if isinstance(value, str) and not _ONLY_A_NUMBER.fullmatch(read_text(value)):
        refuse_lost_power(value)
        try:
            expression = parse_expression(value)
        except InputError:
            with suppress(InputError):  # 2,5·10^-6 is a number, though no expression
                return read_constant(value)
            raise
        refuse_range(value)
        return expression
    return read_constant(value)


def _read_formula(text: Any) -> Formula:
    if not isinstance(text, str):
        raise refuse(N_("a text is expected here"))
    return parse_formula(text)


def _constant_where(holds: Callable[[float], bool], template: str) -> PlainValidator:
    def read(raw: Any) -> float:
        value = read_constant(raw)
        if not holds(value):
            raise refuse(template, value=show_exact(value), share=f"{value / 100:.12g}")
        return value

    return PlainValidator(read)


NEGATIVE = N_("{value} is negative")
NOT_POSITIVE = N_("{value} must be above 0")
NOT_A_SHARE = N_("{value} is not between 0 and 1")
PERCENT_MEANT = N_("{value} is above 1. For {value} %, write {share}")
MAX_AMOUNT = 1e60  # products of a few of these stay finite

_not_negative = _constant_where(lambda value: value >= 0, NEGATIVE)
_moderate = _constant_where(lambda value: abs(value) <= MAX_AMOUNT, N_("the number is too large to compute with"))


def _read_share(raw: Any) -> float:
    value = read_constant(raw)
    if not 0 <= value <= 1:
        raise refuse(share_fault(value), value=show_exact(value), share=f"{value / 100:.12g}")
    return value


def share_fault(value: float) -> str:
    return PERCENT_MEANT if 1 < value <= 100 else NOT_A_SHARE


def _percentage(raw: Any) -> str | None:
    """The number before the sign, if `raw` is a number in per cent."""
    if isinstance(raw, str) and (found := _PER_CENT.fullmatch(raw)):
        with suppress(InputError):
            parse_number(found[1])
            return found[1]
    return None


def _refuse_per_cent(record: dict[str, Any], key: str) -> None:
    template = N_("“{text}” is in per cent, but this figure is no share. Write it without the sign")
    if centre := _CENTRES.get(key):
        if record.get(centre) is None or _percentage(record[centre]):
            return
        template = N_(
            "“{text}” may be a share of “{centre}”, or a figure by itself. Write it in the unit of “{centre}”"
        )
    raise refuse(template, key, text=record[key], centre=centre, released=read_constant(record[key]))


def require_one_scale(record: Any, one: str, other: str) -> None:
    """Of two quantities that are compared. Beside `2.1`, a centre of `1.5 %` is hardly meant as 0.015."""
    sides = [(side, record.get(side)) for side in (one, other)] if isinstance(record, dict) else []
    centres = [
        (side, key, own[key]) for side, own in sides if isinstance(own, dict) for key in own if key in _LOCATIONS
    ]
    for side, key, raw in centres:
        plain = (value for _, _, value in centres if type(value) in (int, float))
        if _percentage(raw) and any(value > 10 * read_constant(raw) for value in plain):
            template = N_("“{text}” is in per cent, but what it is compared with is not. Write both alike")
            raise refuse(template, side, key, text=raw, released=read_constant(raw))


def _read_money(raw: Any) -> Any:
    if not isinstance(raw, str):
        return raw
    if _percentage(raw):
        template = N_("“{text}” is in per cent, but this is a sum of money. Write the sum itself")
        raise refuse(template, text=raw, released=read_constant(raw))
    from zos_web.engine.syntax.money import match_sum, parse_money

    if not match_sum(raw):
        return raw
    amount = parse_money(raw)
    if amount.currency:
        if (met := CURRENCIES_MET.get(None)) is None:  # nothing would check it
            raise refuse(N_("write this sum without a currency"))
        met[raw] = amount.currency
    return float(amount)


def _drop_per_cent(raw: Any) -> Any:
    """In a field of per cents, 5 % is 5."""
    if number := _percentage(raw):
        return number
    if isinstance(raw, str) and (plain := _IN_PER_CENT.sub(r"(\1/100)", read_text(raw))) != raw:
        template = N_("this field is in per cent already, so write “{text}” without the sign")
        raise refuse(template, text=raw[:100], released=plain)
    return raw


Text = Annotated[str, AfterValidator(read_text)]
Title = Annotated[str, AfterValidator(read_title)]
FormulaText = Annotated[Any, PlainValidator(_read_formula)]
Number = Annotated[float | Expression, PlainValidator(read_number)]
Pair = Annotated[list[Number], Field(min_length=2, max_length=2)]
Constant = Annotated[float, PlainValidator(read_constant)]
Amount = Annotated[float, _not_negative, AfterValidator(_moderate.func)]
Positive = Annotated[
    float,
    _constant_where(lambda value: value >= 1 / MAX_AMOUNT, NOT_POSITIVE),
    AfterValidator(_moderate.func),
]
MONEY = BeforeValidator(_read_money)
PER_CENT = BeforeValidator(_drop_per_cent)
Money = Annotated[Amount, MONEY]
WHOLE = BeforeValidator(_read_whole)
Share = Annotated[float, PlainValidator(_read_share)]

# Pydantic puts a union's tag into an error's place, from which it is removed again.
RECORD_TAG, NUMBER_TAG = "\0record", "\0number"
RECORD_OR_NUMBER = Discriminator(lambda value: RECORD_TAG if isinstance(value, dict) else NUMBER_TAG)


class Labelled(Record):
    label: Text = ""
    note: Text = ""

    titles = {"label": N_("Description"), "note": N_("Note")}

    @cached_property
    def currencies(self) -> Mapping[Place, str]:
        """Those written beside the sums of a whole document, by place. Validation fills it in."""
        return {}


def parameters_in(part: Any) -> Iterator[str]:
    """The parameters that the expressions anywhere inside `part` use."""
    if isinstance(part, Expression):
        yield from part.names
    elif isinstance(part, Record):
        for name in part.model_fields_set:
            yield from parameters_in(getattr(part, name))
    elif isinstance(part, list | dict):
        for inner in part.values() if isinstance(part, dict) else part:
            yield from parameters_in(inner)
