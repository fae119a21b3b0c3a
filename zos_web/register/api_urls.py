from django.urls import path

from zos_web.register import api

app_name = "register-api"
urlpatterns = [
    path("register/", api.Rows.as_view(), name="rows"),
    path("register/plan/", api.Plan.as_view(), name="plan"),
    path("register/bands/", api.MatrixBands.as_view(), name="bands"),
    path("register/card.xlsx", api.CardXlsx.as_view(), name="card-xlsx"),
    path("register/card.docx", api.CardDocx.as_view(), name="card-docx"),
]
