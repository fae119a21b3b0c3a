from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from zos_web.audit.actions import LABELS
from zos_web.audit.chain import Head
from zos_web.audit.selectors import Filter
from zos_web.engine.problems import InputError
from zos_web.web.forms import DateField

MAX_NUMBER = 2**53


def _actions() -> list[tuple[str, str]]:
    labelled = sorted(((code, gettext(label)) for code, label in LABELS.items()), key=lambda choice: choice[1])
    return [("", gettext("Any action")), *labelled]


class FilterForm(forms.Form):
    search = forms.CharField(label=_("Words to find"), required=False, max_length=200, widget=forms.SearchInput)
    person = forms.CharField(label=_("User name"), required=False, max_length=150)
    target = forms.CharField(label=_("Object"), required=False, max_length=200)
    action = forms.ChoiceField(label=_("Action"), required=False, choices=_actions)
    since = DateField(label=_("From the day"), required=False)
    until = DateField(label=_("To the day"), required=False)
    before = forms.IntegerField(required=False, min_value=1, max_value=MAX_NUMBER, widget=forms.HiddenInput)

    def clean_until(self) -> Any:
        since, until = self.cleaned_data.get("since"), self.cleaned_data["until"]
        if since and until and until < since:
            raise forms.ValidationError(_("The last day is before the first."))
        return until

    def wanted(self) -> Filter:
        return Filter(**{name: value for name, value in self.cleaned_data.items() if name != "before"})


class VerifyForm(forms.Form):
    head = forms.CharField(
        label=_("A head noted earlier"),
        required=False,
        help_text=_("Optional. With it the check also shows whether the newest records were cut off or rewritten."),
    )

    def clean_head(self) -> Head | None:
        try:
            return Head.parse(self.cleaned_data["head"]) if self.cleaned_data["head"] else None
        except InputError as error:
            raise forms.ValidationError(error.problems[0].cause(gettext)) from error
