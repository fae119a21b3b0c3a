from django.urls import path

from zos_web.reference import api

app_name = "reference-api"
urlpatterns = [path("reference/", api.Entries.as_view(), name="list")]
