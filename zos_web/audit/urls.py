from django.urls import path

from zos_web.audit import views

app_name = "audit"
urlpatterns = [
    path("audit/", views.History.as_view(), name="list"),
    path("audit/export/", views.Export.as_view(), name="export"),
    path("audit/verify/", views.Verify.as_view(), name="verify"),
    path("systems/<uuid:id>/history/", views.SystemHistory.as_view(), name="system"),
]
