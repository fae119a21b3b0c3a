from typing import Any

from django import forms
from django.utils.translation import gettext

from zos_web.engine.problems import InputError
from zos_web.engine.syntax.numbers import show_number
from zos_web.reference.audit_titles import TITLES
from zos_web.reference.entries import UNITS, Entry
from zos_web.reference.quantities import Unit, read_quantity
from zos_web.reference.services import FIGURES, OWN_UNITS
from zos_web.reference.taking import NEEDS
from zos_web.web.forms import NumberField, language

MAX_TEXT = 500


class QuantityField(forms.CharField):
    def __init__(self, unit: Unit, **options: Any) -> None:
        self.unit = unit
        super().__init__(widget=forms.TextInput({"class": "number", "autocomplete": "off"}), **options)

    def to_python(self, value: Any) -> Any:
        try:
            return read_quantity(text[:MAX_TEXT], self.unit) if (text := super().to_python(value)) else None
        except InputError as error:
            raise forms.ValidationError(error.problems[0].cause(gettext)) from None


class TakeForm(forms.Form):
    """What the user must supply to an entry."""

    use_required_attribute = False

    def __init__(self, entry: Entry, data: Any = None) -> None:
        super().__init__(data, auto_id="take_%s", initial={"count": "1", "median": "False"})
        for key, need in NEEDS[entry.unit].items():
            label = f"{gettext(need.title)}, {gettext(need.unit.title)}"
            about = need.help and gettext(need.help)
            self.fields[key] = QuantityField(need.unit, label=label, help_text=about, required=need.required)
        if entry.distribution == "lognormal":
            mean, median = (show_number(one, language(), 3) for one in (entry.lognormal_mean, entry.value))
            choices = {
                "False": gettext("The mean, {figure}: expected losses and premiums rest on it").format(figure=mean),
                "True": gettext("The median, {figure}: as the source prints it").format(figure=median),
            }
            self.fields["median"] = forms.TypedChoiceField(
                label=gettext("Which figure to take"),
                choices=list(choices.items()),
                coerce=lambda chosen: chosen == "True",
                widget=forms.RadioSelect,
            )


class EntryForm(forms.Form):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for key, title in TITLES.items():
            label = gettext(title)
            if key == "unit":
                choices = [("", "—"), *((unit, gettext(UNITS[unit])) for unit in OWN_UNITS)]
                self.fields[key] = forms.ChoiceField(label=label, choices=choices)
            elif key in FIGURES:
                self.fields[key] = NumberField(label=label, required=False)
            else:
                self.fields[key] = forms.CharField(
                    label=label, max_length=MAX_TEXT, required=key in ("title", "source")
                )
