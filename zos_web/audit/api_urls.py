from django.urls import URLPattern

app_name = "audit-api"
urlpatterns: list[URLPattern] = []
