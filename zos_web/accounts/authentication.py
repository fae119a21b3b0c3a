"""Bearer tokens for the API."""

from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import OperationalError
from django.utils import timezone
from django.utils.translation import gettext
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed

from zos_web.accounts.models import Organisation, Token, User
from zos_web.web import plain_sql, rates
from zos_web.web.actor import address_of

# A token's last use is noted this often at most, so that reading does not turn into writing.
_LAST_USE_STEP = timedelta(minutes=1)
_TOKEN = (
    f"SELECT {plain_sql.columns(Token, User, Organisation)} FROM accounts_token "
    "JOIN accounts_user ON accounts_user.id = user_id "
    "JOIN accounts_organisation ON accounts_organisation.id = organisation_id WHERE digest = %s"
)


def _token_of(secret: str) -> Token | None:
    if not (rows := plain_sql.fetch(_TOKEN, Token.digest_of(secret))):
        return None
    values = iter(rows[0])
    token = plain_sql.instance(Token, values)
    token.user = plain_sql.instance(User, values)
    token.user.organisation = plain_sql.instance(Organisation, values)
    return token


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Any) -> tuple[User, Token] | None:
        scheme, _, secret = request.headers.get("Authorization", "").strip().partition(" ")
        if scheme.lower() != "bearer":
            return None
        token = _token_of(secret.strip())
        if token is None or not token.is_usable:
            rates.spend(f"token-guess:{address_of(request)}", settings.ZOS_GUESS_RATE)
            raise AuthenticationFailed(gettext("The token is unknown, has expired or was revoked."))
        rates.spend(f"api:{token.user_id}", settings.ZOS_API_RATE)
        now = timezone.now()
        if token.last_used_at is None or now - token.last_used_at > _LAST_USE_STEP:
            with suppress(OperationalError):  # a database that is full can still be read
                Token.objects.filter(pk=token.pk).update(last_used_at=now)
        return token.user, token

    def authenticate_header(self, request: Any) -> str:
        return "Bearer"


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
