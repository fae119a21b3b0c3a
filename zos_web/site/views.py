"""Routes that belong to no app."""

from csp.constants import SELF, UNSAFE_INLINE
from csp.decorators import csp_update
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiJsonRenderer2, OpenApiYamlRenderer
from drf_spectacular.views import SpectacularAPIView

from zos_web.jobs.readiness import check_parts
from zos_web.web.actor import Right, actor_of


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


class Schema(SpectacularAPIView):
    renderer_classes = [OpenApiJsonRenderer2, OpenApiJsonRenderer, OpenApiYamlRenderer]


@require_safe
@csp_update({"style-src": [SELF, UNSAFE_INLINE]})  # Swagger UI styles its own elements; scripts stay strict
def api_docs(request: HttpRequest) -> HttpResponse:
    return render(request, "site/api_docs.html")
