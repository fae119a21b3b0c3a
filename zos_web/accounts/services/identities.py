"""Users whom an OpenID Connect provider vouches for.

A user is found by the provider's subject alone. A name is no proof: at many providers people choose their own.
"""

from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction

from zos_web.accounts.models import Identity, User, name_key
from zos_web.accounts.services import organisations, users
from zos_web.audit.services import action, record
from zos_web.engine.problems import refuse
from zos_web.i18n import N_
from zos_web.web.actor import Actor

LINKED = action("user.linked", N_("Linked a user to the sign-in service"))
_MAX_SUBJECT_LENGTH = 255


def known_user(claims: Mapping[str, Any]) -> User | None:
    found = User.objects.select_related("organisation")
    return found.filter(identity__issuer=settings.ZOS_OIDC.issuer, identity__subject=_subject(claims["sub"])).first()


@transaction.atomic
def admit(claims: Mapping[str, Any]) -> User:
    """Makes the user at their first sign-in, and at each one gives them the role of their first listed group."""
    actor, user, groups = Actor.system(), known_user(claims), _groups(claims)
    places = [one for one in settings.ZOS_OIDC.memberships if one.group in groups]
    if user:
        places = [one for one in places if name_key(one.organisation) == user.organisation.key]
    if not places or (user and not user.is_active):
        raise refuse(N_("Your account has no access to ZOS. Ask your administrator"))
    full_name = "".join(filter(str.isprintable, " ".join(str(claims.get("name") or "").split())))[:200].strip()
    if user is None:
        user = _create(actor, claims, places[0], full_name)
    elif (user.role, user.full_name) != (places[0].role, full_name or user.full_name):
        users.change_user(actor=actor, user=user, full_name=full_name or user.full_name, role=places[0].role)
    return user


@transaction.atomic
def link(*, actor: Actor, user: User, subject: str) -> None:
    """The user's password stops working, so that the provider alone decides who gets in."""
    if not users.may_manage(actor, user):
        raise PermissionDenied
    if not settings.ZOS_OIDC:
        raise refuse(N_("No sign-in service is set up. Set ZOS_OIDC_ISSUER"))
    named = {"issuer": settings.ZOS_OIDC.issuer, "subject": _subject(subject)}
    try:
        Identity.objects.update_or_create(user=user, defaults=named)
    except IntegrityError as error:
        raise refuse(N_("This subject is already linked to another user"), "subject") from error
    user.set_unusable_password()
    user.save(update_fields=["password"])
    record(actor, LINKED, user, after=named, organisation_id=user.organisation_id)


def _create(actor: Actor, claims: Mapping[str, Any], place: Any, full_name: str) -> User:
    name = claims.get(settings.ZOS_OIDC.name_claim)
    if not isinstance(name, str):
        template = N_("The sign-in service did not give “{claim}”. Tell your administrator")
        raise refuse(template, claim=settings.ZOS_OIDC.name_claim)
    if name.isprintable() and User.objects.filter(key=name_key(name)).exists():
        template = N_("There is already a user “{name}”. Ask your administrator to link it to the subject {subject}")
        raise refuse(template, name=name, subject=claims["sub"])
    organisation = organisations.organisation_named(actor=actor, name=place.organisation)
    user, _ = users.create_user(
        actor=actor, organisation=organisation, username=name, role=place.role, full_name=full_name
    )
    link(actor=actor, user=user, subject=claims["sub"])
    return user


def _subject(value: Any) -> str:
    if not (isinstance(value, str) and 0 < len(value) <= _MAX_SUBJECT_LENGTH and value.isprintable()):
        raise refuse(N_("A subject is from 1 to {most} printable characters"), "subject", most=_MAX_SUBJECT_LENGTH)
    return value


def _groups(claims: Mapping[str, Any]) -> list[Any]:
    """The claim's name may itself hold dots, as an address does, or be a path such as `realm_access.roles`."""
    name = settings.ZOS_OIDC.groups_claim
    found: Any = claims
    for step in [name] if name in claims else name.split("."):
        found = found.get(step) if isinstance(found, Mapping) else None
    return found if isinstance(found, list) else [found]
