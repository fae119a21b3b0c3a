"""Base views of the pages."""

from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.paginator import Page as PageOfRows
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.views.generic import FormView, TemplateView, View

from zos_web.engine.problems import InputError, Place
from zos_web.web import repeated_forms, turns
from zos_web.web.actor import Actor, Right, actor_of
from zos_web.web.errors import status_of
from zos_web.web.forms import add_problems

SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


class AccessMixin(View):
    """Lets in those who are signed in and have `right`; to change something, `write_right` if it is set."""

    right: Right = Right.READ
    write_right: Right | None = None
    version_fields: tuple[str, ...] = ()  # hidden fields that differ when the page is fetched again
    only_reads = False  # true where a POST stores nothing, as in a preview, and so need not be guarded against repeats

    @cached_property
    def actor(self) -> Actor:
        return actor_of(self.request)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not request.user.is_authenticated:
            if "HX-Request" in request.headers:
                # The sign-in page must replace the whole page, not the part that asked.
                return HttpResponse(status=401, headers={"HX-Refresh": "true"})
            return redirect_to_login(request.get_full_path())
        self.actor.require(self.right if request.method in SAFE_METHODS else self.write_right or self.right)
        turns.enter(self.actor)
        respond = partial(self._respond, request, *args, **kwargs)
        return repeated_forms.once(self, respond) if request.method == "POST" and not self.only_reads else respond()

    def _respond(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if request.FILES:
            turns.heavy()
        return super().dispatch(request, *args, **kwargs)


class Page(AccessMixin, TemplateView):
    pass


class FormPage(Page, FormView):
    """A form whose `save` calls a service. What the service refuses is shown at its field, beside what was typed."""

    http_method_names = ["get", "head", "post"]

    def save(self, form: Any) -> str | HttpResponse:
        """Returns the address to go to next, or a response of its own."""
        raise NotImplementedError

    def field_for(self, place: Place) -> str | None:
        """The field that a fault belongs to, where the place does not name it."""
        return None

    def form_valid(self, form: Any) -> HttpResponse:
        try:
            outcome = self.save(form)
        except InputError as error:
            add_problems(form, error, self.field_for)
            response = self.form_invalid(form)
            response.status_code = status_of(error)
            return response
        return HttpResponseRedirect(outcome) if isinstance(outcome, str) else outcome

    def form_invalid(self, form: Any) -> HttpResponse:
        return self.render_to_response(self.get_context_data(form=form), status=422)


def paginate(request: HttpRequest, rows: Any, size: int = 50) -> PageOfRows:
    return Paginator(rows, size).get_page(request.GET.get("page"))


def viewer(request: HttpRequest) -> dict[str, Any]:
    """Gives every template `actor`, and `may.build` and the like."""
    actor = actor_of(request)
    if organisation := actor.user_id and getattr(request.user, "organisation", None):
        actor = replace(actor, organisation_name=str(organisation))  # as it is shown in this language
    return {"actor": actor, "may": {right.value: actor.may(right) for right in Right}}
