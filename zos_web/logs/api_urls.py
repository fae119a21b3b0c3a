from django.urls import URLPattern

app_name = "logs-api"
urlpatterns: list[URLPattern] = []
