from django.urls import path

from zos_web.audit import api

app_name = "audit-api"
urlpatterns = [path("audit/", api.History.as_view(), name="list")]
