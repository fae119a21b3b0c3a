from django.urls import path

from zos_web.register import views

app_name = "register"
urlpatterns = [
    path("register/", views.Register.as_view(), name="rows"),
    path("register/computing/", views.Computing.as_view(), name="computing"),
    path("register/recompute/", views.Recompute.as_view(), name="recompute"),
    path("register/bands/", views.BandsPage.as_view(), name="bands"),
    path("register/plan/", views.Plan.as_view(), name="plan"),
    path("register/plan/<uuid:protection_id>/", views.ActionPage.as_view(), name="action"),
    path("register/places/<uuid:system_id>/", views.PlacePage.as_view(), name="place"),
    path("register/card.xlsx", views.Card.as_view(kind="xlsx"), name="card-xlsx"),
    path("register/card.docx", views.Card.as_view(kind="docx"), name="card-docx"),
]
