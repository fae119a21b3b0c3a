"""How Django and django-axes find a user."""

from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.http import HttpRequest

from zos_web.accounts.models import User, name_key


class PasswordBackend(ModelBackend):
    def get_user(self, user_id: Any) -> User | None:
        return User.objects.select_related("organisation").filter(pk=user_id, is_active=True).first()


def attempted_name(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """Failures count against the name however it is spelt."""
    return name_key((credentials or request.POST).get("username") or "")[:150]
