"""Routes that belong to no app."""

import threading
from typing import Any

from csp.constants import SELF, UNSAFE_INLINE
from csp.decorators import csp_update
from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiJsonRenderer2, OpenApiYamlRenderer
from drf_spectacular.views import SpectacularAPIView
from prometheus_client import generate_latest
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.jobs.readiness import check_parts
from zos_web.site.metrics import Service
from zos_web.web import rates
from zos_web.web.actor import Right, actor_of, address_of
from zos_web.web.forms import language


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
    _made: dict[str, Any] = {}
    _making = threading.Lock()

    def _get_schema_response(self, request: Request) -> Response:
        """Anyone may ask, and making the document is slow. So each process makes it once for each language."""
        with self._making, translation.override(language()):
            if language() not in self._made:
                self._made[language()] = self.generator_class().get_schema(public=True)
            document = self._made[language()]
        return Response(
            document, headers={"Content-Disposition": f'inline; filename="{self._get_filename(request, None)}"'}
        )


@require_safe
@csp_update({"style-src": [SELF, UNSAFE_INLINE]})  # Swagger UI styles its own elements; scripts stay strict
def api_docs(request: HttpRequest) -> HttpResponse:
    return render(request, "site/api_docs.html")
