"""API tokens."""

import secrets
from datetime import timedelta

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from zos_web.accounts.models import Scope, Token, User
from zos_web.accounts.services.names import clean_name
from zos_web.accounts.services.users import may_manage
from zos_web.audit.services import action, record
from zos_web.engine.problems import refuse
from zos_web.i18n import N_
from zos_web.web.actor import Actor, Right

CREATED = action("token.created", N_("Made a token"))
REVOKED = action("token.revoked", N_("Revoked a token"))

MAX_LIFE = 3650


def visible_tokens(actor: Actor) -> QuerySet[Token]:
    tokens = Token.objects.select_related("user")
    if actor.may(Right.OPERATE):
        return tokens
    if actor.may(Right.ADMINISTER):
        return tokens.filter(user__organisation_id=actor.organisation_id)
    return tokens.filter(user=actor.user_id)


@transaction.atomic
def create_token(
    *, actor: Actor, user: User, name: str, scope: str = Scope.WRITE, days: int | None = None
) -> tuple[Token, str]:
    """Returns the token and its secret, which is kept nowhere."""
    _require_ownership(actor, user)
    if not user.is_active:
        raise refuse(N_("The user “{name}” is deactivated"), name=user.username)
    if days is not None and not 1 <= days <= MAX_LIFE:
        raise refuse(N_("A token lasts from 1 to {most} days"), "days", most=MAX_LIFE)
    secret = f"zos_{secrets.token_urlsafe(32)}"
    token = Token.objects.create(
        user=user,
        name=clean_name(name, "name", longest=100),
        scope=Scope(scope),
        digest=Token.digest_of(secret),
        expires_at=timezone.now() + timedelta(days=days) if days else None,
    )
    after = {"username": user.username, "name": token.name, "scope": token.scope, "expires": token.expires_at}
    record(actor, CREATED, token, after=after, organisation_id=user.organisation_id)
    return token, secret


@transaction.atomic
def revoke_token(*, actor: Actor, token: Token) -> None:
    _require_ownership(actor, token.user)
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        before = {"username": token.user.username, "name": token.name}
        record(actor, REVOKED, token, before, organisation_id=token.user.organisation_id)


def _require_ownership(actor: Actor, user: User) -> None:
    if user.pk != actor.user_id and not may_manage(actor, user):
        raise PermissionDenied
