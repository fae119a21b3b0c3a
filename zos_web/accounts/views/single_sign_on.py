"""Signing in through the OpenID Connect provider. Both steps are GETs: the policy lets no form lead to another site."""

from contextlib import suppress
from typing import Any

from django.conf import settings
from django.contrib.auth import login
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views import View

from zos_web.accounts import oidc
from zos_web.accounts.forms import SignInForm
from zos_web.accounts.services import identities
from zos_web.accounts.views.sign_in import SIGNED_IN, record_failure, sign_in_context
from zos_web.audit.services import record
from zos_web.engine.problems import InputError
from zos_web.web import rates
from zos_web.web.actor import actor_of, address_of
from zos_web.web.errors import Refusal

_NEXT = "after_sign_in"
_STARTS_TO_A_GUESS = 10  # each start stores a session, and a whole office may share one address


class _Step(View):
    http_method_names = ["get"]

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not settings.ZOS_OIDC:
            raise Http404
        try:
            return super().dispatch(request, *args, **kwargs)
        except InputError as error:
            context = sign_in_context(form=SignInForm(), problems=error.problems)
            status = error.status if isinstance(error, Refusal) else 403
            return render(request, "accounts/sign_in.html", context, status=status)


class Start(_Step):
    def get(self, request: HttpRequest) -> HttpResponse:
        rates.spend(f"sign-on:{address_of(request)}", _STARTS_TO_A_GUESS * settings.ZOS_GUESS_RATE)
        page = request.GET.get("next", "")
        request.session[_NEXT] = page if page.startswith("/") and url_has_allowed_host_and_scheme(page, None) else "/"
        path = reverse("accounts:sign-on-callback")
        return oidc.send_to_provider(
            request, settings.ZOS_ORIGIN + path if settings.ZOS_ORIGIN else request.build_absolute_uri(path)
        )


class Callback(_Step):
    def get(self, request: HttpRequest) -> HttpResponse:
        guesses = f"sign-on-guess:{address_of(request)}"
        rates.spend(guesses, settings.ZOS_GUESS_RATE, cost=0)
        claims: dict[str, Any] = {}
        try:
            claims = oidc.claims_from_provider(request)
            user = identities.admit(claims)
        except InputError as error:
            known = None
            with suppress(InputError):
                known = identities.known_user(claims) if claims else None
            record_failure(request, known, {**_named(claims), "reason": str(error)[:1000]})
            rates.spend(guesses, settings.ZOS_GUESS_RATE)
            raise
        page = request.session.pop(_NEXT, "/")
        login(request, user, backend="zos_web.accounts.backends.PasswordBackend")
        record(actor_of(request), SIGNED_IN, user, after=_named(claims))
        return redirect(page)


def _named(claims: dict[str, Any]) -> dict[str, str]:
    return {"issuer": settings.ZOS_OIDC.issuer} | ({"subject": str(claims["sub"])[:255]} if claims else {})
