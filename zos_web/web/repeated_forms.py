"""A form that is sent twice, by a double click or by Back and Save, is worked on once.

Django masks the CSRF token afresh for each page that it renders, so every form already carries a one-time key.
On Back a browser may fetch the page again, and fill it in under a new key. So the same values then get a question.
"""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.shortcuts import render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext

from zos_web.engine.problems import InputError
from zos_web.web import submissions
from zos_web.web.submissions import Claim, Outcome

ASKED_WITHIN = timedelta(hours=1)
_KEY, _ONCE_MORE = "csrfmiddlewaretoken", "once_more"
_REFUSALS = (InputError, Http404, ObjectDoesNotExist, PermissionDenied)


def once(view: Any, respond: Callable[[], HttpResponseBase]) -> HttpResponseBase:
    request = view.request
    if not (key := _key(request)) or _takes_a_password(view):
        return respond()
    form = ["form", str(view.actor.user_id), request.get_full_path()]
    untyped = (_KEY, _ONCE_MORE, *view.version_fields)
    typed = {name: values for name, values in request.POST.lists() if name not in untyped}
    content = [form, typed, request.FILES]
    # A page that htmx keeps open counts its answered requests, so that a later press of a button is a new one.
    claim = submissions.claim(view.actor, [form, key, request.headers.get("X-Answered", "")], content)
    if not isinstance(claim, Claim):
        return _answer_again(view, claim)
    may_be_refilled = bool(typed or request.FILES) and "HX-Request" not in request.headers
    said_before = len(_messages(request))
    with claim.working(_REFUSALS):
        if may_be_refilled and _ONCE_MORE not in request.POST and (first := submissions.recall(content, ASKED_WITHIN)):
            claim.release()
            return _ask(view, content, first)
        response = respond()
    said = _messages(request)[said_before:]
    is_refused = response.status_code >= 400 or any(level >= messages.ERROR for level, _ in said)
    if is_refused or not claim.has_written or response.has_header("Content-Disposition"):
        claim.release()
        return response
    claim.settle(outcome := _outcome(response, said))
    if claim.has_queued or "json" in outcome:  # going back to compute again is the usual way, and doubles nothing
        return response
    if may_be_refilled:
        submissions.remember(content, outcome)
    if claim.earlier and _next_page(response):
        text = gettext(
            "You had already sent this form with other values. If that added something, it is still there: "
            "check that nothing stands twice."
        )
        messages.warning(request, text)
    return response


def _ask(view: Any, content: Any, first: Outcome) -> HttpResponse:
    request = view.request
    if request.FILES:  # a page cannot send a file on, so the next try is let through
        submissions.forget(content)
        return _answer_again(view, first)
    fields = [(name, value) for name, values in request.POST.lists() if name != _KEY for value in values]
    context = {"fields": fields, "first": first.get("location") or _page_of_the_form(view)}
    return render(request, "web/sent_before.html", context, status=409)


def _key(request: HttpRequest) -> str:
    by_htmx = request.headers.get("X-CSRFToken", "") if "HX-Request" in request.headers else ""
    return request.POST.get(_KEY, by_htmx)


def _takes_a_password(view: Any) -> bool:
    """Not even a hash of such a form is kept."""
    fields = getattr(getattr(view, "form_class", None), "base_fields", {})
    return any(isinstance(field.widget, forms.PasswordInput) for field in fields.values())


def _messages(request: HttpRequest) -> list[tuple[int, str]]:
    storage: Any = messages.get_messages(request)
    found = [(message.level, str(message)) for message in storage]
    storage.used = False
    return found


def _next_page(response: HttpResponseBase) -> str | None:
    return response.get("Location") or response.get("HX-Redirect")


def _outcome(response: HttpResponseBase, said: list[tuple[int, str]]) -> Outcome:
    """A page is never kept, since it may show a token or a password."""
    if "no-store" in response.get("Cache-Control", ""):
        return {"secret": True}
    if isinstance(response, HttpResponse) and response.get("Content-Type") == "application/json":
        return {"json": response.content.decode(), "status": response.status_code}
    return {"location": _next_page(response), "messages": said}


def _answer_again(view: Any, first: Outcome) -> HttpResponse:
    request = view.request
    if "json" in first:
        return HttpResponse(first["json"], status=first["status"], content_type="application/json")
    notice = gettext("This form was already sent, so nothing was done a second time. To repeat it, open its page anew.")
    said = [*map(tuple, first.get("messages", ())), (messages.INFO, notice)]
    if first.get("secret"):
        text = gettext("A token or a password is shown only once. If you have not copied it, make a new one.")
        said.append((messages.WARNING, text))
    unread = _messages(request)
    for level, text in said:
        if (level, text) not in unread:
            messages.add_message(request, level, text)
    location = first.get("location")
    if "HX-Request" in request.headers:
        return HttpResponse(status=204, headers={"HX-Redirect": location} if location else {"HX-Refresh": "true"})
    return HttpResponseRedirect(location or _page_of_the_form(view))


def _page_of_the_form(view: Any) -> str:
    if hasattr(view, "get"):
        return view.request.get_full_path()
    referrer = view.request.headers.get("Referer", "")
    return referrer if url_has_allowed_host_and_scheme(referrer, {view.request.get_host()}) else "/"
