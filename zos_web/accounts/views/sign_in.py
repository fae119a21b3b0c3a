"""Signing in and out. Each attempt, failed or not, goes into the audit history."""

from typing import Any

from django.conf import settings
from django.contrib.auth import logout
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views import View

from zos_web.accounts.forms import SignInForm
from zos_web.accounts.models import User, name_key
from zos_web.audit.services import Target, action, record
from zos_web.i18n import N_
from zos_web.web import rates
from zos_web.web.actor import Actor, actor_of, address_of
from zos_web.web.logging import request_id
from zos_web.web.pages import AccessMixin

SIGNED_IN = action("user.signed_in", N_("Signed in"))
SIGN_IN_FAILED = action("user.sign_in_failed", N_("Failed to sign in"))
SIGNED_OUT = action("user.signed_out", N_("Signed out"))


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm
    http_method_names = ["get", "head", "post"]

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.guesses = f"password-guess:{address_of(request)}"
        rates.spend(self.guesses, settings.ZOS_GUESS_RATE, cost=0)
        return super().post(request, *args, **kwargs)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return sign_in_context(**super().get_context_data(**context))

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        record(actor_of(self.request), SIGNED_IN, form.get_user())
        return response

    def form_invalid(self, form: Any) -> HttpResponse:
        user = User.objects.filter(key=name_key(form.cleaned_data.get("username", ""))).first()
        locked = getattr(self.request, "axes_locked_out", False)
        record_failure(self.request, user, {"locked": True} if locked else None)
        rates.spend(self.guesses, settings.ZOS_GUESS_RATE)
        return self.render_to_response(self.get_context_data(form=form), status=422)


def sign_in_context(**context: Any) -> dict[str, Any]:
    return {"single_sign_on": bool(settings.ZOS_OIDC), **context}


def record_failure(request: HttpRequest, user: User | None, details: dict[str, Any] | None) -> None:
    """A name that is nobody's is left out: it is often a password typed into the wrong field."""
    actor = Actor(username=user.username if user else "", address=address_of(request), request_id=request_id.get())
    target = user or Target("accounts.user", "", "")
    record(actor, SIGN_IN_FAILED, target, after=details, organisation_id=user.organisation_id if user else None)


def locked_out(request: HttpRequest, *_: Any) -> HttpResponse:
    minutes = round(settings.AXES_COOLOFF_TIME * 60)
    form = SignInForm(initial={"username": request.POST.get("username", "").replace("\0", "")})
    response = render(request, "accounts/sign_in.html", sign_in_context(form=form, locked_minutes=minutes), status=429)
    response["Retry-After"] = str(minutes * 60)
    return response


class SignOut(AccessMixin, View):
    def post(self, request: Any) -> HttpResponse:
        record(self.actor, SIGNED_OUT, request.user)
        logout(request)
        return redirect("accounts:sign-in")
