"""What a failed request gets: a page for a person, a problem document under /api/."""

from collections.abc import Sequence

from django.conf import settings
from django.core.exceptions import DisallowedHost, RequestDataTooBig, TooManyFieldsSent
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.translation import get_language, gettext

from zos_web.engine.problems import InputError
from zos_web.i18n import N_
from zos_web.web.errors import Malformed, TooLarge, status_of
from zos_web.web.logging import request_id
from zos_web.web.problem_documents import FORBIDDEN, NOT_FOUND, problem_response, refusal_response

_HEADINGS = {
    403: N_("No access"),
    404: N_("Page not found"),
    429: N_("Please wait a little"),
    500: N_("Something went wrong"),
    503: N_("The service is not available"),
}


def too_large(limit: int) -> TooLarge:
    return TooLarge.of(N_("The request is larger than {size} MB."), size=limit // 2**20)


def refused(request: HttpRequest, error: InputError) -> HttpResponse:
    if _is_api(request):
        return refusal_response(error)
    response = _page(request, status_of(error), [problem.text(gettext) for problem in error.problems])
    if seconds := getattr(error, "retry_after", None):
        response["Retry-After"] = str(seconds)
    return response


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    match exception:
        case RequestDataTooBig():
            return refused(request, too_large(settings.DATA_UPLOAD_MAX_MEMORY_SIZE))
        case TooManyFieldsSent():
            most = settings.DATA_UPLOAD_MAX_NUMBER_FIELDS
            return refused(request, TooLarge.of(N_("The form has more than {count} fields."), count=most))
        case DisallowedHost():
            return _answer(request, 400, gettext("This service is not set up for this host name. Set ZOS_URL."))
    return refused(request, Malformed.of(N_("The request could not be read.")))


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _answer(request, 403, gettext(FORBIDDEN))


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return _answer(request, 403, gettext("The form is out of date. Go back, reload the page and send it again."))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _answer(request, 404, gettext(NOT_FOUND))


def server_error(request: HttpRequest) -> HttpResponse:
    return _answer(request, 500, gettext("The fault is ours. Tell your administrator the request id."))


def _is_api(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


def _answer(request: HttpRequest, status: int, detail: str) -> HttpResponse:
    return problem_response(status, detail) if _is_api(request) else _page(request, status, [detail])


def _page(request: HttpRequest, status: int, details: Sequence[str]) -> HttpResponse:
    context = {
        "heading": gettext(_HEADINGS.get(status, N_("The request was refused"))),
        "details": details,
        "request_id": request_id.get(),
        "LANGUAGE_CODE": get_language(),
    }
    # The database may be what failed, so these pages do not ask it who is signed in.
    page = render_to_string("web/error.html", context, request if status < 500 else None)
    response = HttpResponse(page, status=status)
    if "HX-Request" in request.headers and status < 500:
        response["HX-Reswap"] = "none"
    return response
