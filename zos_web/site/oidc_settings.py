"""Reads the ZOS_OIDC_ settings. A wrong one stops the start, rather than the first sign-in."""

import json
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import urlsplit

_ROLES = ("expert", "insurer", "admin")
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


class Membership(NamedTuple):
    group: str
    organisation: str
    role: str


class Oidc(NamedTuple):
    issuer: str
    client_id: str
    client_secret: str
    scopes: str
    name_claim: str
    groups_claim: str
    memberships: tuple[Membership, ...]


def read(environment: Mapping[str, str]) -> Oidc | None:
    def setting(name: str, default: str = "") -> str:
        if not (value := environment.get(f"ZOS_OIDC_{name}", "").strip() or default):
            raise ValueError(f"ZOS_OIDC_{name} is needed with ZOS_OIDC_ISSUER")
        return value

    if not environment.get("ZOS_OIDC_ISSUER"):
        return None
    issuer = urlsplit(setting("ISSUER"))
    if issuer.scheme != "https" and (issuer.scheme != "http" or issuer.hostname not in _LOOPBACK):
        raise ValueError("ZOS_OIDC_ISSUER must start with https://")
    return Oidc(
        setting("ISSUER").rstrip("/"),
        setting("CLIENT_ID"),
        setting("CLIENT_SECRET"),
        " ".join(dict.fromkeys(["openid", *setting("SCOPES", "profile").split()])),
        setting("NAME_CLAIM", "preferred_username"),
        setting("GROUPS_CLAIM", "groups"),
        _memberships(setting("GROUPS")),
    )


def _memberships(text: str) -> tuple[Membership, ...]:
    try:
        found = tuple(Membership(group, **place) for group, place in json.loads(text).items())
        if found and all(one.organisation.strip() and one.role in _ROLES for one in found):
            return found
    except (AttributeError, TypeError, ValueError):
        pass
    example = '{"GROUP": {"organisation": "NAME", "role": "expert"}}'
    raise ValueError(f"ZOS_OIDC_GROUPS is JSON such as {example}; a role is one of {', '.join(_ROLES)}")
