"""How Django and django-axes find a user."""

from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.http import HttpRequest
from django.utils.crypto import salted_hmac

from zos_web.accounts.models import User, name_key


class PasswordBackend(ModelBackend):
    def get_user(self, user_id: Any) -> User | None:
        return User.objects.select_related("organisation").filter(pk=user_id, is_active=True).first()


def attempted_name(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    return lockout_key((credentials or request.POST).get("username") or "")


def lockout_key(name: str) -> str:
    """One for the name however it is spelt. A keyed hash, because what is typed as a name is often a password."""
    return salted_hmac("zos.lockout", name_key(name).encode(errors="replace"), algorithm="sha256").hexdigest()
