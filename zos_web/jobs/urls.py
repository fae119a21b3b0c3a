from django.urls import path

from zos_web.jobs import views

app_name = "jobs"
urlpatterns = [
    path("jobs/<str:kind>/<uuid:id>/", views.Progress.as_view(), name="progress"),
    path("jobs/<str:kind>/<uuid:id>/cancel/", views.Cancel.as_view(), name="cancel"),
]
