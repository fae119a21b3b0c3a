"""Routes that belong to no app."""

from csp.constants import SELF, UNSAFE_INLINE
from csp.decorators import csp_update
from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiJsonRenderer2, OpenApiYamlRenderer
from drf_spectacular.views import SpectacularAPIView
from prometheus_client import generate_latest

from zos_web.jobs.readiness import check_parts
from zos_web.site.metrics import Service
from zos_web.web import rates
from zos_web.web.actor import Right, actor_of, address_of


@require_safe
@login_required
def home(request: HttpRequest) -> HttpResponse:
    return redirect("register:rows" if actor_of(request).may(Right.BUILD) else "insurance:published")


@require_safe
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    """The web server answers. It asks nothing else, so that a database outage does not get it restarted."""
    return JsonResponse({"status": "ok"})


@require_safe
@never_cache
def readiness(request: HttpRequest) -> HttpResponse:
    parts = check_parts()
    ready = all(parts.values())
    checks = {name: "ok" if works else "down" for name, works in parts.items()}
    return JsonResponse({"status": "ok" if ready else "down", "checks": checks}, status=200 if ready else 503)


@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    if not settings.ZOS_METRICS_TOKEN:
        raise Http404
    scheme, _, token = request.headers.get("Authorization", "").strip().partition(" ")
    guesses = f"token-guess:{address_of(request)}"
    rates.spend(guesses, settings.ZOS_GUESS_RATE, cost=0)
    if scheme.lower() != "bearer" or not constant_time_compare(token.strip(), settings.ZOS_METRICS_TOKEN):
        rates.spend(guesses, settings.ZOS_GUESS_RATE)
        return HttpResponse(status=401, headers={"WWW-Authenticate": "Bearer"})
    return HttpResponse(generate_latest(Service()), content_type="text/plain; version=0.0.4; charset=utf-8")


class Schema(SpectacularAPIView):
    renderer_classes = [OpenApiJsonRenderer2, OpenApiJsonRenderer, OpenApiYamlRenderer]


@require_safe
@csp_update({"style-src": [SELF, UNSAFE_INLINE]})  # Swagger UI styles its own elements; scripts stay strict
def api_docs(request: HttpRequest) -> HttpResponse:
    return render(request, "site/api_docs.html")
