"""Form fields for numbers as people type them, and a service's refusals shown at their fields."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import get_language, gettext

from zos_web.engine.problems import InputError, Place
from zos_web.engine.syntax.numbers import parse_decimal, show_exact


def language() -> str:
    return "ru" if (get_language() or "").startswith("ru") else "en"


class NumberField(forms.Field):
    """Takes `0,5`, `1 000,5`, `1e-5` and `3 %`. It is a text input: a number input would drop all of these."""

    def __init__(self, *, min_value: Any = None, max_value: Any = None, **options: Any) -> None:
        self.min_value, self.max_value = min_value, max_value
        super().__init__(**options)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"autocomplete": "off", "spellcheck": "false", "class": "number"}

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, Decimal):
            text = f"{value:f}"
            text = text.rstrip("0").rstrip(".") if "." in text else text
            return text.replace(".", ",") if language() == "ru" else text
        return show_exact(value, language()) if isinstance(value, int | float) else value

    def to_python(self, value: Any) -> Any:
        if value is None or not (text := str(self.prepare_value(value)).strip()):
            return None
        try:
            number = self.convert(parse_decimal(text, language()))
        except InputError as error:
            raise forms.ValidationError([problem.cause(gettext) for problem in error.problems]) from error
        if self.min_value is not None and number < self.min_value:
            raise forms.ValidationError(
                gettext("The value must be at least {limit}.").format(limit=self.prepare_value(self.min_value))
            )
        if self.max_value is not None and number > self.max_value:
            raise forms.ValidationError(
                gettext("The value must be at most {limit}.").format(limit=self.prepare_value(self.max_value))
            )
        return number

    def convert(self, number: Decimal) -> Any:
        return float(number)


class MoneyField(NumberField):
    def to_python(self, value: Any) -> Any:
        if "%" in str(value):
            raise forms.ValidationError(gettext("Give a sum of money, not a percentage."))
        return super().to_python(value)

    def convert(self, number: Decimal) -> Decimal:
        return Decimal(f"{number:f}")


class WholeNumberField(NumberField):
    def convert(self, number: Decimal) -> int:
        if number != number.to_integral_value():
            raise forms.ValidationError(gettext("Give a whole number."))
        return int(number)


class DateField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
    input_formats = ["%Y-%m-%d", "%d.%m.%Y"]


def add_problems(
    form: forms.BaseForm, error: InputError, field_for: Callable[[Place], str | None] | None = None
) -> None:
    """Shows each fault at the field that `field_for`, or else the last step of its place, names."""
    for problem in error.problems:
        names = [field_for(problem.place) if field_for else None, *reversed(problem.place)]
        name = next((str(name) for name in names if name in form.fields), None)
        # At a field the place goes without saying, unless the field holds a whole file.
        inside_file = name and (problem.line is not None or isinstance(form.fields[name], forms.FileField))
        text = problem.cause(gettext) if name and not inside_file else problem.text(gettext)
        form.add_error(name, text.encode(errors="replace").decode())
