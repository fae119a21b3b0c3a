"""Who is acting, and what they may do."""

import ipaddress
import re
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from typing import Any, Self
from uuid import UUID

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db.models import TextChoices
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from zos_web.web.logging import request_id


class Role(TextChoices):
    EXPERT = "expert", _("Expert")
    INSURER = "insurer", _("Insurer")
    ADMIN = "admin", _("Administrator")


class Right(StrEnum):
    READ = "read"
    BUILD = "build"  # systems, logs, runs and publications
    QUOTE = "quote"
    INSURE = "insure"  # clusters, contracts and insured events
    ADMINISTER = "administer"  # the organisation's people and history
    OPERATE = "operate"  # the installation's organisations


_RIGHTS: dict[str, set[Right]] = {
    Role.EXPERT: {Right.READ, Right.BUILD, Right.QUOTE},
    Role.INSURER: {Right.READ, Right.QUOTE, Right.INSURE},
    Role.ADMIN: {Right.READ, Right.BUILD, Right.QUOTE, Right.INSURE, Right.ADMINISTER},
}
# Stands where there is no organisation, so that a filter by it matches nobody's data.
NO_ORGANISATION = UUID(int=0)


@dataclass(frozen=True, kw_only=True)
class Actor:
    """Plain values, so that the audit history and a queued job can keep them as they were."""

    user_id: UUID | None = None
    username: str = ""
    organisation_id: UUID = NO_ORGANISATION
    organisation_name: str = ""
    role: str = ""
    is_operator: bool = False
    token_id: UUID | None = None
    token_name: str = ""
    address: str = ""
    request_id: str = ""

    @classmethod
    def of(cls, user: Any) -> Self:
        return cls(
            user_id=user.pk,
            username=user.username,
            organisation_id=user.organisation_id,
            organisation_name=user.organisation.name,
            role=user.role,
            is_operator=user.is_operator,
        )

    @classmethod
    def system(cls, organisation_id: UUID | None = None) -> Self:
        """The service itself, or a command run on its machine. No user can have this name."""
        return cls(
            username="(zos)", organisation_id=organisation_id or NO_ORGANISATION, role=Role.ADMIN, is_operator=True
        )

    @property
    def rights(self) -> set[Right]:
        return _RIGHTS.get(self.role, set()) | ({Right.OPERATE} if self.is_operator else set())

    def may(self, right: Right) -> bool:
        return right in self.rights

    def require(self, right: Right) -> None:
        if not self.may(right):
            raise PermissionDenied

    def as_json(self) -> dict[str, Any]:
        return {key: str(value) if isinstance(value, UUID) else value for key, value in asdict(self).items()}

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> Self:
        ids = {key: UUID(values[key]) for key in ("user_id", "organisation_id", "token_id") if values.get(key)}
        return cls(**{**values, **ids})


def actor_of(request: Any) -> Actor:
    """The actor behind a Django or DRF request; an anonymous one has no rights."""
    user = getattr(request, "user", None)
    actor = Actor.of(user) if user is not None and user.is_authenticated else Actor()
    if token := getattr(request, "auth", None):
        actor = replace(actor, token_id=token.pk, token_name=token.name)
    return replace(actor, address=address_of(request), request_id=request_id.get())


def address_of(request: HttpRequest) -> str:
    """X-Forwarded-For counts only as far as our own proxies wrote it: the client can forge the rest."""
    forwarded = request.META.get("HTTP_X_FORWARDED_FOR", "").split(",")
    if 0 < settings.ZOS_PROXIES <= len(forwarded):
        try:
            return str(ipaddress.ip_address(_without_port(forwarded[-settings.ZOS_PROXIES]).partition("%")[0]))
        except ValueError:
            pass
    return request.META.get("REMOTE_ADDR", "")


def _without_port(entry: str) -> str:
    """Some proxies write `192.0.2.1:5678` or `[2001:db8::1]:5678`, and some put that in quotes."""
    entry = entry.strip(' \t"')
    found = re.fullmatch(r"\[(.*)\](?::\w+)?|([^:]*):\w+", entry)
    return (found[1] or found[2] or "") if found else entry
