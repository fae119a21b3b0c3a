from django.urls import path

from zos_web.reference import views

app_name = "reference"
urlpatterns = [
    path("reference/", views.Entries.as_view(), name="list"),
    path("reference/new/", views.EditEntry.as_view(), name="new"),
    path("reference/pick/", views.Pick.as_view(), name="pick"),
    path("reference/<slug:id>/", views.EntryPage.as_view(), name="entry"),
    path("reference/<slug:id>/edit/", views.EditEntry.as_view(), name="edit"),
    path("reference/<slug:id>/delete/", views.DeleteEntry.as_view(), name="delete"),
    path("reference/<slug:id>/take/", views.Take.as_view(), name="take"),
]
