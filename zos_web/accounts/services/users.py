"""Users, their roles and their passwords."""

import re
import unicodedata
from typing import Any

from axes.utils import reset as forget_failed_sign_ins
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.crypto import get_random_string

from zos_web.accounts.backends import lockout_key
from zos_web.accounts.models import Organisation, User
from zos_web.accounts.services.names import clean_name
from zos_web.audit.services import action, record
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.i18n import N_
from zos_web.web.actor import Actor, Right, Role

CREATED = action("user.created", N_("Added a user"))
CHANGED = action("user.changed", N_("Changed a user"))
DEACTIVATED = action("user.deactivated", N_("Deactivated a user"))
REACTIVATED = action("user.reactivated", N_("Reactivated a user"))
PASSWORD_CHANGED = action("user.password_changed", N_("Changed their password"))
PASSWORD_RESET = action("user.password_reset", N_("Reset a password"))

_PASSWORD_LETTERS = "abcdefghjkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789"  # none that look alike


def managed_users(actor: Actor) -> QuerySet[User]:
    users = User.objects.select_related("organisation")
    return users if actor.may(Right.OPERATE) else users.filter(organisation_id=actor.organisation_id)


def user_named(username: str) -> User:
    username = clean_name(username, "username", longest=150)
    try:
        return User.objects.get_by_natural_key(username)
    except User.DoesNotExist as error:
        raise refuse(N_("There is no user named “{name}”"), name=username) from error


def may_manage(actor: Actor, user: User) -> bool:
    """An organisation's administrator cannot touch the installation's, or could take its place."""
    colleague = user.organisation_id == actor.organisation_id and not user.is_operator
    return actor.may(Right.OPERATE) or (actor.may(Right.ADMINISTER) and colleague)


def create_user(
    *,
    actor: Actor,
    organisation: Organisation,
    username: str,
    role: str,
    full_name: str = "",
    is_operator: bool = False,
) -> tuple[User, str]:
    """Returns the user and their generated password, which is kept nowhere."""
    username = unicodedata.normalize("NFKC", clean_name(username, "username", longest=150))
    if not re.fullmatch(r"[\w.@+-]{1,150}", username):
        raise refuse(N_("A user name is made of letters, digits and . @ + - _"), "username")
    user = User(organisation=organisation, username=username, is_operator=is_operator)
    _require_management(actor, user)
    _describe(user, full_name, role)
    password = _new_password(user)
    try:
        with transaction.atomic():
            user.save()
            record(actor, CREATED, user, after=_state(user), organisation_id=organisation.pk)
    except IntegrityError as error:
        raise refuse(N_("The user name “{name}” is taken"), "username", name=username) from error
    return user, password


@transaction.atomic
def change_user(*, actor: Actor, user: User, full_name: str, role: str) -> None:
    _require_management(actor, user)
    if user.pk == actor.user_id and role != user.role:
        raise refuse(N_("You cannot change your own role. Ask another administrator"), "role")
    before = _state(user)
    _describe(user, full_name, role)
    user.save(update_fields=["full_name", "role"])
    record(actor, CHANGED, user, before, _state(user), organisation_id=user.organisation_id)


@transaction.atomic
def set_active(*, actor: Actor, user: User, active: bool) -> None:
    """Deactivating ends the user's sign-ins and tokens for good; reactivating brings none of them back."""
    _require_management(actor, user)
    if user.pk == actor.user_id and not active:
        raise refuse(N_("You cannot deactivate yourself. Ask another administrator"))
    before, user.is_active = {"active": user.is_active}, active
    if not active:
        user.sign_in_epoch += 1
        _revoke_tokens(user)
    user.save(update_fields=["is_active", "sign_in_epoch"])
    done = REACTIVATED if active else DEACTIVATED
    record(actor, done, user, before, {"active": active}, organisation_id=user.organisation_id)


def reset_password(*, actor: Actor, user: User, revoke_tokens: bool = False) -> str:
    """Ends the user's sign-ins and lifts their lockout. Whoever had the old password may have made tokens with it."""
    _require_management(actor, user)
    password = _new_password(user)
    with transaction.atomic():
        user.save(update_fields=["password"])
        forget_failed_sign_ins(username=lockout_key(user.username))
        after = {"revoked_tokens": _revoke_tokens(user)} if revoke_tokens else None
        record(actor, PASSWORD_RESET, user, after=after, organisation_id=user.organisation_id)
    return password


def change_password(*, actor: Actor, user: User, old_password: str, new_password: str) -> None:
    if user.pk != actor.user_id:
        raise PermissionDenied
    if not user.check_password(old_password):
        raise refuse(N_("This is not your present password"), "old_password")
    try:
        validate_password(new_password, user)
    except ValidationError as error:
        raise InputError(Problem("{text}", {"text": text}, ("new_password",)) for text in error.messages) from error
    user.set_password(new_password)
    with transaction.atomic():
        user.save(update_fields=["password"])
        record(actor, PASSWORD_CHANGED, user)


def _revoke_tokens(user: User) -> int:
    return user.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())


def _require_management(actor: Actor, user: User) -> None:
    if not may_manage(actor, user):
        raise PermissionDenied


def _describe(user: User, full_name: str, role: str) -> None:
    if role not in Role.values:
        raise refuse(N_("The role is one of: {roles}"), "role", roles=", ".join(Role.values))
    if user.is_operator and role != Role.ADMIN:
        raise refuse(N_("The installation's administrator must have the administrator's role"), "role")
    user.full_name, user.role = clean_name(full_name, "full_name", longest=200, required=False), role


def _new_password(user: User) -> str:
    password = get_random_string(16, _PASSWORD_LETTERS)
    user.set_password(password)
    return password


def _state(user: User) -> dict[str, Any]:
    state = {"username": user.username, "full_name": user.full_name, "role": user.role}
    return {**state, "operator": True} if user.is_operator else state
