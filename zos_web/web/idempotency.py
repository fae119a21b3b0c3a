"""The `Idempotency-Key` header, which every POST of the API honours."""

import json
import re
from collections.abc import Callable
from typing import Any

from django.core.exceptions import ObjectDoesNotExist, PermissionDenied
from django.http import Http404
from django.utils.module_loading import import_string
from rest_framework.exceptions import APIException
from rest_framework.response import Response

from zos_web.engine.problems import InputError, refuse
from zos_web.i18n import N_
from zos_web.web import submissions
from zos_web.web.actor import actor_of
from zos_web.web.api_parts import JsonRenderer
from zos_web.web.errors import Malformed
from zos_web.web.submissions import Claim, Outcome

KEY_HEADER = "Idempotency-Key"
KEY_PATTERN = "^[!-~](?:[ -~]{0,253}[!-~])?$"
_REFUSALS = (InputError, APIException, Http404, ObjectDoesNotExist, PermissionDenied)
_KEPT_HEADERS = ("Location", "ETag", "Retry-After")


def check_key(key: str) -> None:
    if not re.fullmatch(KEY_PATTERN, key):
        raise Malformed.of(N_("a key is from 1 to 255 printable ASCII characters"), KEY_HEADER)


def key_reused() -> InputError:
    return refuse(N_("this key was already used for a different request. Send a new key"), KEY_HEADER)


def once(post: Callable[..., Any], request: Any, *args: Any, **kwargs: Any) -> Any:
    """A key belongs to one organisation and one route."""
    key, actor = request.headers[KEY_HEADER], actor_of(request)
    check_key(key)
    scope = ["api", str(actor.organisation_id), request.resolver_match.view_name, key]
    content = [request.path, request.query_params, request.data or None]
    claim = submissions.claim(actor, scope, content, changed=key_reused())
    if not isinstance(claim, Claim):
        return _answer_again(request, claim)
    with claim.working(_REFUSALS):
        response = post(request, *args, **kwargs)
    if response.status_code >= 400 or not claim.has_written or not isinstance(response, Response):
        claim.release()
    elif not claim.is_settled:
        claim.settle(_outcome(response))
    return response


def answer_repeats_with(function: Callable[..., Response], *arguments: str) -> None:
    """For an answer that changes with time: a repeat gets `function(request, *arguments)`, and from now on."""
    if claim := submissions.current_claim():
        claim.settle({"function": dotted_name(function), "arguments": arguments})


def dotted_name(thing: Any) -> str:
    return f"{thing.__module__}.{thing.__qualname__}"


def _outcome(response: Response) -> Outcome:
    shows_a_secret = "no-store" in response.get("Cache-Control", "")
    body = b"" if shows_a_secret else JsonRenderer().render(response.data)
    headers = {name: response[name] for name in _KEPT_HEADERS if response.has_header(name)}
    return {"status": response.status_code, "headers": headers, "body": body.decode()}


def _answer_again(request: Any, first: Outcome) -> Response:
    if "function" in first:
        return import_string(first["function"])(request, *first["arguments"])
    return Response(json.loads(first["body"] or "null"), status=first["status"], headers=first["headers"])
