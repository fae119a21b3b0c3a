"""The plain forms with which building starts."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from zos_web.engine.schema.fields import MAX_TEXT_LENGTH

MAX_LISTED = 1000


class BlankForm(forms.Form):
    name = forms.CharField(
        label=_("Name of the system"), widget=forms.TextInput({"placeholder": _("For example: boiler room No. 2")})
    )
    outcome = forms.CharField(
        label=_("What outcome do you fear?"),
        required=False,
        widget=forms.TextInput({"placeholder": _("For example: fire in the boiler room")}),
    )


class SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(upload) for upload in data or [None]]


class ImportForm(forms.Form):
    uploads = FilesField(
        label=_("Model file or Open-PSA files"),
        help_text=_("One .json model file, or up to 10 .xml files of one Open-PSA model."),
        widget=SeveralFiles,
    )


class PreconditionListForm(forms.Form):
    lines = forms.CharField(
        label=_("Preconditions, one on a line"),
        help_text=_("Plain words are enough. Each gets a short name for formulas, which you can change later."),
        widget=forms.Textarea({"rows": 9, "autofocus": True}),
    )

    def clean_lines(self) -> list[str]:
        lines = list(dict.fromkeys(filter(None, map(str.strip, self.cleaned_data["lines"].splitlines()))))
        if len(lines) > MAX_LISTED:
            raise forms.ValidationError(
                gettext("too many items: the limit is {max_length}").format(max_length=MAX_LISTED)
            )
        if any(len(line) > MAX_TEXT_LENGTH for line in lines):
            raise forms.ValidationError(gettext("a text has at most {limit} characters").format(limit=MAX_TEXT_LENGTH))
        return lines
