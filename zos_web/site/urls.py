from django.urls import URLPattern, URLResolver, include, path
from django.views.i18n import set_language

from zos_web.site import backups, views  # noqa: F401 (its actions have labels on the audit page)

# Routes are tried in this order, and quotes are most of the requests.
APPS = ["insurance", "audit", "systems", "runs", "logs", "reports", "register", "reference"]

api: list[URLPattern | URLResolver] = [
    path("schema/", views.Schema.as_view(), name="schema"),
    path("docs/", views.api_docs, name="api-docs"),
    *(path("", include(f"zos_web.{app}.api_urls")) for app in APPS),
]
urlpatterns = [
    path("", views.home, name="home"),
    path("healthz", views.health, name="health"),
    path("readyz", views.readiness, name="readiness"),
    path("metrics", views.metrics, name="metrics"),
    path("language/", set_language, name="language"),
    path("api/v1/", include(api)),
    *(path("", include(f"zos_web.{app}.urls")) for app in ["accounts", "jobs", *APPS]),
]

handler400 = "zos_web.web.error_pages.bad_request"
handler403 = "zos_web.web.error_pages.forbidden"
handler404 = "zos_web.web.error_pages.not_found"
handler500 = "zos_web.web.error_pages.server_error"
