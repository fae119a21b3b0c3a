"""Form fields for numbers as people type them, and a service's refusals shown at their fields."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import get_language, gettext

from zos_web.engine.problems import InputError, Place, Problem
from zos_web.engine.syntax.money import parse_money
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
            number = self.convert(self.parse(text))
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

    def parse(self, text: str) -> Decimal:
        return parse_decimal(text, language())

    def convert(self, number: Decimal) -> Any:
        return float(number)


class MoneyField(NumberField):
    """Takes `1,5 млн` too. With `with_currency` it takes `руб.`, and the service checks the `Sum`'s currency."""

    def __init__(self, *, with_currency: bool = False, **options: Any) -> None:
        self.with_currency = with_currency
        super().__init__(**options)

    def parse(self, text: str) -> Decimal:
        amount = parse_money(text, language())
        if amount.currency and not self.with_currency:
            raise forms.ValidationError(gettext("Write this sum without a currency."))
        return amount

    def to_python(self, value: Any) -> Any:
        if "%" in str(value):
            raise forms.ValidationError(gettext("Give a sum of money, not a percentage."))
        return super().to_python(value)

    def convert(self, number: Decimal) -> Decimal:
        return number


class WholeNumberField(NumberField):
    def convert(self, number: Decimal) -> int:
        if number != number.to_integral_value():
            raise forms.ValidationError(gettext("Give a whole number."))
        return int(number)


class DateField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
    input_formats = ["%Y-%m-%d", "%d.%m.%Y"]


class DocumentForm(forms.Form):
    """A form over a nested document. It knows the place of each of its fields, which their names do not tell."""

    def field_of(self, problem: Problem) -> str | None:
        raise NotImplementedError

    def fault_elsewhere(self, problem: Problem) -> str:
        """The words for a fault that belongs to no field here."""
        return problem.text(gettext)


def add_problems(
    form: forms.BaseForm, error: InputError, field_for: Callable[[Place], str | None] | None = None
) -> None:
    """Shows each fault at its field or, with its place, above the form.

    The field is the one that `field_for` names. Failing that, a DocumentForm names it, and in any other form the
    last step of the place that is a field's name.
    """
    for problem in error.problems:
        own = [form.field_of(problem)] if isinstance(form, DocumentForm) else problem.place[::-1]
        names = [field_for(problem.place) if field_for else None, *own]
        name = next((str(name) for name in names if name in form.fields), None)
        form.add_error(name, _fault_text(form, name, problem).encode(errors="replace").decode())


def _fault_text(form: forms.BaseForm, name: str | None, problem: Problem) -> str:
    if name is None:
        return form.fault_elsewhere(problem) if isinstance(form, DocumentForm) else problem.text(gettext)
    # At a field the place goes without saying, unless the field holds a whole file.
    inside_file = problem.line is not None or isinstance(form.fields[name], forms.FileField)
    return problem.text(gettext) if inside_file else problem.cause(gettext)
