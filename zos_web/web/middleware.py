"""What happens around every request."""

import errno
import logging
import re
import time
import uuid
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.exceptions import ObjectDoesNotExist
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, HttpResponsePermanentRedirect
from django.middleware.common import CommonMiddleware

from zos_web.engine.problems import InputError
from zos_web.i18n import N_
from zos_web.web import error_pages, request_times, turns
from zos_web.web.actor import address_of
from zos_web.web.errors import LengthRequired, Malformed, Unavailable
from zos_web.web.logging import request_id

Handler = Callable[[HttpRequest], HttpResponse]
logger = logging.getLogger(__name__)
_PROBES = ("/healthz", "/readyz", "/metrics")


def identify_request(get_response: Handler) -> Handler:
    """Gives the request its id, or keeps the caller's X-Request-ID, and logs one line for it."""

    def middleware(request: Any) -> HttpResponse:
        given = request.headers.get("X-Request-ID", "")
        request.id = given if re.fullmatch(r"[A-Za-z0-9_.-]{8,64}", given) else uuid.uuid4().hex
        previous = request_id.set(request.id)
        started = time.monotonic()
        try:
            response = get_response(request)
            response["X-Request-ID"] = request.id
            response.setdefault("Cache-Control", "private, no-cache")
            seconds, is_probe = time.monotonic() - started, request.path in _PROBES
            if not is_probe:
                is_api, is_read = request.path.startswith("/api/"), request.method in ("GET", "HEAD")
                request_times.observe(is_api, is_read, response.status_code, seconds)
            fields = {
                "method": request.method,
                "path": request.path,
                "status": response.status_code,
                "ms": round(1000 * seconds),
                "address": address_of(request),
            }
            logger.log(logging.DEBUG if is_probe else logging.INFO, "request", extra={"fields": fields})
            return response
        finally:
            request_id.reset(previous)

    return middleware


def take_turns(get_response: Handler) -> Handler:
    return turns.visit()(get_response)


class _RedirectWithBody(HttpResponsePermanentRedirect):
    status_code = 308


class Common(CommonMiddleware):
    # After a 301 to the address with its last slash, a client would repeat a POST as a GET, and get a 200.
    response_redirect_class = _RedirectWithBody


class Refusals:
    """Refuses what no view should see, and answers the refusals that a view lets through."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        try:
            _check_size(request)
            _check_characters(request)
        except InputError as error:
            return error_pages.refused(request, error)
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, InputError):
            return error_pages.refused(request, error)
        if isinstance(error, ObjectDoesNotExist):
            return error_pages.not_found(request, error)
        if isinstance(error, OperationalError | InterfaceError):
            logger.error("the database did not answer", exc_info=error)
            return error_pages.refused(request, Unavailable.of(N_("The database did not answer. Try again shortly.")))
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            logger.error("the disk is full", exc_info=error)
            return error_pages.refused(
                request, Unavailable.of(N_("The server's disk is full. Tell your administrator."))
            )
        return None


def _check_size(request: HttpRequest) -> None:
    length = request.META.get("CONTENT_LENGTH") or ""
    if not length and "chunked" in request.headers.get("Transfer-Encoding", "").lower():
        # Django would take such a body for an empty one.
        raise LengthRequired.of(N_("Send the request with a Content-Length."))
    is_json = (request.content_type or "").endswith("json")
    limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE if is_json else settings.ZOS_LARGEST_UPLOAD
    if re.fullmatch("[0-9]+", length) and int(length) > limit:
        raise error_pages.too_large(limit)


def _check_characters(request: HttpRequest) -> None:
    """PostgreSQL cannot compare with a NUL, so an address that holds one would fail in a query."""
    if "\0" in request.path or any("\0" in value for _, values in request.GET.lists() for value in values):
        raise Malformed.of(N_("The address holds a NUL character."))
