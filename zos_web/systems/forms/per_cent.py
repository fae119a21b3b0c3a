"""A count, a time or a sum is no share, so in a plain form's field a per cent sign is a slip."""

from django import forms
from django.utils.translation import gettext


def refuse_per_cent(form: forms.BaseForm, *names: str) -> None:
    """Call it from the form's `clean`."""
    for name in names:
        if {"%", "％"} & set(str(form[name].data)) and name not in form.errors:
            form.add_error(name, gettext("write this number without the % sign"))
