"""The elements that are one field each."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from django import forms
from django.utils.translation import gettext

from zos_web.engine.problems import InputError, refuse
from zos_web.engine.syntax.money import as_written, match_sum, parse_money
from zos_web.engine.syntax.numbers import parse_number, show_exact
from zos_web.engine.syntax.ranges import is_range
from zos_web.i18n import N_
from zos_web.systems.forms.elements import Edit, Element, Key
from zos_web.web.forms import language

REQUIRED = N_("this value is required")
MAX_INTEGER = 1e15
GROUPED_FROM = 10_000
_WITH_A_UNIT = re.compile(
    r"[-+]?[0-9][0-9\s.,]{0,30}(?:[eEеЕ][-+]?[0-9]+\s*)?(?P<unit>(?:[^\W\d_]|[₽$€°])[^0-9]{0,30})"
)
_NOT_PROSE = {"autocomplete": "off", "spellcheck": "false", "autocapitalize": "none"}


@dataclass
class Input(Element):
    """A line of text. `label`, `help` and `example` are English, and translated when shown."""

    template = "systems/elements/input.html"

    key: Key
    label: str
    help: str = ""
    _: KW_ONLY
    example: str = ""
    required: bool = False
    alias: str = ""  # the field's name, where two alternatives share a key
    lines: int = 1
    names_from: str = ""  # the sections whose names it completes

    @property
    def name(self) -> str:
        return f"{self.position.prefix}{self.alias or self.key}"

    @property
    def field(self) -> forms.BoundField:
        return self.position.form[self.name]

    @property
    def shown(self) -> Any:
        return self.show(self.position.old.get(self.key))

    @property
    def typed(self) -> Any:
        return self.position.form.cleaned_data.get(self.name, self.shown)

    def place(self) -> None:
        self.position.form.fields[self.name] = self.make_field(
            label=gettext(self.label), help_text=self.help and gettext(self.help), required=False, initial=self.shown
        )

    def make_field(self, **options: Any) -> forms.Field:
        attrs = self.attributes()
        widget = forms.TextInput(attrs) if self.lines == 1 else forms.Textarea({**attrs, "rows": self.lines})
        return forms.CharField(widget=widget, strip=False, **options)

    def attributes(self) -> dict[str, Any]:
        attrs = {"placeholder": gettext(self.example)} if self.example else {}
        return {**attrs, **_NOT_PROSE, "data-names": self.names_from} if self.names_from else attrs

    def show(self, value: Any) -> Any:
        return value or ""

    def parse(self, typed: Any) -> Any:
        text = typed.replace("\r\n", "\n").strip()
        return self.name_of(text) if "preconditions" in self.names_from else text

    def name_of(self, text: str) -> str:
        return self.position.form.name_of(text)  # type: ignore[attr-defined]

    def read(self) -> Edit:
        edit = Edit(fields={(self.key,): self.name})
        try:
            if self.required and self.is_blank():
                raise refuse(REQUIRED)
            if not self.is_untouched():
                edit.changes[self.key] = None if self.is_blank() else self.parse(self.typed)
        except InputError as error:
            self.position.form.add_error(self.name, error.problems[0].cause(gettext))
        return edit

    def is_untouched(self) -> bool:
        # A browser drops the line breaks of a one-line field, and writes CRLF in a longer one.
        breaks = "\r\n" if self.lines == 1 else "\r"
        return re.sub(f"[{breaks}]", "", self.typed) == re.sub(f"[{breaks}]", "", self.shown)

    def is_blank(self) -> bool:
        return not self.typed.strip()

    def owned_keys(self) -> list[Key]:
        return [self.key]


class Title(Input):
    """A name that may have spaces, and so is completed whole."""

    def attributes(self) -> dict[str, Any]:
        return {**super().attributes(), "data-whole": ""}


@dataclass(kw_only=True)
class Number(Input):
    """A number as people type it. Any other text goes to the engine, as an expression or to be refused there."""

    # What a % sign means: a hundredth; nothing, in a field that is in per cent; or a doubt, in a sum or a quantity.
    percent: Literal["hundredth", "unit", "refused"] = "refused"
    default: float | None = None

    def attributes(self) -> dict[str, Any]:
        default = {} if self.default is None else {"placeholder": self.show(self.default)}
        return {**super().attributes(), **default, **_NOT_PROSE, "class": "number"}

    def show(self, value: Any) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if value == int(value) and GROUPED_FROM <= abs(value) < MAX_INTEGER:
            return f"{int(value):,}".replace(",", " ")
        return show_exact(value, language())

    def parse(self, typed: str) -> Any:
        text = typed.replace("％", "%").strip()
        if is_range(text, even_spaced=True):
            template = N_(
                "“{text}” looks like a range, but one number is needed here. A range of a chance is an interval, "
                "such as 0.01..0.02 in the table. Put a difference in brackets"
            )
            raise refuse(template, text=text)
        if self.percent == "unit":
            text = text.removesuffix("%").strip()
        if "%" in text and self.percent != "hundredth":
            raise refuse(N_("write this number without the % sign"))
        try:
            value = parse_number(text, language())
        except InputError:
            if found := _WITH_A_UNIT.fullmatch(text):
                template = N_("write the number in full, without “{unit}”. To multiply by a parameter, put * before it")
                raise refuse(template, unit=found["unit"]) from None
            if "±" in text:
                raise refuse(N_("write one number here, without the ± sign")) from None
            return text
        return int(value) if value.is_integer() and abs(value) < MAX_INTEGER else value


class Money(Number):
    def parse(self, typed: str) -> Any:
        return as_written(parse_money(typed, language())) if match_sum(typed) else super().parse(typed)


@dataclass(kw_only=True)
class Share(Number):
    percent: Literal["hundredth", "unit", "refused"] = "hundredth"


class Markup(Share):
    """A share that may be above 1, so that a bare 10 could mean either 10 % or 1,000 %."""

    def show(self, value: Any) -> str:
        return f"{super().show(round(100 * value, 9))} %" if _is_above_one(value) else super().show(value)

    def parse(self, typed: str) -> Any:
        value = super().parse(typed)
        if _is_above_one(value) and "%" not in typed.replace("％", "%"):
            raise refuse(N_("“{text}” may be a share or per cent. Write it with the % sign"), text=typed.strip())
        return value


def _is_above_one(value: Any) -> bool:
    return isinstance(value, int | float) and value > 1


@dataclass(kw_only=True)
class Presets(Share):
    """A share with buttons that fill in the usual values."""

    template = "systems/elements/presets.html"

    presets: Mapping[str, float]


@dataclass(kw_only=True)
class Choice(Input):
    """With no `default`, the list starts with an empty entry."""

    choices: Mapping[str, str]
    default: str = ""

    def make_field(self, **options: Any) -> forms.Field:
        choices = [*([] if self.default else [("", "—")]), *self.choices.items()]
        return forms.CharField(widget=forms.Select(choices=choices), empty_value=self.default, **options)

    def show(self, value: Any) -> str:
        return value or self.default

    def is_blank(self) -> bool:
        return self.typed == self.default


@dataclass(kw_only=True)
class StatedChoice(Choice):
    """A new record starts at `fresh`, and says what was chosen. `default` is what an old one means by not saying."""

    fresh: str

    def make_field(self, **options: Any) -> forms.Field:
        return forms.CharField(
            widget=forms.Select(choices=list(self.choices.items())), empty_value=self.shown, **options
        )

    def show(self, value: Any) -> str:
        return value or (self.default if self.position.old else self.fresh)

    def is_untouched(self) -> bool:
        return bool(self.position.old) and super().is_untouched()

    def is_blank(self) -> bool:
        return False


class Day(Input):
    def attributes(self) -> dict[str, Any]:
        return {"type": "date"}


class Flag(Input):
    def make_field(self, **options: Any) -> forms.Field:
        return forms.BooleanField(**options)

    def show(self, value: Any) -> bool:
        return bool(value)

    def parse(self, typed: Any) -> bool:
        return True

    def is_untouched(self) -> bool:
        return self.typed == self.shown

    def is_blank(self) -> bool:
        return not self.typed


class NameList(Input):
    """Names on one line, apart by commas or spaces. Descriptions need the commas."""

    def show(self, value: Any) -> str:
        return ", ".join(value or ())

    def parse(self, typed: str) -> list[str]:
        return [name for item in re.split("[,;]", typed) for name in self.name_of(item).split()]


class Lines(Input):
    """A list of texts, one on a line."""

    def show(self, value: Any) -> str:
        return "\n".join(value or ())

    def parse(self, typed: str) -> list[str]:
        return [line.strip() for line in typed.splitlines() if line.strip()]


class _AnyChoices(forms.MultipleChoiceField):
    def valid_value(self, value: str) -> bool:
        return True  # the engine names what is unknown


@dataclass(kw_only=True)
class Ticks(Input):
    choices: Mapping[str, str]

    def make_field(self, **options: Any) -> forms.Field:
        return _AnyChoices(choices=list(self.choices.items()), widget=forms.CheckboxSelectMultiple, **options)

    def show(self, value: Any) -> list[str]:
        return value or []

    def parse(self, typed: Sequence[str]) -> list[str]:
        return list(typed)

    def is_untouched(self) -> bool:
        return set(self.typed) == set(self.shown)

    def is_blank(self) -> bool:
        return not self.typed
