from django.urls import path

from zos_web.runs import api

app_name = "runs-api"
urlpatterns = [
    path("systems/<uuid:system_id>/runs/", api.SystemRuns.as_view(), name="system-runs"),
    path("runs/<uuid:run_id>/", api.OneRun.as_view(), name="run"),
    path("runs/<uuid:run_id>/cancel/", api.CancelRun.as_view(), name="cancel"),
]
