"""Every error of the API as an RFC 9457 problem document."""

import json
from collections.abc import Iterator, Sequence
from http import HTTPStatus
from typing import Any

from django.core.exceptions import ObjectDoesNotExist, PermissionDenied
from django.http import Http404, HttpResponse
from django.utils.translation import gettext
from rest_framework import exceptions
from rest_framework.settings import api_settings

from zos_web.engine.problems import InputError, Place, Problem
from zos_web.i18n import N_
from zos_web.web.errors import status_of
from zos_web.web.logging import request_id

MEDIA_TYPE = "application/problem+json"
FORBIDDEN = N_("Your role does not allow this.")
NOT_FOUND = N_("There is nothing at this address, or it belongs to another organisation.")
_MAX_IN_DETAIL = 5


def problem_response(status: int, detail: str, problems: Sequence[Problem] = ()) -> HttpResponse:
    document = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": detail,
        "errors": error_list(problems),
        "request_id": request_id.get(),
    }
    # A refusal may quote the very text that cannot be encoded.
    content = json.dumps(document, ensure_ascii=False).encode(errors="replace")
    return HttpResponse(content, status=status, content_type=MEDIA_TYPE)


def error_list(problems: Sequence[Problem]) -> list[dict[str, Any]]:
    return [
        {"pointer": problem.pointer, "detail": problem.cause(gettext)}
        | ({} if problem.line is None else {"line": problem.line})
        for problem in problems
    ]


def summary(problems: Sequence[Problem]) -> str:
    shown = "; ".join(problem.text(gettext) for problem in problems[:_MAX_IN_DETAIL])
    return shown + ("; …" if len(problems) > _MAX_IN_DETAIL else "")


def refusal_response(error: InputError) -> HttpResponse:
    response = problem_response(status_of(error), summary(error.problems), error.problems)
    if seconds := getattr(error, "retry_after", None):
        response["Retry-After"] = str(seconds)
    return response


def exception_handler(error: Exception, context: dict[str, Any]) -> HttpResponse | None:
    """DRF's hook. What it leaves alone reaches the middleware, and then the 500 handler."""
    match error:
        case InputError():
            return refusal_response(error)
        case exceptions.ValidationError():
            return refusal_response(InputError(field_problems(error.detail)))
        case Http404() | ObjectDoesNotExist():
            return problem_response(404, gettext(NOT_FOUND))
        case PermissionDenied():
            return problem_response(403, gettext(FORBIDDEN))
        case exceptions.APIException():
            response = problem_response(error.status_code, str(error.detail))
            if challenge := getattr(error, "auth_header", None):
                response["WWW-Authenticate"] = challenge
            return response
    return None


def field_problems(detail: Any, place: Place = ()) -> Iterator[Problem]:
    """A serializer's nested errors, each with its place."""
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from field_problems(inner, place if key == api_settings.NON_FIELD_ERRORS_KEY else (*place, key))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from field_problems(inner, place if isinstance(inner, str) else (*place, index))
    else:
        yield Problem("{message}", {"message": str(detail)}, place)
