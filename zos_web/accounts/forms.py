from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm
from django.utils.translation import gettext_lazy as _

from zos_web.accounts.models import Organisation, Scope
from zos_web.web.actor import Role


def _password(label: Any, autocomplete: str, help_text: Any = "") -> forms.CharField:
    widget = forms.PasswordInput(attrs={"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, max_length=1000, widget=widget, help_text=help_text)


class SignInForm(AuthenticationForm):
    error_messages = {**AuthenticationForm.error_messages, "invalid_login": _("The user name or password is wrong.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].label = _("User name")
        self.fields["password"].label = _("Password")


class PasswordForm(forms.Form):
    old_password = _password(_("Present password"), "current-password")
    new_password = _password(_("New password"), "new-password", _("At least 10 characters, and not a common one."))
    repeated = _password(_("New password again"), "new-password")

    def clean_repeated(self) -> str:
        if self.cleaned_data["repeated"] != self.data.get("new_password"):
            raise forms.ValidationError(_("The two passwords differ."))
        return self.cleaned_data["repeated"]


class UserForm(forms.Form):
    full_name = forms.CharField(label=_("Full name"), max_length=200, required=False)
    role = forms.ChoiceField(
        label=_("Role"),
        choices=Role.choices,
        initial=Role.EXPERT,
        widget=forms.RadioSelect,
        help_text=_(
            "An expert builds systems and keeps logs. An insurer asks for quotes and keeps clusters. "
            "An administrator does both, manages people and reads the audit history."
        ),
    )


class NewUserForm(UserForm):
    username = forms.CharField(label=_("User name"), max_length=150, help_text=_("What the person signs in with."))
    organisation = forms.ModelChoiceField(Organisation.objects.none(), label=_("Organisation"), empty_label=None)
    field_order = ["username", "full_name", "organisation", "role"]


class OrganisationForm(forms.Form):
    name = forms.CharField(label=_("Name of the organisation"), max_length=200)


class TokenForm(forms.Form):
    name = forms.CharField(label=_("Name of the token"), max_length=100, help_text=_("Which program will use it."))
    scope = forms.ChoiceField(label=_("Scope"), choices=Scope.choices)
    days = forms.TypedChoiceField(
        label=_("Valid for"),
        choices=[(30, _("30 days")), (90, _("90 days")), (365, _("One year")), ("", _("No time limit"))],
        initial=365,
        coerce=int,
        empty_value=None,
        required=False,
    )
