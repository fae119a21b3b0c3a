from django.urls import URLPattern

app_name = "systems-api"
urlpatterns: list[URLPattern] = []
