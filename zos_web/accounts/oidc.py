"""The OpenID Connect provider: the authorization code flow with PKCE, by Authlib."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from zos_web.engine.problems import refuse
from zos_web.i18n import N_
from zos_web.web.errors import Unavailable

_SECONDS = 5  # for each call
_SIGNATURES = [f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)] + ["EdDSA"]
_NO_ANSWER = N_("The sign-in service did not answer. Try again shortly")
_calls = threading.BoundedSemaphore(8)  # a provider that hangs must not take every thread
logger = logging.getLogger(__name__)


def send_to_provider(request: HttpRequest, way_back: str) -> HttpResponse:
    with _provider() as provider:
        return provider.authorize_redirect(request, way_back)


def claims_from_provider(request: HttpRequest) -> dict[str, Any]:
    """Of the ID token, once its signature, issuer, audience, term and nonce have been checked."""
    wanted = settings.ZOS_OIDC
    with _provider() as provider:
        required = {
            "iss": {"essential": True, "values": [provider.server_metadata["issuer"]]},
            "aud": {"essential": True, "values": [wanted.client_id]},
        }
        return dict(provider.authorize_access_token(request, claims_options=required)["userinfo"])


@contextmanager
def _provider() -> Iterator[Any]:
    import requests  # most installations never need these
    from authlib.common.errors import AuthlibBaseError
    from joserfc.errors import JoseError

    if not _calls.acquire(timeout=1):
        raise Unavailable.of(_NO_ANSWER)
    try:
        yield _discover(settings.ZOS_OIDC)
    except requests.RequestException as error:
        logger.warning("the OpenID provider did not answer", extra={"fields": {"error": repr(error)}})
        raise Unavailable.of(_NO_ANSWER) from error
    except (AuthlibBaseError, JoseError, KeyError, RuntimeError, TypeError, ValueError) as error:
        logger.warning("the OpenID provider's answer was refused", extra={"fields": {"error": repr(error)}})
        raise refuse(N_("The sign-in service did not confirm who you are. Try again")) from error
    finally:
        _calls.release()


@cache
def _discover(wanted: Any) -> Any:
    from authlib.integrations.django_client import OAuth

    provider = OAuth().register(
        "provider",
        client_id=wanted.client_id,
        client_secret=wanted.client_secret,
        server_metadata_url=f"{wanted.issuer}/.well-known/openid-configuration",
        client_kwargs={"scope": wanted.scopes, "code_challenge_method": "S256", "default_timeout": _SECONDS},
    )
    described = provider.load_server_metadata()
    if described["issuer"].rstrip("/") != wanted.issuer:
        raise ValueError(f"it calls itself {described['issuer']}, which is not ZOS_OIDC_ISSUER")
    described["id_token_signing_alg_values_supported"] = _SIGNATURES  # never `none`, whatever it offers
    return provider
