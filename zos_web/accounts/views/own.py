"""What every user manages for themselves: their password and tokens."""

from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views import View

from zos_web.accounts.forms import PasswordForm, TokenForm
from zos_web.accounts.services import tokens, users
from zos_web.web import rates
from zos_web.web.pages import AccessMixin, FormPage

NEVER_STORED = {"Cache-Control": "no-store"}  # for a page that shows a secret


class Password(FormPage):
    template_name = "accounts/password.html"
    form_class = PasswordForm

    def save(self, form: PasswordForm) -> str:
        user: Any = self.request.user
        rates.spend(f"password-change:{user.pk}", settings.AXES_FAILURE_LIMIT * 2)
        old, new = form.cleaned_data["old_password"], form.cleaned_data["new_password"]
        users.change_password(actor=self.actor, user=user, old_password=old, new_password=new)
        update_session_auth_hash(self.request, user)
        messages.success(self.request, _("The password is changed. Your other sign-ins have ended."))
        return reverse("accounts:password")


class Tokens(FormPage):
    template_name = "accounts/tokens.html"
    form_class = TokenForm

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        own = tokens.visible_tokens(self.actor).filter(user=self.actor.user_id)
        return super().get_context_data(tokens=own, **context)

    def save(self, form: TokenForm) -> HttpResponse:
        user: Any = self.request.user
        _token, secret = tokens.create_token(actor=self.actor, user=user, **form.cleaned_data)
        return self.render_to_response(self.get_context_data(form=TokenForm(), secret=secret), headers=NEVER_STORED)


class RevokeToken(AccessMixin, View):
    def post(self, request: HttpRequest, id: UUID) -> HttpResponse:
        token = tokens.visible_tokens(self.actor).get(pk=id)
        tokens.revoke_token(actor=self.actor, token=token)
        messages.success(request, _("The token “{name}” is revoked.").format(name=token.name))
        if token.user_id == self.actor.user_id:
            return redirect("accounts:tokens")
        return redirect("accounts:person", token.user_id)
